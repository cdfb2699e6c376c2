namespace MarketOps.Market.Audit;

/// <summary>Verifies a bundle with no database: that its events are the sealed ones, that none of its day's is missing, and then the day itself.</summary>
internal static class BundleAudit
{
    /// <param name="trust">Its checkpoints may be none, as the bundle's seals are signed, and those newer than the bundle say nothing of it.</param>
    public static async Task<AuditReport> VerifyAsync(Bundle bundle, Trust trust)
    {
        var links = new ChainLinks(trust);
        foreach (var seal in bundle.Seals)
            links.Follow(seal);
        if (bundle.Seals.Count == 0)
            links.Fault(null, "The bundle has no seal.");
        CheckProofs(bundle, links);

        // Events that are not the sealed ones are not worth a replay.
        var findings = links.Findings;
        var day = findings.Count == 0 ? await ReplayAsync(bundle, findings) : null;
        return new(new(links.Seals, links.Matched, bundle.Events.Count, Unsealed: 0), day is null ? [] : [day], ProjectionRows: null, Auditor.InOrder(findings));
    }

    private static void CheckProofs(Bundle bundle, ChainLinks links)
    {
        using var hasher = new Hasher();
        Dictionary<long, RawEvent> unproven = [];
        foreach (var raw in bundle.Events)
        {
            if (!unproven.TryAdd(raw.Sequence, raw))
                links.Fault(raw.Sequence, $"Event {raw.Sequence} is in the bundle twice.");
            if (!StoredJson.Types.ContainsKey(raw.Type))
                links.Fault(raw.Sequence, $"Event {raw.Sequence} of {raw.Stream} is of the unknown type '{Text.Of(raw.Type)}'.");
        }

        var seals = bundle.Seals.ToLookup(seal => seal.Header.Number, seal => seal.Header);
        foreach (var proof in bundle.Proofs)
        {
            List<(int, byte[])> leaves = [];
            foreach (var (sequence, index, salt, hash) in proof.Leaves)
            {
                leaves.Add((index, Hasher.FromHex(hash, Hasher.HashBytes) ?? []));
                if (!unproven.Remove(sequence, out var raw))
                    links.Fault(sequence, $"Event {sequence} is missing from the bundle.");
                else if (Hasher.FromHex(salt, Hasher.SaltBytes) is not { } bytes || Convert.ToHexStringLower(hasher.Leaf(raw, bytes)) != hash)
                    links.Fault(sequence, $"Event {sequence} has been changed since seal {proof.Seal} was made.");
            }

            if (seals[proof.Seal].FirstOrDefault() is not { } seal)
                links.Fault(proof.Leaves is [var first, ..] ? first.Sequence : null, $"The bundle has a proof for seal {proof.Seal}, but not that seal.");
            else if (MerkleTree.RootFrom(leaves, seal.Events, proof.Path, hasher) != seal.Root)
                links.Fault(seal.FirstSequence, $"{Seal.NameOf(seal)} does not hold the events that the bundle gives for it.");
        }

        foreach (var sequence in unproven.Keys.Order())
            links.Fault(sequence, $"Event {sequence} has no proof that it is in a seal.");
    }

    private static async Task<DayCounts?> ReplayAsync(Bundle bundle, List<Finding> findings)
    {
        var archive = new BundleArchive(bundle);
        if (await Auditor.TryReadAsync(bundle.Day, archive, findings) is not { } excerpt)
            return null;
        try
        {
            if (excerpt.OfDay.Count == 0)
                throw new BadHistoryException($"The seals have no event of {bundle.Day.Iso()}, which the bundle's manifest names.");
            archive.RequireAll(DayCommands.RefusalHoursOf(excerpt.Day).Select(Tally.RefusalsIn));
            var receipts = DayCommands.ReceiptsOf(excerpt).ToList();
            await excerpt.LoadAsync(receipts.Select(receipt => receipt.Stream));
            if (receipts.Find(receipt => excerpt.Stream(receipt.Stream).Count == 0) is ({ } stream, var first))
                throw new BadHistoryException($"The receipt {stream}, of the command that stored event {first.Sequence}, is missing from the bundle.", first.Sequence);
            var (counts, found) = await Auditor.VerifyDayAsync(excerpt);
            findings.AddRange(found);
            return counts;
        }
        catch (BadHistoryException bad)
        {
            findings.Add(new(AuditCheck.Chain, bad.Sequence, bad.Message));
            return null;
        }
    }
}
