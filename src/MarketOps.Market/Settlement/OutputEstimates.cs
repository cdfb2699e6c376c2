using MarketOps.Market.Metering;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Settlement;

/// <summary>What stands in for a resource's missing meter reading: the mean of its telemetry over the interval, or else its base point.</summary>
internal sealed class OutputEstimates
{
    private readonly Dictionary<(string Resource, int Interval), decimal> _mw = [];

    public static async Task<OutputEstimates> ReadAsync(IReadOnlySet<string> resources, OperatingDay day, Members members, History history)
    {
        var estimates = new OutputEstimates();
        if (resources.Count == 0)
            return estimates;

        foreach (var issued in await history.ScanAsync<InstructionIssued>(resources.Select(resource => InstructionIssued.Stream(day.Date, resource))))
            estimates._mw[(issued.Resource, day.IntervalOf(issued.Start))] = issued.BasePointMw;

        // A sample on a boundary belongs to the intervals on both sides.
        var samples =
            from report in await history.ScanAsync<TelemetryReported>(Telemetry.Streams(day.Start, day.End, members))
            where report.At >= day.Start
            from interval in new[] { day.IntervalOf(report.At), day.IntervalOf(report.At.AddTicks(-1)) }.Distinct()
            from reading in report.Resources
            where resources.Contains(reading.Resource)
            group reading.Mw by (reading.Resource, interval);
        foreach (var interval in samples)
            estimates._mw[interval.Key] = Math.Round(interval.Average(), 3, MidpointRounding.AwayFromZero);
        return estimates;
    }

    /// <summary>Zero only for a resource that was neither measured nor instructed, as before it was registered.</summary>
    public decimal Mw(string resource, int interval) => _mw.GetValueOrDefault((resource, interval));
}
