using System.Globalization;
using System.Text.RegularExpressions;
using MarketOps.Contracts;
using MarketOps.Market.Rulebook;
using NodaTime;

namespace MarketOps.Cli.Submit;

/// <summary>Which of two days 01/02/2026 is.</summary>
internal enum DateOrder
{
    MonthFirst,
    DayFirst,
}

/// <summary>Reads a file's dates, hours and times on the market's clock. It guesses nothing: a <see cref="FormatException"/> ends the sentence "It is X, …".</summary>
internal sealed partial class FileCalendar(string timeZone, DateOrder? order)
{
    private static readonly string[] Times = ["", " H:mm", " H:mm:ss.FFFFFFF", "'T'H:mm", "'T'H:mm:ss.FFFFFFF", " h:mm tt", " h:mm:ss tt", " h tt"];

    private static readonly string[] Plain = WithTimes(
        "yyyy-M-d", "yyyy/M/d", "yyyy.M.d", "yyyyMMdd", "d.M.yyyy", "d-MMM-yyyy", "d-MMM-yy", "d MMM yyyy", "d MMMM yyyy", "MMM d, yyyy", "MMMM d, yyyy", "dddd, MMMM d, yyyy");

    private static readonly string[] MonthFirst = WithTimes("M/d/yyyy", "M/d/yy", "M-d-yyyy"), DayFirst = WithTimes("d/M/yyyy", "d/M/yy", "d-M-yyyy"), YearFirst = WithTimes("yy/M/d");

    private readonly DateTimeZone _zone = DateTimeZoneProviders.Tzdb[timeZone];
    private readonly Dictionary<string, DateTime> _read = [];
    private readonly Dictionary<DateOnly, OperatingDay> _days = [];

    public OperatingDay DayOf(DateOnly date) => _days.TryGetValue(date, out var day) ? day : _days[date] = new(date, new MarketRules { TimeZone = timeZone }, rulebookVersion: 0);

    public DateOnly Date(string text) => WallTime(text) is { TimeOfDay.Ticks: 0 } midnight ? DateOnly.FromDateTime(midnight) : throw new FormatException("which has a time of day. Give the date alone");

    /// <summary>A time with an offset, or else on the market's clock.</summary>
    public DateTimeOffset Instant(string text)
    {
        var match = TimeWithZone().Match(text);
        if (!match.Success)
            throw new FormatException("which has no time of day. Write it as 2026-07-15 08:00");
        var (wall, zone) = (match.Groups["wall"].Value, match.Groups["zone"].Value.ToUpperInvariant());
        var time = wall.EndsWith(" 24:00", StringComparison.Ordinal) ? WallTime(wall[..^" 24:00".Length]).AddDays(1) : WallTime(wall);
        if (zone is "Z" or "UTC" or "GMT")
            return new(time, TimeSpan.Zero);
        if (zone is ['+' or '-', ..])
        {
            return DateTimeOffset.TryParse($"{time:O}{zone}", CultureInfo.InvariantCulture, out var given) ? given.ToUniversalTime() : throw new FormatException("whose offset from UTC cannot be");
        }

        return Instants(time).Where(instant => zone == "" || _zone.GetZoneInterval(NodaTime.Instant.FromDateTimeOffset(instant)).Name == zone).ToArray() switch
        {
            [var only] => only,
            [] when zone == "" => throw new FormatException("which the clocks skip"),
            [] => throw new FormatException($"but the market's clock is not on {zone} then. Give its offset from UTC, such as -04:00"),
            _ => throw new FormatException("which comes twice as the clocks go back. Add its offset from UTC, such as -04:00"),
        };
    }

    /// <summary>The beginnings of an hour ending, such as <c>HE01</c> or <c>02*</c>, of a range of them, or of <c>all</c>.</summary>
    /// <param name="mayBeClockTime">Whether the column says that 01:00 is an ending.</param>
    public DateTimeOffset[] Hours(string text, DateOnly date, bool mayBeClockTime)
    {
        var day = DayOf(date);
        if (text.Equals("all", StringComparison.OrdinalIgnoreCase))
            return [.. day.Hours];
        if (text.Contains(':', StringComparison.Ordinal) && !mayBeClockTime)
            throw new FormatException("which may be the hour's beginning or its end. Write an hour ending such as HE01, or name the column hour_ending");

        var ends = RangeSign().Split(text);
        if (ends.Length > 2 || !Array.TrueForAll(ends, HourEnding().IsMatch))
            throw new FormatException("which is not an hour ending such as 1, HE01 or 02*, a range such as HE07-HE22, or all");
        var inward = ends.Length - 1;
        var (first, last) = (Hour(ends[0], date, inward), Hour(ends[^1], date, -inward));
        return first <= last ? [.. day.Hours.Where(hour => first <= hour && hour <= last)] : throw new FormatException("which ends before it begins");
    }

