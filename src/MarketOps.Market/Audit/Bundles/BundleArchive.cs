namespace MarketOps.Market.Audit;

/// <summary>A bundle's events as a history. Where the seals count a stream or a date, it gives that whole or not at all.</summary>
internal sealed class BundleArchive : IArchive
{
    private readonly List<RawEvent> _events;
    private readonly ILookup<string, RawEvent> _streams;
    private readonly Dictionary<long, string> _streamAt = [];
    private readonly ILookup<string, (SealHeader Seal, int Count)> _sealed;
    private readonly ILookup<string?, long> _held;

    public BundleArchive(Bundle bundle)
    {
        _events = [.. bundle.Events.OrderBy(raw => raw.Sequence)];
        _streams = _events.ToLookup(raw => raw.Stream);
        _held = _events.ToLookup(Tally.KeyOf, raw => raw.Sequence);
        _sealed = bundle.Seals.SelectMany(seal => seal.Counts, (seal, count) => (seal.Header, count)).ToLookup(entry => entry.count.Key, entry => (entry.Header, entry.count.Value));
        foreach (var raw in _events)
            _streamAt[raw.Sequence] = raw.Stream;
    }

    /// <exception cref="BadHistoryException">The seals count more events under a key of the <see cref="Tally"/> than are here.</exception>
    public void RequireAll(IEnumerable<string> keys)
    {
        foreach (var key in keys)
        {
            long[] held = [.. _held[key]];
            foreach (var (seal, count) in _sealed[key])
            {
                if (Before(held, seal.LastSequence + 1) - Before(held, seal.FirstSequence) is var here && here != count)
                    throw new BadHistoryException($"{Seal.NameOf(seal)} has {count} under {key}, but the bundle has {here} of them.", seal.FirstSequence);
            }
        }

        static int Before(long[] sequences, long sequence) => Array.BinarySearch(sequences, sequence) is var at && at < 0 ? ~at : at;
    }

    public Task<List<RawEvent>> FiledAsync(string[] filings)
    {
        RequireAll(filings);
        HashSet<string?> wanted = [.. filings];
        return Task.FromResult(_events.FindAll(raw => wanted.Contains(Filing.Of(raw.Stream))));
    }

    public Task<List<RawEvent>> StreamsAsync(string[] keys)
    {
        RequireAll(keys.Select(key => Tally.StreamPrefix + key));
        return Task.FromResult<List<RawEvent>>([.. keys.Distinct().SelectMany(key => _streams[key]).OrderBy(raw => raw.Sequence)]);
    }

    public Task<List<string>> KeysAtAsync(long[] sequences) => Task.FromResult<List<string>>([.. sequences.Select(_streamAt.GetValueOrDefault).OfType<string>().Distinct()]);

    /// <summary>It names the undated streams that the seals count too, so that one cannot be left out unnoticed.</summary>
    public Task<List<string>> KeysUnderAsync(string prefix)
    {
        var counted = _sealed.Select(counts => counts.Key).Where(key => key.StartsWith(Tally.StreamPrefix, StringComparison.Ordinal)).Select(key => key[Tally.StreamPrefix.Length..]);
        return Task.FromResult<List<string>>([.. _streams.Select(stream => stream.Key).Union(counted).Where(key => key.StartsWith(prefix, StringComparison.Ordinal))]);
    }
}
