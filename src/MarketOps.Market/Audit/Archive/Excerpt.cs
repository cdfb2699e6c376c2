using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Audit;

/// <summary>One operating day's events in memory, with each other stream that has been asked for since. After a replay, it is what a bundle must hold.</summary>
internal sealed class Excerpt : IEventSource
{
    private readonly IArchive _archive;
    private readonly Dictionary<string, List<RawEvent>> _streams = [];
    private readonly Dictionary<long, RawEvent> _events = [];
    private readonly Dictionary<string, string[]> _keysUnder = [];
    private HashSet<string> _filings = [];

    private Excerpt(IArchive archive) => _archive = archive;

    public OperatingDay Day { get; private set; } = null!;

    /// <summary>The events that are filed under the day, in the order of their sequence.</summary>
    public IReadOnlyList<RawEvent> OfDay { get; private set; } = [];

    /// <summary>Every event that has been read, in no order.</summary>
    public IReadOnlyCollection<RawEvent> All => _events.Values;

    public StateCache Cache { get; } = new();

    /// <exception cref="BadHistoryException">An event is missing from a stream.</exception>
    public static async Task<Excerpt> OfAsync(DateOnly date, IArchive archive)
    {
        var excerpt = new Excerpt(archive);
        excerpt.Day = (await excerpt.History().ReadAsync(Rulebooks.Stream)).Day(date);
        excerpt._filings = [.. Filing.Of(excerpt.Day)];
        excerpt.OfDay = await archive.FiledAsync([.. excerpt._filings]);
        excerpt.Add(excerpt.OfDay);
        return excerpt;
    }

    /// <summary>Every stream to its end.</summary>
    public History History() => new(this, Cache);

    public bool IsOfDay(string key) => Filing.Of(key) is { } filing && _filings.Contains(filing);

    /// <summary>Reads the streams that are not here yet.</summary>
    public async Task LoadAsync(IEnumerable<string> keys)
    {
        string[] unknown = [.. keys.Where(key => !_streams.ContainsKey(key) && !IsOfDay(key)).Distinct()];
        if (unknown.Length == 0)
            return;
        Add(await _archive.StreamsAsync(unknown));
        foreach (var key in unknown)
            _streams.TryAdd(key, []);
    }

    /// <summary>A stream that has been loaded. An event's version is one more than its index.</summary>
    public IReadOnlyList<RawEvent> Stream(string key) => _streams.GetValueOrDefault(key) ?? [];

    /// <summary>Loads the streams of the day, and the undated ones, whose keys begin in some way.</summary>
    public async Task<string[]> KeysUnderAsync(string prefix)
    {
        if (_keysUnder.TryGetValue(prefix, out var keys))
            return keys;
        keys = [.. (await _archive.KeysUnderAsync(prefix)).Where(key => Filing.Of(key) is null || IsOfDay(key)).Order(StringComparer.Ordinal)];
        await LoadAsync(keys);
        return _keysUnder[prefix] = keys;
    }

    public async Task<ILookup<string, StoredEvent>?> ReadAsync(StreamRange[] ranges, LockRequest? locks)
    {
        await LoadAsync(ranges.Select(range => range.Stream));
        return ranges.SelectMany(range => Stream(range.Stream).Take((int)range.After..(int)Math.Min(range.UpTo, int.MaxValue)))
            .ToLookup(raw => raw.Stream, raw => new StoredEvent(raw.Stream, raw.Version, raw.Sequence, raw.Parse()));
    }

    public async Task<Dictionary<string, long>> VersionsAtAsync(long[] sequences)
    {
        if (Array.FindAll(sequences, sequence => !_events.ContainsKey(sequence)) is [_, ..] unknown)
            await LoadAsync(await _archive.KeysAtAsync(unknown));
        Dictionary<string, long> versions = [];
        foreach (var sequence in sequences)
        {
            var raw = _events.GetValueOrDefault(sequence) ?? throw new BadHistoryException($"Event {sequence} was read by a later step, and is gone.", sequence);
            versions[raw.Stream] = Math.Max(raw.Version, versions.GetValueOrDefault(raw.Stream));
        }

        return versions;
    }

    public async Task<IEnumerable<string>> FindAsync<TState>(Func<IQueryable<TState>, IQueryable<TState>> filter)
        where TState : class, IStreamState<TState>, IFindable =>
        (await History().PassingAsync(await KeysUnderAsync(TState.KeyPrefix), filter)).Select(state => state.Id);

    public Task<TView?> ViewAsync<TView>(string id)
        where TView : class, IView => throw new NotSupportedException("A replay reads no projection.");

    private void Add(IEnumerable<RawEvent> events)
    {
        foreach (var stream in events.GroupBy(raw => raw.Stream).Where(stream => !_streams.ContainsKey(stream.Key)))
        {
            List<RawEvent> inOrder = [.. stream.OrderBy(raw => raw.Version)];
            foreach (var (index, raw) in inOrder.Index())
            {
                if (raw.Version != index + 1)
                    throw new BadHistoryException($"Event {raw.Sequence} is version {raw.Version} of {raw.Stream}, where version {index + 1} should be.", raw.Sequence);
                _events[raw.Sequence] = raw;
            }

            _streams[stream.Key] = inOrder;
        }
    }
}
