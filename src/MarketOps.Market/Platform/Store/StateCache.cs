using System.Collections.Concurrent;

namespace MarketOps.Market.Platform;

/// <summary>A stream's state up to one of its events.</summary>
/// <param name="Sequence">That event's place in the whole store; 0 for an empty stream.</param>
internal sealed record Folded(object State, long Version, long Sequence);

/// <summary>
/// Stream states that were folded before. Events never change, so an entry is always a true prefix of its stream:
/// a reader fetches what came after it, and nothing needs invalidating, on any number of nodes.
/// </summary>
internal sealed class StateCache
{
    // Two generations, so that streams of past days fall out without any bookkeeping on a hit.
    private const int GenerationSize = 30_000;

    private ConcurrentDictionary<StreamId, Folded> _young = [];
    private ConcurrentDictionary<StreamId, Folded> _old = [];
    private int _added;

    public Folded Get(StreamId stream)
    {
        if (_young.TryGetValue(stream, out var folded))
            return folded;
        if (!_old.TryGetValue(stream, out folded))
            return new Folded(stream.Empty, 0, 0);
        Put(stream, folded);
        return folded;
    }

    public void Put(StreamId stream, Folded folded)
    {
        if (!_young.TryAdd(stream, folded))
        {
            _young[stream] = folded;
        }
        else if (Interlocked.Increment(ref _added) % GenerationSize == 0)
        {
            _old = _young;
            _young = [];
        }
    }
}
