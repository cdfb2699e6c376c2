namespace MarketOps.Market.Audit;

/// <summary>
/// The history of a what-if, in memory. It takes in the recorded events as far as each step had read them, rewritten, and has the
/// what-if's own results in place of those of the day's runs.
/// </summary>
/// <param name="replaced">The causes whose events are left out.</param>
internal sealed class Aside(Excerpt recorded, IReadOnlySet<string> replaced, Func<RawEvent, IEnumerable<object>> rewrite) : IEventSource
{
    private readonly Dictionary<string, List<StoredEvent>> _streams = [];
    private readonly Dictionary<string, int> _taken = [];
    private readonly List<(string Stream, long Version)> _places = [];
    private readonly StateCache _cache = new();
    private Dictionary<string, long> _pins = [];
    private long _lastRead;

    /// <summary>What the next step sees, from what its recorded self read.</summary>
    public async Task<History> AtAsync(long[] read)
    {
        (_pins, _lastRead) = (await recorded.VersionsAtAsync(read), read.DefaultIfEmpty().Max());
        return new(this, _cache);
    }

    /// <param name="sequence">The place of the recorded step. What was stored before it goes first.</param>
    public async Task AppendAsync(IReadOnlyList<PendingEvent> events, long sequence)
    {
        await recorded.LoadAsync(events.Select(pending => pending.Stream.Key));
        foreach (var (stream, @event) in events)
        {
            Take(stream.Key, raw => raw.Sequence < sequence);
            Add(stream.Key, @event);
        }
    }

    public async Task<ILookup<string, StoredEvent>?> ReadAsync(StreamRange[] ranges, LockRequest? locks)
    {
        await recorded.LoadAsync(ranges.Select(range => range.Stream));
        foreach (var (key, _, _) in ranges)
            Take(key, raw => _pins.TryGetValue(key, out var pin) ? raw.Version <= pin : raw.Sequence < _lastRead);
        return ranges.SelectMany(range => (_streams.GetValueOrDefault(range.Stream) ?? []).Take((int)range.After..(int)Math.Min(range.UpTo, int.MaxValue))).ToLookup(stored => stored.Stream);
    }

    public Task<Dictionary<string, long>> VersionsAtAsync(long[] sequences) =>
        Task.FromResult(sequences.Select(sequence => _places[(int)sequence - 1]).GroupBy(place => place.Stream, place => place.Version).ToDictionary(stream => stream.Key, stream => stream.Max()));

    // No run writes such streams, so those that the recorded step found are all that can pass.
    public async Task<IEnumerable<string>> FindAsync<TState>(Func<IQueryable<TState>, IQueryable<TState>> filter)
        where TState : class, IStreamState<TState>, IFindable =>
        (await new History(this, _cache).PassingAsync(_pins.Keys, filter)).Select(state => state.Id).Where(_streams.ContainsKey);

    public Task<TView?> ViewAsync<TView>(string id)
        where TView : class, IView => recorded.ViewAsync<TView>(id);

    private void Take(string key, Func<RawEvent, bool> isKnown)
    {
        var (stream, taken) = (recorded.Stream(key), _taken.GetValueOrDefault(key));
        for (; taken < stream.Count && isKnown(stream[taken]); taken++)
        {
            foreach (var @event in stream[taken].Actor == Actor.Market && replaced.Contains(stream[taken].Cause) ? [] : rewrite(stream[taken]))
                Add(key, @event);
        }

        _taken[key] = taken;
    }

    private void Add(string key, object @event)
    {
        var stream = _streams.TryGetValue(key, out var known) ? known : _streams[key] = [];
        _places.Add((key, stream.Count + 1));
        stream.Add(new(key, stream.Count + 1, _places.Count, @event));
    }
}
