using MarketOps.Sandbox.Sheets;

namespace MarketOps.Sandbox.RtsGmlc;

/// <summary>
/// A file of time series: a row for each period and a column for each object, or a row for each day and a column for each period.
/// Its days have no daylight time, so they are read by the wall clock: an hour is skipped in spring and comes twice in autumn.
/// </summary>
internal sealed class SeriesFile
{
    private const int MinutesPerDay = 1_440;

    private readonly Sheet _table;
    private readonly bool _hasRowPerDay;
    private readonly int _periodsPerDay;
    private readonly Dictionary<(DateOnly Date, int Period), SheetRow> _rows = [];

    /// <param name="periodsPerDay">What the case declares. Without it, the file's highest period tells.</param>
    public SeriesFile(Sheet table, int? periodsPerDay)
    {
        _table = table;
        _hasRowPerDay = !table.Has("Period");
        if (_hasRowPerDay && !table.Has("24"))
            throw table.HeaderError("there is no column 'Period'");
        foreach (var row in table.Rows)
        {
            var key = (DateOf(row), _hasRowPerDay ? 1 : row.Whole("Period", 1, periodsPerDay ?? MinutesPerDay));
            if (!_rows.TryAdd(key, row))
                throw row.Error($"row {_rows[key].RowNumber} is of the same time");
        }

        _periodsPerDay = _hasRowPerDay
            ? Enumerable.Range(1, MinutesPerDay).Last(period => table.Has($"{period}"))
            : periodsPerDay ?? _rows.Keys.Max(key => key.Period);
        if (_periodsPerDay % 24 != 0 || MinutesPerDay % _periodsPerDay != 0)
            throw table.HeaderError($"its days have {_periodsPerDay} periods, which do not divide an hour into whole minutes");
    }

    /// <summary>An object's mean MW over a span that lies within one hour.</summary>
    public double Mean(string name, DateTimeOffset start, TimeSpan span)
    {
        var clock = MarketDay.WallClock(start);
        return Enumerable.Range((int)clock.TimeOfDay.TotalMinutes, (int)span.TotalMinutes)
            .CountBy(minute => (minute * _periodsPerDay / MinutesPerDay) + 1)
            .Sum(period => period.Value * Value(name, DateOnly.FromDateTime(clock), period.Key)) / span.TotalMinutes;
    }

    private double Value(string name, DateOnly date, int period)
    {
        if (_rows.TryGetValue((date, _hasRowPerDay ? 1 : period), out var row))
            return (double)row.Number(_hasRowPerDay ? $"{period}" : name);
        var dates = _rows.Keys.Select(key => key.Date).ToList();
        throw new CaseException(dates.Contains(date)
            ? $"{_table.Path}: there is no row for period {period} of {date:O}."
            : $"{_table.Path}: there is no row for {date:O}. Its days run from {dates.Min():O} to {dates.Max():O}.");
    }

    private static DateOnly DateOf(SheetRow row)
    {
        var (year, month) = (row.Whole("Year", 1, 9_999), row.Whole("Month", 1, 12));
        return new(year, month, row.Whole("Day", 1, DateTime.DaysInMonth(year, month)));
    }
}
