using System.Buffers;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace MarketOps.Market.Audit;

/// <summary>Compares JSON by what it means. PostgreSQL reorders an object's members, and writes numbers and escapes in its own way.</summary>
internal static class JsonComparison
{
    private const int LongestQuote = 80;

    /// <summary>The first place at which two values differ, as "prices.energy[3] is 31.5, not 30"; null if there is none.</summary>
    public static string? Difference(byte[] found, byte[] expected)
    {
        using JsonDocument one = JsonDocument.Parse(found), other = JsonDocument.Parse(expected);
        return Difference(one.RootElement, other.RootElement, "");
    }

    /// <summary>Half of a SHA-256, the same for values that mean the same.</summary>
    public static UInt128 Fingerprint(byte[] json)
    {
        using var document = JsonDocument.Parse(json);
        var plain = new ArrayBufferWriter<byte>(json.Length + 16);
        Write(document.RootElement, plain);
        return MemoryMarshal.Read<UInt128>(SHA256.HashData(plain.WrittenSpan));
    }

    private static string? Difference(JsonElement found, JsonElement expected, string path)
    {
        if (found.ValueKind == expected.ValueKind && JsonElement.DeepEquals(found, expected))
            return null;
        var parts = (found.ValueKind, expected.ValueKind) switch
        {
            (JsonValueKind.Object, JsonValueKind.Object) => expected.EnumerateObject().Concat(found.EnumerateObject()).Select(member => Difference(
                found.TryGetProperty(member.Name, out var one) ? one : default, expected.TryGetProperty(member.Name, out var other) ? other : default, $"{path}.{member.Name}")),
            (JsonValueKind.Array, JsonValueKind.Array) when found.GetArrayLength() == expected.GetArrayLength() =>
                found.EnumerateArray().Zip(expected.EnumerateArray()).Select((pair, i) => Difference(pair.First, pair.Second, $"{path}[{i}]")),
            _ => [],
        };
        return parts.FirstOrDefault(difference => difference is not null) ?? $"{path.TrimStart('.')} is {Quote(found)}, not {Quote(expected)}";
    }

    private static string Quote(JsonElement value) => value.ValueKind == JsonValueKind.Undefined ? "absent" : Text.Storable(value.GetRawText(), LongestQuote);

    private static void Write(JsonElement value, ArrayBufferWriter<byte> to)
    {
        to.Write([(byte)value.ValueKind]);
        switch (value.ValueKind)
        {
            case JsonValueKind.Object:
                foreach (var (name, member) in value.EnumerateObject().Select(member => (member.Name, member.Value)).OrderBy(member => member.Name, StringComparer.Ordinal))
                {
                    Encoding.UTF8.GetBytes(name, to);
                    Write(member, to);
                }

                break;
            case JsonValueKind.Array:
                foreach (var item in value.EnumerateArray())
                    Write(item, to);
                break;
            case JsonValueKind.String:
                Encoding.UTF8.GetBytes(value.GetString(), to);
                break;
            case JsonValueKind.Number:
                to.Write(Plain(value));
                break;
        }

        // No UTF-8 text has this byte.
        to.Write([byte.MaxValue]);
    }

    private static ReadOnlySpan<byte> Plain(JsonElement number)
    {
        var digits = JsonMarshal.GetRawUtf8Value(number);
        if (digits.ContainsAny("eE"u8) && number.TryGetDecimal(out var value))
            digits = Encoding.UTF8.GetBytes(value.ToString(CultureInfo.InvariantCulture));
        digits = digits.Contains((byte)'.') ? digits.TrimEnd((byte)'0').TrimEnd((byte)'.') : digits;
        return digits.SequenceEqual("-0"u8) ? "0"u8 : digits;
    }
}
