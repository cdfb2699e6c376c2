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
    private readonly RecentTable<StreamId, Folded> _states = new(generationSize: 30_000);

    public Folded Get(StreamId stream) => _states.TryGet(stream, out var folded) ? folded : new(stream.Empty, 0, 0);

    public void Put(StreamId stream, Folded folded) => _states.Put(stream, folded);
}
