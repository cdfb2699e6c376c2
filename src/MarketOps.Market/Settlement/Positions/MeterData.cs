using MarketOps.Market.Metering;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

/// <summary>What settles for a meter in an interval, and why it is not simply a reading, if it is not.</summary>
internal readonly record struct MeterValue(Fact Mw, MeterDoubt? Flag = null)
{
    public bool IsEstimate => Flag is not (null or MeterDoubt.FarFromTelemetry or MeterDoubt.AboveZoneLoad);
}

/// <summary>A day's meter readings and the mean of its telemetry, by interval, each with its event. What is missing is null, never zero.</summary>
internal sealed class MeterData(OperatingDay day)
{
    private readonly Dictionary<string, Fact?[]> _resources = [];
    private readonly Dictionary<string, Dictionary<long, Fact?[]>> _loads = [];
    private readonly Dictionary<string, Samples[]> _outputs = [], _zones = [];

    public static async Task<MeterData> ReadAsync(OperatingDay day, Members members, History history)
    {
        var data = new MeterData(day);
        foreach (var (sequence, block) in await history.ScanStoredAsync<MeterReadingsSubmitted>(members.Participants.Keys.Select(id => Meters.Stream(day.Date, id))))
        {
            foreach (var meter in block.Resources)
                data.Overlay(data._resources, meter.Resource, block.FirstInterval, meter.Mw, sequence);
            foreach (var meter in block.Loads)
                data.Overlay(data.LoadsOf(block.Participant), meter.PnodeId, block.FirstInterval, meter.Mw, sequence);
        }

        foreach (var (sequence, report) in await history.ScanStoredAsync<TelemetryReported>(Telemetry.Streams(day.Start, day.End, members)))
        {
            foreach (var reading in report.Resources)
                data.Sample(data._outputs, reading.Resource, report.At, new(reading.Mw, sequence));
            foreach (var reading in report.Zones)
                data.Sample(data._zones, reading.Zone, report.At, new(reading.LoadMw, sequence));
        }

        return data;
    }

    public Dictionary<long, Fact?[]> LoadsOf(string participant) => _loads.TryGetValue(participant, out var meters) ? meters : _loads[participant] = [];

    public Fact? ZoneTelemetry(string zone, int interval) => _zones.GetValueOrDefault(zone)?[interval].Mean;

    /// <summary>A resource's reading, or else its telemetry, or else its base point. Zero only if it was not even instructed, as before it was registered.</summary>
    public MeterValue Output(RegisterResource resource, int interval, Fact? basePoint)
    {
        var measured = _outputs.GetValueOrDefault(resource.Resource)?[interval].Mean;
        if (_resources.GetValueOrDefault(resource.Resource)?[interval] is not { } reading)
            return measured is { } mw ? new(mw, MeterDoubt.EstimatedFromTelemetry) : new(basePoint ?? default, basePoint is null ? null : MeterDoubt.EstimatedFromBasePoint);

        var toleranceMw = Math.Max(day.Rules.MeterToleranceMw, resource.CapacityMw * day.Rules.MeterTolerancePercent / 100);
        return new(reading, measured is { Value: var telemetryMw } && Math.Abs(reading.Value - telemetryMw) > toleranceMw ? MeterDoubt.FarFromTelemetry : null);
    }

    private void Overlay<TKey>(Dictionary<TKey, Fact?[]> meters, TKey meter, int first, IReadOnlyList<decimal> mw, long sequence)
        where TKey : notnull
    {
        var readings = meters.TryGetValue(meter, out var known) ? known : meters[meter] = new Fact?[day.IntervalCount];
        for (var i = 0; i < mw.Count; i++)
            readings[first + i] = new(mw[i], sequence);
    }

    // A sample on a boundary belongs to the intervals on both sides.
    private void Sample(Dictionary<string, Samples[]> points, string point, DateTimeOffset at, Fact mw)
    {
        var samples = points.TryGetValue(point, out var known) ? known : points[point] = new Samples[day.IntervalCount];
        for (var interval = day.IntervalOf(at.AddTicks(-1)); at >= day.Start && interval <= Math.Min(day.IntervalOf(at), samples.Length - 1); interval++)
            samples[interval] = new(samples[interval].SumMw + mw.Value, samples[interval].Count + 1, Math.Max(samples[interval].LastEvent, mw.Event));
    }

    private readonly record struct Samples(decimal SumMw, int Count, long LastEvent)
    {
        public Fact? Mean => Count == 0 ? (Fact?)null : new(Math.Round(SumMw / Count, 3, MidpointRounding.AwayFromZero), LastEvent);
    }
}
