namespace MarketOps.Cli.Submit;

/// <summary>Rows that each name an hour or a range of hours, of one day.</summary>
internal static class HourlyRows
{
    /// <summary>Each hour's rows, in order.</summary>
    public static (DateTimeOffset Hour, SubmissionRow[] Rows)[] ByHour(SubmissionRow[] rows, FileCalendar calendar)
    {
        var byHour = rows.SelectMany(row => row.Hours(), (row, hour) => (row, hour)).ToLookup(entry => entry.hour, entry => entry.row);

        // A file that was made for an ordinary day leaves out the hour that comes twice.
        if (rows is [var first, ..] && calendar.RepeatedHour(first.Day) is { } repeated && !byHour.Contains(repeated) && byHour[repeated.AddHours(-1)].FirstOrDefault() is { } before)
            before.Warn($"the clocks go back on {before.Day:O}, and nothing is given for {calendar.NameOf(repeated)}, the hour that comes twice");
        return [.. byHour.OrderBy(hour => hour.Key).Select(hour => (hour.Key, hour.ToArray()))];
    }

    /// <summary>The one row of an hour that can have only one.</summary>
    public static SubmissionRow Only(DateTimeOffset hour, SubmissionRow[] rows, FileCalendar calendar) =>
        rows is [var first, var again, ..] ? throw again.Error($"{calendar.NameOf(hour)} is in {first.Name} too") : rows[0];
}
