using JasperFx.Events;
using Marten;
using Marten.Linq.MatchesSql;

namespace MarketOps.Market.Platform;

/// <summary>
/// One decision's view of the events. Each stream is read once and then stands still, so <see cref="Read"/> says exactly
/// what the decision was made from.
/// </summary>
internal sealed class History(IQuerySession session, StateCache cache, CancellationToken cancellation)
{
    private const string EventsAfter = $"""
        d.seq_id = any(array(
            select e.seq_id from unnest(?::varchar[], ?::bigint[]) as known(stream, version)
            cross join lateral (
                select seq_id from {EventStore.Schema}.mt_events where stream_id = known.stream and version > known.version offset 0) e))
        """;

    private readonly Dictionary<StreamId, Folded> _seen = [];
    private readonly List<long> _scanned = [];

    /// <summary>The sequence of the last event of each stream that was read and had any.</summary>
    public long[] Read => [.. _seen.Values.Select(folded => folded.Sequence).Concat(_scanned).Where(sequence => sequence > 0).Distinct().Order()];

    public async ValueTask<TState> ReadAsync<TState>(StreamId<TState> stream)
        where TState : class, IStreamState<TState>
    {
        if (!_seen.ContainsKey(stream))
            await PrefetchAsync(stream);
        return (TState)_seen[stream].State;
    }

    public async Task<TState[]> ReadAsync<TState>(IEnumerable<StreamId<TState>> streams)
        where TState : class, IStreamState<TState>
    {
        var all = streams.ToArray();
        await PrefetchAsync(all);
        return Array.ConvertAll(all, stream => (TState)_seen[stream].State);
    }

    /// <summary>Reads the streams whose snapshots pass a filter.</summary>
    public async Task<TState[]> FindAsync<TState>(Func<IQueryable<TState>, IQueryable<TState>> filter)
        where TState : class, IStreamState<TState>, IView
    {
        var keys = await filter(session.Query<TState>()).Select(state => state.Id).ToListAsync(cancellation);
        return await ReadAsync(keys.Order(StringComparer.Ordinal).Select(key => new StreamId<TState>(key)));
    }

    /// <summary>Reads several streams in one round trip.</summary>
    public async Task PrefetchAsync(params IEnumerable<StreamId> streams)
    {
        var known = streams.Where(stream => !_seen.ContainsKey(stream)).Distinct().Select(stream => (Stream: stream, Folded: cache.Get(stream))).ToArray();
        if (known.Length == 0)
            return;
        var byKey = known.GroupBy(entry => entry.Stream.Key, entry => entry.Folded.Version).ToArray();
        var events = await FetchAsync([.. byKey.Select(group => group.Key)], [.. byKey.Select(group => group.Min())]);
        foreach (var (stream, before) in known)
        {
            var folded = before;
            foreach (var @event in events[stream.Key].Where(@event => @event.Version > before.Version))
                folded = new Folded(stream.Evolve(folded.State, @event.Data), @event.Version, @event.Sequence);
            if (folded.Version > before.Version)
                cache.Put(stream, folded);
            _seen[stream] = folded;
        }
    }

    /// <summary>The events of one type in streams too large to keep, such as a day's prices.</summary>
    public async Task<TEvent[]> ScanAsync<TEvent>(IEnumerable<StreamId> streams)
    {
        string[] keys = [.. streams.Select(stream => stream.Key)];
        var events = await FetchAsync(keys, new long[keys.Length]);
        _scanned.AddRange(events.Select(stream => stream.Last().Sequence));
        return [.. keys.SelectMany(key => events[key]).Select(@event => @event.Data).OfType<TEvent>()];
    }

    private async Task<ILookup<string, IEvent>> FetchAsync(string[] keys, long[] afterVersions)
    {
        var events = await session.Events.QueryAllRawEvents().Where(@event => @event.MatchesSql(EventsAfter, keys, afterVersions)).ToListAsync(cancellation);
        return events.OrderBy(@event => @event.Version).ToLookup(@event => @event.StreamKey!);
    }
}
