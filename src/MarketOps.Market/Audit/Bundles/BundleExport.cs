namespace MarketOps.Market.Audit;

/// <param name="Unsealed">The day's events that are left out, as no seal covers them yet.</param>
/// <param name="Findings">What the day's replay found. A day at fault is exported all the same, as the evidence.</param>
internal sealed record BundleExport(Bundle Bundle, int Unsealed, IReadOnlyList<Finding> Findings)
{
    /// <summary>Replays a day as the last seal knew it, to learn which earlier events it needs.</summary>
    /// <returns>Null if no event of the day is sealed.</returns>
    /// <exception cref="BadHistoryException">The day's streams or the seals cannot be read.</exception>
    public static async Task<BundleExport?> OfAsync(DateOnly date, DatabaseArchive archive)
    {
        var seals = await archive.SealsAsync().Select(stored => stored.Seal).ToListAsync();
        if (seals is not [.., { Header.LastSequence: var last }])
            return null;
        var excerpt = await Excerpt.OfAsync(date, new SealedPart(archive, last));
        if (excerpt.OfDay.Count == 0)
            return null;
        var (_, findings) = await Auditor.VerifyDayAsync(excerpt);

        var hours = DayCommands.RefusalHoursOf(excerpt.Day);
        var refusals = await archive
            .WhereAsync("type = $1 and timestamp >= $2 and timestamp < $3", StoredJson.Names[typeof(CommandRefused)], hours[0], hours[^1].AddHours(1)).Select(raw => raw.Stream).ToListAsync();
        await excerpt.LoadAsync(refusals.Concat(DayCommands.ReceiptsOf(excerpt).Select(receipt => receipt.Stream)));

        List<RawEvent> events = [.. excerpt.All.OrderBy(raw => raw.Sequence)];
        var unsealed = await archive.WhereAsync($"seq_id > $1 and {Filing.Sql} = any($2)", last, Filing.Of(excerpt.Day)).CountAsync();
        return new(new(date, events, seals, await ProveAsync([.. events.Select(raw => raw.Sequence)], seals, archive)), unsealed, findings);
    }

    /// <summary>The hashes are the seals' own, so an event that was changed in the database fails in the bundle too.</summary>
    public static async Task<List<SealProof>> ProveAsync(SortedSet<long> sequences, IEnumerable<Seal> seals, DatabaseArchive archive)
    {
        using var hasher = new Hasher();
        List<SealProof> proofs = [];
        foreach (var seal in seals.Where(seal => seal.HoldsAny(sequences)))
        {
            var contents = await archive.ContentsAsync(seal.Header.Number);
            List<ProvenLeaf> leaves = [.. contents.Leaves.Index().Where(leaf => sequences.Contains(leaf.Item.Sequence))
                .Select(leaf => new ProvenLeaf(leaf.Item.Sequence, leaf.Index, contents.SaltOf(leaf.Item.Sequence, hasher), Convert.ToHexStringLower(leaf.Item.Hash)))];
            proofs.Add(new(seal.Header.Number, leaves, contents.Tree(hasher).PathOf(leaves.Select(leaf => leaf.Index))));
        }

        return proofs;
    }

    private sealed class SealedPart(DatabaseArchive archive, long last) : IArchive
    {
        public async Task<List<RawEvent>> FiledAsync(string[] filings) => (await archive.FiledAsync(filings)).FindAll(IsSealed);

        public async Task<List<RawEvent>> StreamsAsync(string[] keys) => (await archive.StreamsAsync(keys)).FindAll(IsSealed);

        public Task<List<string>> KeysAtAsync(long[] sequences) => archive.KeysAtAsync(Array.FindAll(sequences, sequence => sequence <= last));

        public async Task<List<string>> KeysUnderAsync(string prefix) => await archive
            .RowsAsync($"select distinct stream_id from {DatabaseArchive.Events} where starts_with(stream_id, $1) and seq_id <= $2", row => row.GetString(0), [prefix, last]).ToListAsync();

        private bool IsSealed(RawEvent raw) => raw.Sequence <= last;
    }
}
