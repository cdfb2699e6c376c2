using System.Globalization;
using MarketOps.Market.Performance;
using MarketOps.Sandbox;
using MarketOps.Sandbox.Sheets;

namespace MarketOps.Cli.Score;

/// <summary>How a file tells the time. Its hours are printed the same way.</summary>
internal enum TimeForm
{
    Instant,
    WallClock,
    TimeOfDay,
    Seconds,
}

/// <param name="Time">UTC for an instant; for a time of day or a count of seconds, that long after the first day of the calendar.</param>
internal sealed record Sample(SheetRow Row, TimeForm Form, DateTime Time, decimal? SignalMw, decimal? ResponseMw);

/// <summary>A CSV file of a regulation signal and the response to it.</summary>
internal static class SampleFile
{
    private const string Time = "time", Signal = "signal_mw", Response = "response_mw";
    private const decimal MostMw = 1_000_000;

    // A count of seconds from here up, which is 2001, is Unix time.
    private const decimal FirstUnixTime = 1_000_000_000;
    private const decimal LastUnixTime = 7_000_000_000;

    private static readonly string[] WallClocks = ["yyyy-M-d'T'H:mm:ss.FFFFFFF", "yyyy-M-d H:mm:ss.FFFFFFF", "yyyy/M/d H:mm:ss.FFFFFFF", "d.M.yyyy H:mm:ss", "M/d/yyyy h:mm:ss tt"];
    private static readonly string[] Instants = [.. WallClocks[..2].SelectMany(format => new[] { $"{format}K", $"{format} K", $"{format}zz" })];

    /// <summary>The rows that have both values, in the order of time.</summary>
    public static Sample[] Read(string path, ICollection<string> warnings)
    {
        if (!File.Exists(path))
            throw new CaseException($"{path}: there is no such file.");

        var table = CsvSheet.Read(path, warnings, Signal, Response, Time);
        if (table.Rows.Count == 0)
            throw new CaseException($"{path}: there are no samples. It needs rows of {Time},{Signal},{Response}.");
        if (Array.Find([Time, Signal, Response], column => !table.Has(column)) is { } missing)
            throw table.HeaderError($"there is no column '{missing}'");

        Sample[] samples = [.. table.Rows.Select(Parse).OrderBy(sample => sample.Time)];
        CheckTimes(samples);
        var gaps = Array.FindAll(samples, sample => sample.SignalMw is null || sample.ResponseMw is null);
        if (gaps.Length == samples.Length)
            throw gaps[0].Row.Error($"'{(gaps[0].SignalMw is null ? Signal : Response)}' has no value, and no other row has both");
        if (gaps.Length > 0)
            warnings.Add(gaps[0].Row.Note($"a value is missing, so the row is a gap; there are {gaps.Length} such rows"));
        return [.. samples.Except(gaps)];
    }

    private static Sample Parse(SheetRow row)
    {
        var (form, time) = ParseTime(row);
        return new(row, form, time, row.OptionalNumber(Signal, -MostMw, MostMw), row.OptionalNumber(Response, -MostMw, MostMw));
    }

    private static (TimeForm, DateTime) ParseTime(SheetRow row)
    {
        var (text, culture) = (row.Text(Time), CultureInfo.InvariantCulture);
        if (DateTime.TryParseExact(text, WallClocks, culture, DateTimeStyles.None, out var wall))
            return (TimeForm.WallClock, wall);
        if (DateTimeOffset.TryParseExact(text, Instants, culture, DateTimeStyles.AssumeUniversal, out var instant))
            return (TimeForm.Instant, instant.UtcDateTime);
        if (TimeOnly.TryParseExact(text, ["H:mm:ss.FFFFFFF", "h:mm:ss tt"], culture, DateTimeStyles.None, out var clock))
            return (TimeForm.TimeOfDay, new(clock.Ticks));
        if (text.AsSpan().ContainsAny(":/"))
            throw row.Error($"'{Time}' is '{text}'; write it as 2026-07-15T14:00:02Z, with its seconds, or as a count of seconds");

        var seconds = row.Number(Time, 0, LastUnixTime);
        var ticks = (long)(seconds * TimeSpan.TicksPerSecond);
        return seconds >= FirstUnixTime ? (TimeForm.Instant, DateTime.UnixEpoch.AddTicks(ticks)) : (TimeForm.Seconds, new(ticks));
    }

    private static void CheckTimes(Sample[] samples)
    {
        var first = samples.MinBy(sample => sample.Row.RowNumber)!;
        if (Array.Find(samples, sample => sample.Form != first.Form) is { } odd)
            throw odd.Row.Error($"'{Time}' is not written as it is in row {first.Row.RowNumber}");

        var steps = samples.Zip(samples.Skip(1), (before, after) => (Before: before, After: after, (after.Time - before.Time).TotalSeconds)).ToArray();
        foreach (var (before, after, _) in steps.Where(step => step.TotalSeconds == 0))
        {
            if ((before.SignalMw, before.ResponseMw) != (after.SignalMw, after.ResponseMw))
                throw after.Row.Error($"it has the time of row {before.Row.RowNumber} and other values; if the clocks went back, give each time its offset from UTC");
        }

        // The usual step shows a file in minutes, or in a spreadsheet's days, which would otherwise be all gaps.
        var moving = steps.Where(step => step.TotalSeconds > 0).OrderBy(step => step.TotalSeconds).ToArray();
        if (moving.Length > 0 && moving[moving.Length / 2] is { TotalSeconds: < 0.5 or > PerformanceScore.IntervalSeconds + 0.5 } usual)
            throw usual.After.Row.Error(FormattableString.Invariant($"the samples are {usual.TotalSeconds:0.######} seconds apart, but must come every two or ten seconds"));
    }
}
