using System.Text;

namespace MarketOps.Market.Audit;

/// <summary>All of a seal that an auditor needs.</summary>
/// <param name="Counts">Its events under each key of the <see cref="Tally"/>.</param>
/// <param name="Salt">Hides the counts from whoever sees only their hash.</param>
internal sealed record Seal(SealHeader Header, IReadOnlyDictionary<string, int> Counts, string Salt, Checkpoint Checkpoint)
{
    /// <summary>Keeps a proof short, a fault near, and a check's memory small.</summary>
    public const int MostEvents = 4_096;

    /// <summary>What the first seal follows.</summary>
    public static readonly string NoHash = new('0', 2 * Hasher.HashBytes);

    public static string HashOf(SealHeader seal) =>
        Hasher.OfText($"marketops seal 1\n{seal.Number}\n{seal.FirstSequence}\n{seal.LastSequence}\n{seal.Events}\n{seal.Previous}\n{seal.Root}\n{seal.Tally}\n");

    /// <summary>What a checkpoint's signature is on.</summary>
    public static byte[] SignedText(Checkpoint checkpoint) =>
        Encoding.UTF8.GetBytes($"marketops checkpoint 1\n{checkpoint.Seal}\n{checkpoint.LastSequence}\n{checkpoint.SignedAt.Iso()}\n{checkpoint.Hash}\n");

    public static bool IsOf(Checkpoint checkpoint, SealHeader seal) =>
        (checkpoint.Seal, checkpoint.LastSequence, checkpoint.Hash) == (seal.Number, seal.LastSequence, HashOf(seal));

    public static string NameOf(SealHeader seal) => $"Seal {seal.Number} (events {seal.FirstSequence} to {seal.LastSequence})";

    public bool HoldsAny(SortedSet<long> sequences) =>
        Header.FirstSequence <= Header.LastSequence && sequences.GetViewBetween(Header.FirstSequence, Header.LastSequence).Any(_ => true);
}
