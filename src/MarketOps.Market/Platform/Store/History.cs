using Marten;
using Marten.Linq.MatchesSql;

namespace MarketOps.Market.Platform;

/// <summary>
/// One decision's view of the events. Each stream is read once and then stands still, so <see cref="Read"/> says exactly
/// what the decision was made from.
/// </summary>
internal sealed class History(IQuerySession session, StateCache cache, CancellationToken cancellation)
{
    private readonly List<long> _scanned = [];
    private Dictionary<StreamId, Folded> _seen = [];
    private Needs? _needs;
    private Supposition? _supposed;
    private HashSet<long>? _pins;

    /// <summary>The sequence of the last event of each stream that was read and had any.</summary>
    public long[] Read => [.. _seen.Values.Select(folded => folded.Sequence).Concat(_scanned).Where(sequence => sequence > 0).Distinct().Order()];

    public async ValueTask<TState> ReadAsync<TState>(StreamId<TState> stream)
        where TState : class, IStreamState<TState>
    {
        if (!_seen.ContainsKey(stream))
            await PrefetchAsync(stream);
        return StateOf(stream);
    }

    public async Task<TState[]> ReadAsync<TState>(IEnumerable<StreamId<TState>> streams)
        where TState : class, IStreamState<TState>
    {
        var all = streams.ToArray();
        await PrefetchAsync(all);
        return Array.ConvertAll(all, StateOf);
    }

    /// <summary>Reads the streams whose snapshots pass a filter. Unlike the other reads, it costs a round trip for each command of a batch.</summary>
    public async Task<TState[]> FindAsync<TState>(Func<IQueryable<TState>, IQueryable<TState>> filter)
        where TState : class, IStreamState<TState>, IView
    {
        if (_needs is { AreLocked: false })
            return [];
        if (_pins is not null)
            return [.. filter((await ReadAsync(await PinnedAsync<TState>())).AsQueryable())];

        IEnumerable<string> keys = await filter(session.Query<TState>()).Select(state => state.Id).ToListAsync(cancellation);
        if (_supposed?.Streams.OfType<StreamId<TState>>().ToArray() is [_, ..] changed)
            keys = keys.Except(changed.Select(stream => stream.Key)).Concat(filter((await ReadAsync(changed)).AsQueryable()).Select(state => state.Id));
        return await ReadAsync(keys.Order(StringComparer.Ordinal).Select(key => new StreamId<TState>(key)));
    }

    /// <summary>One document of an inline projection, for a command that needs a single event of a stream too large to read.</summary>
    public async Task<TView?> ViewAsync<TView>(string id)
        where TView : class, IView => _needs is { AreLocked: false } ? null : await session.LoadAsync<TView>(id, cancellation);

    /// <summary>Reads several streams in one round trip.</summary>
    public Task PrefetchAsync(params IEnumerable<StreamId> streams)
    {
        if (_needs is null)
            return LoadAsync(streams);
        foreach (var stream in streams)
        {
            if (!_seen.ContainsKey(stream))
                _needs.Guess(stream);
        }

        return Task.CompletedTask;
    }

    /// <summary>The events of one type in streams too large to keep, such as a day's prices.</summary>
    public async Task<TEvent[]> ScanAsync<TEvent>(IEnumerable<StreamId> streams) => Array.ConvertAll(await ScanStoredAsync<TEvent>(streams), stored => stored.Event);

    /// <summary>The same, each with its sequence.</summary>
    public async Task<Stored<TEvent>[]> ScanStoredAsync<TEvent>(IEnumerable<StreamId> streams)
    {
        if (_needs is { AreLocked: false })
            return [];
        string[] keys = [.. streams.Select(stream => stream.Key)];
        string[] distinct = [.. keys.Distinct()];
        var events = Pinned((await session.ReadAfterAsync(distinct, new long[distinct.Length], locks: null, cancellation))!);
        _scanned.AddRange(events.Select(stream => stream.Last().Sequence));
        return
        [
            .. from key in keys
               from stored in events[key].Select(stored => (stored.Sequence, stored.Data)).Concat((_supposed?.EventsOf(key) ?? []).Select(data => (Sequence: 0L, Data: data)))
               where stored.Data is TEvent
               select new Stored<TEvent>(stored.Sequence, (TEvent)stored.Data),
        ];
    }

    /// <summary>The sequence of the last event of a stream that has been read; zero if it has none.</summary>
    public long SequenceOf(StreamId stream) => _seen.GetValueOrDefault(stream)?.Sequence ?? 0;

    /// <summary>From here on, reads are as if these events had been stored.</summary>
    public void Suppose(IEnumerable<PendingEvent> events) => (_supposed ??= new()).Add(events);

    /// <summary>The history as an earlier decision saw it, from that decision's <see cref="Read"/>. A stream that it did not read is empty.</summary>
    public History AsOf(long[] read) => new(session, new StateCache(), cancellation) { _pins = [.. read] };

    /// <summary>The view for one run of a command's decision. It has what is loaded here, and notes and guesses all else.</summary>
    public History For(Needs needs) => new(session, cache, cancellation) { _seen = _seen, _needs = needs };

    /// <summary>Takes any locks and then reads streams, in one round trip.</summary>
    /// <returns>False if a lock was not free and was not to be waited for.</returns>
    public async Task<bool> LoadAsync(IEnumerable<StreamId> streams, LockRequest? locks = null)
    {
        var known = streams.Where(stream => !_seen.ContainsKey(stream)).Distinct().Select(stream => (Stream: stream, Folded: cache.Get(stream))).ToArray();
        if (known.Length == 0 && locks is null)
            return true;
        var byKey = known.GroupBy(entry => entry.Stream.Key, entry => entry.Folded.Version).ToArray();
        var events = await session.ReadAfterAsync([.. byKey.Select(group => group.Key)], [.. byKey.Select(group => group.Min())], locks, cancellation);
        if (events is null)
            return false;
        events = Pinned(events);
        foreach (var (stream, before) in known)
        {
            var folded = before;
            foreach (var @event in events[stream.Key].Where(@event => @event.Version > before.Version))
                folded = new Folded(stream.Evolve(folded.State, @event.Data), @event.Version, @event.Sequence);
            if (folded.Version > before.Version)
                cache.Put(stream, folded);
            _seen[stream] = folded;
        }

        return true;
    }

    private ILookup<string, StoredEvent> Pinned(ILookup<string, StoredEvent> events) => _pins is null ? events : events
        .SelectMany(stream => stream.Reverse().SkipWhile(stored => !_pins.Contains(stored.Sequence)).Reverse(), (stream, stored) => (stream.Key, stored))
        .ToLookup(entry => entry.Key, entry => entry.stored);

    // The snapshots say only which streams are of the type. What was in them then comes from the events.
    private async Task<IEnumerable<StreamId<TState>>> PinnedAsync<TState>()
        where TState : class, IStreamState<TState>, IView
    {
        long[] pins = [.. _pins!];
        var keys = await session.Query<TState>()
            .Where(state => state.MatchesSql($"d.id in (select stream_id from {EventStore.Schema}.mt_events where seq_id = any(?))", pins))
            .Select(state => state.Id).ToListAsync(cancellation);
        return keys.Order(StringComparer.Ordinal).Select(key => new StreamId<TState>(key));
    }

    private TState StateOf<TState>(StreamId<TState> stream)
        where TState : class, IStreamState<TState>
    {
        var stored = (_seen.GetValueOrDefault(stream) ?? cache.Get(stream)).State;
        return (TState)(_supposed?.Fold(stream, stored) ?? stored);
    }
}
