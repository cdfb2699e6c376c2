using System.Text;

namespace MarketOps.Market.Audit;

/// <summary>Checks a participant's proof with nothing but the market's public key, and any checkpoints that it has from elsewhere.</summary>
internal static class ProofCheck
{
    /// <returns>Why the proof does not hold; null if it does.</returns>
    public static string? FaultOf(InclusionProofRow row, Trust trust)
    {
        var name = $"Event {row.Sequence}";
        if (row.Proof is not var (index, saltText, path, seal, checkpoint))
            return $"{name} has no proof: it was not sealed yet. Ask again in a minute.";
        if (trust.Keys.DoubtOf(checkpoint) is { } doubt)
            return $"{name}: its checkpoint {doubt}.";
        if (!Seal.IsOf(checkpoint, seal))
            return $"{name}: its seal is not the one that its checkpoint signs.";
        if (trust.Checkpoints.FirstOrDefault(held => held.Seal == seal.Number && !Seal.IsOf(held, seal)) is { } other)
            return $"{name}: the checkpoint held for seal {seal.Number} {trust.Keys.DoubtOf(other) ?? "is signed too, but differs: the market has signed two histories"}.";

        using var hasher = new Hasher();
        var raw = new RawEvent(row.Sequence, row.Stream, row.Version, row.Type, row.At, row.Actor, row.Cause, Encoding.UTF8.GetBytes(row.Content));
        return Hasher.FromHex(saltText, Hasher.SaltBytes) is { } salt && MerkleTree.RootFrom([(index, hasher.Leaf(raw, salt))], seal.Events, path, hasher) == seal.Root
            ? null
            : $"{name} is not in seal {seal.Number} as it stands here: the event or its path has been changed.";
    }
}
