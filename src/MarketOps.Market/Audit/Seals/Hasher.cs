using System.Buffers;
using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;

namespace MarketOps.Market.Audit;

/// <summary>The hashes of a seal's tree. It keeps one SHA-256 context, which costs more to make than a small event does to hash.</summary>
internal sealed class Hasher : IDisposable
{
    public const int HashBytes = SHA256.HashSizeInBytes, SaltBytes = 16;

    // As in RFC 6962, so that a node cannot pass for a leaf.
    private const byte LeafMark = 0, NodeMark = 1;

    private readonly IncrementalHash _sha = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private readonly ArrayBufferWriter<byte> _input = new();

    public static string OfText(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    /// <returns>Null unless the text is that many bytes in hex.</returns>
    public static byte[]? FromHex(string? text, int length)
    {
        var bytes = new byte[length];
        return text?.Length == 2 * length && Convert.FromHexString(text, bytes, out _, out _) == OperationStatus.Done ? bytes : null;
    }

    /// <summary>An event's salt, which tells nothing of the others that come from the same secret.</summary>
    public byte[] Salt(byte[] secret, long sequence)
    {
        _input.Write(secret);
        Write(sequence);
        return End()[..SaltBytes];
    }

    public byte[] Leaf(RawEvent raw, byte[] salt)
    {
        _input.Write([LeafMark]);
        _input.Write(salt);
        Write(raw.Sequence);
        Write(raw.Version);
        Write((raw.At - DateTimeOffset.UnixEpoch).Ticks);
        Write(raw.Stream);
        Write(raw.Type);
        Write(raw.Actor);
        Write(raw.Cause);
        _sha.AppendData(_input.WrittenSpan);
        _input.ResetWrittenCount();
        _sha.AppendData(raw.Json);
        return _sha.GetHashAndReset();
    }

    public byte[] Node(byte[] left, byte[] right)
    {
        _input.Write([NodeMark]);
        _input.Write(left);
        _input.Write(right);
        return End();
    }

    public void Dispose() => _sha.Dispose();

    private void Write(long number)
    {
        BinaryPrimitives.WriteInt64BigEndian(_input.GetSpan(sizeof(long)), number);
        _input.Advance(sizeof(long));
    }

    private void Write(string text)
    {
        var space = _input.GetSpan(sizeof(long) + Encoding.UTF8.GetMaxByteCount(text.Length));
        var length = Encoding.UTF8.GetBytes(text, space[sizeof(long)..]);
        BinaryPrimitives.WriteInt64BigEndian(space, length);
        _input.Advance(sizeof(long) + length);
    }

    private byte[] End()
    {
        _sha.AppendData(_input.WrittenSpan);
        _input.ResetWrittenCount();
        return _sha.GetHashAndReset();
    }
}
