using System.Globalization;
using System.Text.RegularExpressions;
using MarketOps.Sandbox.Sheets;

namespace MarketOps.Sandbox.RtsGmlc;

/// <summary>
/// A file of time series: a row for each period and a column for each object, or a row for each day and a column for each period.
/// Its days have no daylight time, so they are read by the wall clock: an hour is skipped in spring and comes twice in autumn.
/// An hour may be written as HE01, and the one that comes twice may have values of its own, as 02*.
/// </summary>
internal sealed partial class SeriesFile
{
    private const int MinutesPerDay = 1_440;

    private readonly Sheet _table;
    private readonly bool _hasRowPerDay;
    private readonly int _periodsPerDay;
    private readonly Dictionary<(DateOnly Date, Period Period), SheetRow> _rows = [];
    private readonly Dictionary<Period, string> _columns = [];

    /// <param name="periodsPerDay">What the case declares. Without it, the file's highest period tells.</param>
    public SeriesFile(Sheet table, int? periodsPerDay)
    {
        _table = table;
        _hasRowPerDay = !table.Has("Period");
        foreach (var column in _hasRowPerDay ? table.Columns : [])
        {
            if (PeriodOf(column) is { } period && !_columns.TryAdd(period, column))
                throw table.HeaderError($"'{_columns[period]}' and '{column}' are the same period");
        }

        if (_hasRowPerDay && !_columns.ContainsKey(new(24)))
            throw table.HeaderError("there is no column 'Period'");
        var most = periodsPerDay ?? MinutesPerDay;
        foreach (var row in table.Rows)
        {
            var key = (DateOf(row), _hasRowPerDay ? default : PeriodOf(row.Text("Period")) is { } period && period.Number <= most ? period : new(row.Whole("Period", 1, most)));
            if (!_rows.TryAdd(key, row))
                throw row.Error($"row {_rows[key].RowNumber} is of the same time");
        }

        _periodsPerDay = _hasRowPerDay ? _columns.Keys.Max(period => period.Number) : periodsPerDay ?? _rows.Keys.Max(key => key.Period.Number);
        if (_periodsPerDay % 24 != 0 || MinutesPerDay % _periodsPerDay != 0)
            throw table.HeaderError($"its days have {_periodsPerDay} periods, which do not divide an hour into whole minutes");
    }

    /// <summary>An object's mean MW over a span that lies within one hour.</summary>
    public double Mean(string name, DateTimeOffset start, TimeSpan span)
    {
        var clock = MarketDay.WallClock(start);
        var isRepeat = _periodsPerDay == 24 && clock == MarketDay.WallClock(start.AddHours(-1));
        return Enumerable.Range((int)clock.TimeOfDay.TotalMinutes, (int)span.TotalMinutes)
            .CountBy(minute => (minute * _periodsPerDay / MinutesPerDay) + 1)
            .Sum(period => period.Value * Value(name, DateOnly.FromDateTime(clock), new(period.Key, isRepeat))) / span.TotalMinutes;
    }

    private static Period? PeriodOf(string text) => PeriodName().Match(text) is { Success: true } match
        ? new(int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture), IsRepeat: match.Groups[2].Success)
        : null;

    private double Value(string name, DateOnly date, Period period)
    {
        if (period.IsRepeat && !_columns.ContainsKey(period) && !_rows.ContainsKey((date, period)))
            period = new(period.Number);
        if (_rows.TryGetValue((date, _hasRowPerDay ? default : period), out var row))
            return (double)row.Number(_hasRowPerDay ? _columns.GetValueOrDefault(period, $"{period.Number}") : name);
        var dates = _rows.Keys.Select(key => key.Date).ToList();
        throw new CaseException(dates.Contains(date)
            ? $"{_table.Path}: there is no row for period {period.Number} of {date:O}."
            : $"{_table.Path}: there is no row for {date:O}. Its days run from {dates.Min():O} to {dates.Max():O}.");
    }

    private static DateOnly DateOf(SheetRow row)
    {
        var (year, month) = (row.Whole("Year", 1, 9_999), row.Whole("Month", 1, 12));
        return new(year, month, row.Whole("Day", 1, DateTime.DaysInMonth(year, month)));
    }

    [GeneratedRegex(@"^(?:HE\s?)?0*([1-9][0-9]{0,3})(?:[.,]0+)?(\*)?$", RegexOptions.IgnoreCase)]
    private static partial Regex PeriodName();

    private readonly record struct Period(int Number, bool IsRepeat = false);
}
