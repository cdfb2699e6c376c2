using MarketOps.Contracts;
using MarketOps.Market.Rulebook;

namespace MarketOps.Cli.Submit;

/// <summary>Meter readings, as a row for a meter and five minutes. A row with no interval gives its mean MW to every interval of its hours.</summary>
internal static class MeterSheet
{
    private const string Mw = "metered_mw";

    public static Layout Layout { get; } = new("meter-readings", [Mw], ["day", "resource", "pnode_id", "hour", "interval", "revision", Mw], Read, """
        day,resource,pnode_id,hour,interval,metered_mw
        DAY,unit1,,HE01,1,80.25
        DAY,unit1,,HE01,2,81.5
        DAY,unit1,,HE02,,84.1
        """);

    private static List<Entry> Read(SubmissionSheet sheet) => sheet.ReadMany(row => (row.Day, Meter: MeterOf(row)), (key, rows) =>
    {
        SortedDictionary<DateTimeOffset, SubmissionRow> byStart = [];
        foreach (var (hour, ofHour) in HourlyRows.ByHour(rows, sheet.Terms.Calendar))
        {
            foreach (var (row, interval) in ofHour.SelectMany(IntervalsOf, (row, interval) => (row, interval)))
            {
                var start = hour + ((interval - 1) * OperatingDay.Interval);
                if (!byStart.TryAdd(start, row))
                    throw row.Error($"interval {interval} of {sheet.Terms.Calendar.NameOf(hour)} is in {byStart[start].Name} too");
            }
        }

        // A command holds consecutive intervals, and those have one distance between their time and their place in the list.
        return [.. byStart.Index().GroupBy(reading => reading.Item.Key - (reading.Index * OperatingDay.Interval), reading => reading.Item).Select(run => EntryOf(key.Meter, run.First().Key, [.. run.Select(reading => reading.Value)]))];
    });

    private static (string? Resource, long PnodeId) MeterOf(SubmissionRow row) => row.Has("resource") == row.Has("pnode_id")
        ? throw row.Error("it must have either a 'resource', for output, or a 'pnode_id', for load")
        : row.Has("resource") ? (row.Text("resource"), 0) : (null, row.Whole("pnode_id"));

    private static IEnumerable<int> IntervalsOf(SubmissionRow row) => !row.Has("interval") ? Enumerable.Range(1, OperatingDay.IntervalsPerHour)
        : row.Whole("interval") is >= 1 and <= OperatingDay.IntervalsPerHour and var interval ? [(int)interval]
        : throw row.Error($"'interval' must be from 1 to {OperatingDay.IntervalsPerHour}, the five minutes within its hour");

    private static Entry EntryOf((string? Resource, long PnodeId) meter, DateTimeOffset start, SubmissionRow[] rows)
    {
        var mw = Array.ConvertAll(rows, row => row.Number(Mw));
        var readings = new SubmitMeterReadings
        {
            Start = start,
            Revision = 0,
            Resources = meter.Resource is { } resource ? [new(resource, mw)] : [],
            Loads = meter.Resource is null ? [new(meter.PnodeId, mw)] : [],
        };
        return Entry.Of(rows, revision => readings with { Revision = revision }, Entry.Listed(meter.Resource is null ? "loads[0].mw" : "resources[0].mw", rows));
    }
}
