namespace MarketOps.Market.Audit;

/// <param name="Checkpoints">How many of those that the auditor holds were found true.</param>
/// <param name="Events">How many were hashed again.</param>
/// <param name="Unsealed">How many come after the last seal, with nothing to vouch for them.</param>
internal sealed record ChainCounts(long Seals, long Checkpoints, long Events, long Unsealed);

/// <summary>The part of a history that matters to an audit of some days.</summary>
/// <param name="Days">By these a seal is found even if all of their events in it are gone.</param>
internal sealed record ChainScope(SortedSet<long> Sequences, DayRange Days)
{
    // A day's hours are filed in UTC, and so reach into the dates beside it.
    private readonly DayRange _hours = new(Days.First.AddDays(-1), Days.Last.AddDays(1));

    public bool Touches(Seal seal) => seal.Counts.Keys.Any(Matters) || seal.HoldsAny(Sequences);

    // Any undated stream may bear on the days, and a replay cannot ask for one that has been deleted.
    private bool Matters(string key) =>
        key.StartsWith(Tally.StreamPrefix, StringComparison.Ordinal)
        || (key.StartsWith(Tally.RefusalsPrefix, StringComparison.Ordinal) ? _hours.Holds(key[Tally.RefusalsPrefix.Length..])
            : (key.Contains('T', StringComparison.Ordinal) ? _hours : Days).Holds(key));
}

/// <summary>Checks the database's events against their seals, and the seals against what the auditor holds. It keeps one seal's hashes at a time.</summary>
internal static class ChainCheck
{
    /// <param name="scope">Null for all. Every link is checked in any case, but only the seals that it touches have their events hashed again.</param>
    public static async Task<(ChainCounts Counts, List<Finding> Findings)> RunAsync(DatabaseArchive archive, Trust trust, ChainScope? scope = null)
    {
        using var hasher = new Hasher();
        var links = new ChainLinks(trust);
        long hashed = 0;
        if (trust.Keys.Ids.Count == 0)
            links.Fault(null, "No public key is held, so no seal can be believed. Name the market's with --public-key.");
        if (trust.Checkpoints.Count == 0)
            links.Fault(null, "No checkpoint is held, so a history that was cut off or replaced would not show. Name a file of them with --checkpoints.");
        try
        {
            await foreach (var (seal, secret) in archive.SealsAsync())
            {
                links.Follow(seal);
                if (scope?.Touches(seal) ?? true)
                    hashed += await HashAgainAsync(archive, seal, new(secret, []), hasher, links);
            }

            if (links.HeldBeyond() is { } held)
            {
                links.Fault(links.LastSequence + 1, $"The history has been cut off: its seals end at event {links.LastSequence}, "
                    + $"but the checkpoint held for seal {held.Seal} covers events up to {held.LastSequence}.");
            }
        }
        catch (BadHistoryException unreadable)
        {
            links.Fault(links.LastSequence + 1, unreadable.Message);
        }

        var outside = $"""
            select count(*) filter (where seq_id > 0), min(seq_id) filter (where seq_id < 1), min(seq_id) filter (where is_archived is not false)
            from {DatabaseArchive.Events} where (seq_id < 1 or seq_id > $1) and {SealTable.IsSealable}
            """;
        var (unsealed, early, archived) = await archive
            .RowsAsync(outside, row => (row.GetInt64(0), row.GetFieldValue<long?>(1), row.GetFieldValue<long?>(2)), [links.LastSequence]).SingleAsync();
        if (early is not null)
            links.Fault(early, $"Event {early} has been inserted before the first seal.");
        if (archived is not null)
            links.Fault(archived, Archived(archived.Value));
        return (new(links.Seals, links.Matched, hashed, unsealed), links.Findings);
    }

    private static async Task<int> HashAgainAsync(DatabaseArchive archive, Seal seal, SealContents found, Hasher hasher, ChainLinks links)
    {
        const string InRange = $"select {RawEvent.Columns}, is_archived is not false from {DatabaseArchive.Events} where seq_id between $1 and $2 and {SealTable.IsSealable} order by seq_id";
        var header = seal.Header;
        Dictionary<string, int> counts = [];
        await foreach (var (raw, isArchived) in archive.RowsAsync(InRange, row => (RawEvent.From(row), row.GetBoolean(row.FieldCount - 1)), [header.FirstSequence, header.LastSequence]))
        {
            found.Add(raw, hasher);
            Tally.Count(counts, raw);
            if (isArchived)
                links.Fault(raw.Sequence, Archived(raw.Sequence));
        }

        if (found.Tree(hasher).Root != header.Root)
            Locate(header, await archive.ContentsAsync(header.Number), found, hasher, links);
        else if (found.Leaves.Count != header.Events || Tally.HashOf(counts, seal.Salt) != header.Tally)
            links.Fault(header.FirstSequence, $"{Seal.NameOf(header)} does not count its events truly.");
        return found.Leaves.Count;
    }

    private static void Locate(SealHeader seal, SealContents recorded, SealContents found, Hasher hasher, ChainLinks links)
    {
        if (recorded.Tree(hasher).Root != seal.Root)
        {
            links.Fault(seal.FirstSequence, $"{Seal.NameOf(seal)} does not match its events. Its list of their hashes has been changed too, so it cannot say which.");
            return;
        }

        // The root covers the hashes, but not the numbers beside them, so a fault is reported even if they lead nowhere.
        var before = links.Findings.Count;
        var (sealedAs, foundAs) = (recorded.Leaves.ToLookup(leaf => leaf.Sequence, leaf => leaf.Hash), found.Leaves.ToLookup(leaf => leaf.Sequence, leaf => leaf.Hash));
        foreach (var sequence in sealedAs.Concat(foundAs).Select(leaves => leaves.Key).Distinct().Order())
        {
            var fault = (sealedAs[sequence].ToArray(), foundAs[sequence].ToArray()) switch
            {
                (_, []) => "has been deleted",
                ([var then], [var now]) => then.AsSpan().SequenceEqual(now) ? null : "has been changed",
                _ => "has been inserted",
            };
            if (fault is not null)
                links.Fault(sequence, $"Event {sequence} {fault} since seal {seal.Number} was made.");
        }

        if (links.Findings.Count == before)
            links.Fault(seal.FirstSequence, $"{Seal.NameOf(seal)} does not match its events.");
    }

    private static string Archived(long sequence) => $"Event {sequence} has been marked as archived, which hides it from a rebuild of the projections.";
}
