using System.Buffers.Binary;
using System.Data.Common;

namespace MarketOps.Market.Audit;

internal readonly record struct Leaf(long Sequence, byte[] Hash);

/// <summary>What lies under a seal's root. It serves to make proofs and to locate a fault, and is never believed unless it gives that root.</summary>
/// <param name="Secret">The source of the events' salts.</param>
internal sealed record SealContents(byte[] Secret, List<Leaf> Leaves)
{
    public const string Columns = "secret, leaves";

    private const int LeafBytes = sizeof(long) + Hasher.HashBytes;

    public static SealContents From(DbDataReader row)
    {
        var packed = row.GetFieldValue<byte[]>(1);
        return new(
            row.GetFieldValue<byte[]>(0),
            [.. Enumerable.Range(0, packed.Length / LeafBytes).Select(index => index * LeafBytes)
                .Select(at => new Leaf(BinaryPrimitives.ReadInt64BigEndian(packed.AsSpan(at)), packed[(at + sizeof(long))..(at + LeafBytes)]))]);
    }

    public MerkleTree Tree(Hasher hasher) => new(Leaves.Select(leaf => leaf.Hash), hasher);

    public void Add(RawEvent raw, Hasher hasher) => Leaves.Add(new(raw.Sequence, hasher.Leaf(raw, hasher.Salt(Secret, raw.Sequence))));

    public string SaltOf(long sequence, Hasher hasher) => Convert.ToHexStringLower(hasher.Salt(Secret, sequence));

    public byte[] Pack()
    {
        var packed = new byte[Leaves.Count * LeafBytes];
        foreach (var (index, leaf) in Leaves.Index())
        {
            BinaryPrimitives.WriteInt64BigEndian(packed.AsSpan(index * LeafBytes), leaf.Sequence);
            leaf.Hash.CopyTo(packed, (index * LeafBytes) + sizeof(long));
        }

        return packed;
    }
}
