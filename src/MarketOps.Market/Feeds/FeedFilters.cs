using System.Globalization;
using System.IO.Enumeration;

namespace MarketOps.Market.Feeds;

/// <summary>Data Miner's ways of writing a filter. Each gives null for text that is not one.</summary>
internal static class FeedFilters
{
    private const StringSplitOptions Items = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;

    public static Func<object?, bool>? Numbers(string text)
    {
        HashSet<long> numbers = [];
        foreach (var item in text.Split([';', ','], Items))
        {
            if (!long.TryParse(item, CultureInfo.InvariantCulture, out var number))
                return null;
            numbers.Add(number);
        }

        return cell => cell is long number && numbers.Contains(number);
    }

    public static Func<object?, bool> Names(string text)
    {
        var names = text.Split(';', Items).ToLookup(name => name.Contains('*', StringComparison.Ordinal));
        var (whole, patterns) = (names[false].ToHashSet(StringComparer.OrdinalIgnoreCase), names[true].ToArray());
        return cell => cell is string name && (whole.Contains(name) || Array.Exists(patterns, pattern => FileSystemName.MatchesSimpleExpression(pattern, name)));
    }

    public static Func<object?, bool>? Flag(string text) => text.ToUpperInvariant() switch
    {
        "TRUE" or "1" => cell => cell is true,
        "FALSE" or "0" => cell => cell is false,
        "ALL" => _ => true,
        _ => null,
    };
}

/// <summary>Times on one clock, with both ends included.</summary>
internal readonly record struct TimeRange(DateTime First, DateTime Last)
{
    public const string Expected = "a time or a range such as 07/15/2026 00:00to07/15/2026 23:55, or one of Today, Yesterday, Tomorrow, CurrentHour, LastHour, CurrentMonth and LastMonth";

    private static readonly string[] Dates = ["M/d/yyyy", "M-d-yyyy", "yyyy-M-d"];
    private static readonly string[] Times = [.. from date in Dates from time in new[] { " H:mm", " H:mm:ss.FFFFFFF", " h:mm tt", " h:mm:ss tt", "'T'H:mm", "'T'H:mm:ss.FFFFFFF" } select date + time];

    /// <param name="now">On the same clock.</param>
    /// <returns>Null for text that is no range.</returns>
    public static TimeRange? Parse(string text, DateTime now)
    {
        var (hour, month) = (now.Date.AddHours(now.Hour), now.Date.AddDays(1 - now.Day));
        return text.ToUpperInvariant() switch
        {
            "TODAY" => WholeDay(now.Date),
            "YESTERDAY" => WholeDay(now.Date.AddDays(-1)),
            "TOMORROW" => WholeDay(now.Date.AddDays(1)),
            "CURRENTHOUR" => Until(hour, hour.AddHours(1)),
            "LASTHOUR" => Until(hour.AddHours(-1), hour),
            "CURRENTMONTH" => Until(month, month.AddMonths(1)),
            "LASTMONTH" => Until(month.AddMonths(-1), month),
            var written => Array.ConvertAll(written.Split("TO"), One) switch
            {
                [{ } only] => only,
                [{ } first, { } last] when first.First <= last.Last => new(first.First, last.Last),
                _ => null,
            },
        };
    }

    public bool Holds(object? cell) => cell is DateTime time && First <= time && time <= Last;

    private static TimeRange Until(DateTime start, DateTime end) => new(start, end.AddTicks(-1));

    private static TimeRange WholeDay(DateTime date) => new(date, date.AddTicks(TimeSpan.TicksPerDay - 1));

    private static TimeRange? One(string text) =>
        DateTime.TryParseExact(text, Times, CultureInfo.InvariantCulture, DateTimeStyles.AllowWhiteSpaces, out var time) ? new(time, time)
        : DateTime.TryParseExact(text, Dates, CultureInfo.InvariantCulture, DateTimeStyles.AllowWhiteSpaces, out var date) ? WholeDay(date)
        : null;
}
