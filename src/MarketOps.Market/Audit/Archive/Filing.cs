using System.Globalization;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Audit;

/// <summary>
/// The date, or the UTC hour, in a stream's key, by which a day's events are found without trusting any projection. Streams that
/// outlive a day, such as the registry's, have none.
/// </summary>
internal static class Filing
{
    /// <summary>For a dated stream, the same as <see cref="Of(string)"/>. For any other it is not a date.</summary>
    public const string Sql = "left(split_part(stream_id, '/', case when stream_id like 'run/%' then 3 else 2 end), 13)";

    private const int DateLength = 10, HourLength = 13;

    /// <summary><c>2025-05-01</c> or <c>2025-05-01T04</c>; null for an undated stream.</summary>
    public static string? Of(string stream)
    {
        var rest = stream.AsSpan(stream.StartsWith("run/", StringComparison.Ordinal) ? "run/".Length : 0);
        if (rest.IndexOf('/') is not (>= 0 and var slash))
            return null;
        rest = rest[(slash + 1)..];
        rest = rest[..Math.Min(HourLength, rest.IndexOf('/') is >= 0 and var end ? end : rest.Length)];
        var isDated = rest.Length is DateLength or HourLength && (rest.Length == DateLength || rest[DateLength] == 'T')
            && DateOnly.TryParseExact(rest[..DateLength], "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out _);
        return isDated ? rest.ToString() : null;
    }

    /// <summary>The operating day of a date or an hour; null if it is neither.</summary>
    public static DateOnly? DayOf(string filing, Rulebooks rulebooks) =>
        DateOnly.TryParseExact(filing, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var date) ? date
        : DateTimeOffset.TryParseExact(filing, "yyyy-MM-dd'T'HH", CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var hour) ? rulebooks.DayOf(hour).Date
        : null;

    /// <summary>An operating day's date, and each of its hours.</summary>
    public static string[] Of(OperatingDay day) =>
        [day.Date.Iso(), .. day.Hours.Append(day.End.AddTicks(-1)).Select(hour => hour.UtcDateTime.ToString("yyyy-MM-dd'T'HH", CultureInfo.InvariantCulture)).Distinct()];
}