    /// <summary>The second of the two hours that end at the same time, on the day when the clocks go back.</summary>
    public DateTimeOffset? RepeatedHour(DateOnly date) => DayOf(date).Hours.Cast<DateTimeOffset?>().FirstOrDefault(hour => WallOf(hour!.Value) == WallOf(hour.Value - OperatingDay.Hour));

    /// <summary>Such as <c>HE02*</c>.</summary>
    public string NameOf(DateTimeOffset hour) => $"HE{WallOf(hour).Hour + 1:00}{(WallOf(hour) == WallOf(hour - OperatingDay.Hour) ? "*" : "")}";

    private static string[] WithTimes(params string[] dates) => [.. from date in dates from time in Times select date + time];

    private static DateTime? Parse(string text, string[] formats) =>
        DateTime.TryParseExact(text, formats, CultureInfo.InvariantCulture, DateTimeStyles.AllowWhiteSpaces, out var time) && time.Year is >= 1971 and <= 2199 ? time : null;

    private DateTime WallOf(DateTimeOffset instant) => NodaTime.Instant.FromDateTimeOffset(instant).InZone(_zone).ToDateTimeUnspecified();

    private DateTimeOffset[] Instants(DateTime wall) => _zone.MapLocal(LocalDateTime.FromDateTime(wall)) is { Count: > 0 } mapping
        ? [.. new[] { mapping.First(), mapping.Last() }.Distinct().Select(time => time.ToInstant().ToDateTimeOffset())]
        : [];

    /// <param name="ifSkipped">How many hours to move from one that the clocks skip, as the end of a range does; 0 to refuse it.</param>
    private DateTimeOffset Hour(string text, DateOnly date, int ifSkipped)
    {
        var match = HourEnding().Match(text);
        var (ending, isRepeat) = (int.Parse(match.Groups["ending"].Value, CultureInfo.InvariantCulture), match.Groups["repeat"].Success);
        if (ending is < 1 or > 24)
            throw new FormatException($"but hours ending run from 1 to 24{(ending == 25 ? ". The hour that comes twice is 02*" : "")}");
        return (Instants(date.ToDateTime(new(ending - 1, 0))), isRepeat) switch
        {
            ([], false) when ifSkipped != 0 && Instants(date.ToDateTime(new(ending - 1, 0)).AddHours(ifSkipped)) is [var next, ..] => next,
            ([], _) => throw new FormatException($"but the clocks skip HE{ending:00} on {date:O}"),
            ([var first, ..], false) => first,
            ([_, var second], true) => second,
            _ => throw new FormatException($"but HE{ending:00} does not come twice on {date:O}"),
        };
    }

    private DateTime WallTime(string text)
    {
        if (_read.TryGetValue(text, out var known))
            return known;
        var (monthFirst, dayFirst) = (order == DateOrder.DayFirst ? null : Parse(text, MonthFirst), order == DateOrder.MonthFirst ? null : Parse(text, DayFirst));
        if (monthFirst is { } one && dayFirst is { } other && one != other)
            throw new FormatException($"which may be {one:yyyy-MM-dd} or {other:yyyy-MM-dd}. Write it in that form, or add --dates month-first or --dates day-first");
        if (order is null && (monthFirst ?? dayFirst) is { } late && Parse(text, YearFirst) is { } early && early != late)
            throw new FormatException($"which may be {late:yyyy-MM-dd} or {early:yyyy-MM-dd}. Write its year in full");
        return _read[text] = Parse(text, Plain) ?? monthFirst ?? dayFirst ?? throw new FormatException("which is not a date such as 2026-07-15");
    }

    [GeneratedRegex(@"^(?<wall>[^:]*[0-9](?:(?::[0-9]{2}){1,2}(?:\.[0-9]+)?(?:\s?[AP]M)?|\s?[AP]M))\s?(?<zone>Z|[A-Z]{3,4}|[-+][0-9]{2}(?::?[0-9]{2})?)?$", RegexOptions.IgnoreCase)]
    private static partial Regex TimeWithZone();

    [GeneratedRegex(@"^(?:HE\s?)?(?<ending>[0-9]{1,2})(?:[.,]0+|:00(?::00)?)?\s?(?<repeat>[*X])?$", RegexOptions.IgnoreCase)]
    private static partial Regex HourEnding();

    [GeneratedRegex(@"\s?(?:-|\u2013|\.\.|to)\s?", RegexOptions.IgnoreCase)]
    private static partial Regex RangeSign();
}
