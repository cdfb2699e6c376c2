using System.Globalization;
using System.Text.Json;

namespace MarketOps.Market.Platform;

/// <summary>Values as they are written in stream keys and refusals.</summary>
internal static class Text
{
    private const int LongestQuote = 200;

    public static string Iso(this DateOnly day) => day.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

    public static string Iso(this DateTimeOffset instant) => MarketJson.Format(instant);

    public static string? Of(object? value) => value switch
    {
        null => null,
        DateOnly day => day.Iso(),
        DateTimeOffset instant => instant.Iso(),
        TimeOnly time => time.ToString("HH:mm:ss", CultureInfo.InvariantCulture),
        Enum choice => JsonNamingPolicy.CamelCase.ConvertName(choice.ToString()),
        _ => Storable(Convert.ToString(value, CultureInfo.InvariantCulture) ?? "", LongestQuote),
    };

    /// <summary>A sender's text, cut short and rid of what PostgreSQL cannot hold: NUL and half a surrogate pair.</summary>
    public static string Storable(string text, int maxLength)
    {
        var kept = text.Length <= maxLength ? text : text[..maxLength] + "…";
        return string.Concat(kept.EnumerateRunes()).Replace('\0', '\uFFFD');
    }
}
