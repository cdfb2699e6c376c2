using System.Globalization;
using System.Runtime.InteropServices;

namespace MarketOps.Market.Audit;

/// <summary>
/// How a seal counts its events, so that a part of the history can be shown to lack none: by <see cref="Filing"/>, a refusal by its
/// hour, and an undated stream by itself. An accepted command's receipt is not counted, since its events name it.
/// </summary>
internal static class Tally
{
    public const string StreamPrefix = "stream/", RefusalsPrefix = "refusals/";

    public static string? KeyOf(RawEvent raw) =>
        !raw.Stream.StartsWith("command/", StringComparison.Ordinal) ? Filing.Of(raw.Stream) ?? StreamPrefix + raw.Stream
        : raw.Is<CommandRefused>() ? RefusalsIn(raw.At)
        : null;

    public static string RefusalsIn(DateTimeOffset hour) => RefusalsPrefix + hour.UtcDateTime.ToString("yyyy-MM-dd'T'HH", CultureInfo.InvariantCulture);

    public static void Count(Dictionary<string, int> counts, RawEvent raw)
    {
        if (KeyOf(raw) is { } key)
            CollectionsMarshal.GetValueRefOrAddDefault(counts, key, out _)++;
    }

    /// <summary>A key may hold any text, so its own hash stands for it.</summary>
    public static string HashOf(IReadOnlyDictionary<string, int> counts, string salt) =>
        Hasher.OfText($"marketops tally 1\n{Hasher.OfText(salt)}\n{string.Concat(counts.Select(count => $"{Hasher.OfText(count.Key)} {count.Value}\n").Order(StringComparer.Ordinal))}");
}
