using MarketOps.Engine.Estimation;
using MarketOps.Market.Metering;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.RealTime;

/// <summary>One quantity as the state estimator is given it.</summary>
/// <param name="Last">Its newest reading, which may be too old to use.</param>
/// <param name="Mw">The reading if it is used, or else what stands in for it.</param>
internal sealed record Point(ReadingKind Kind, string Name, Measured<decimal>? Last, ReadingStatus Status, decimal Mw)
{
    public bool IsRead => Status == ReadingStatus.Used;
}

/// <summary>The telemetry that a run starts from, sorted into the fresh and the stale, with pseudo-measurements for what is lacking.</summary>
internal sealed class Snapshot
{
    private readonly Outlook _outlook;
    private readonly MarketRules _rules;
    private readonly TieSchedule _ties;

    public Snapshot(Outlook outlook, DateTimeOffset at, SystemState measured, TieSchedule ties)
    {
        (_outlook, _rules, _ties) = (outlook, outlook.Day.Rules, ties);
        var (model, fresh) = (outlook.Network.Model, at.AddMinutes(-_rules.TelemetryStaleMinutes));
        Zones = [.. model.Zones.Select(zone =>
            PointOf(ReadingKind.ZoneLoad, zone.Name, measured.ZoneLoads.GetValueOrDefault(zone.Name), fresh, outlook.ForecastMw(zone.Name, at) ?? 0))];
        Outputs = Array.ConvertAll(outlook.Resources, unit => PointOf(
            ReadingKind.Output,
            unit.Resource.Resource,
            measured.Resources.GetValueOrDefault(unit.Resource.Resource) is var (when, reading) ? new(when, reading.Mw) : null,
            fresh,
            ScedUnit.LastMw(unit) ?? 0));
        Closed = measured.Breakers.Where(breaker => breaker.Value.At >= fresh).ToDictionary(breaker => breaker.Key, breaker => breaker.Value.Value);

        // Readings can check one another only if they are of about one instant.
        var times = measured.Flows.Values.Concat(measured.BusLoads.Values).Select(reading => reading.At).Where(when => when >= fresh).ToArray();
        if (times.Length > 0)
        {
            var from = times.Max().AddSeconds(-_rules.SnapshotSeconds);
            NetworkReadAt = fresh = times.Where(when => when >= from).Min();
        }

        if (measured.BusLoads.Count > 0)
        {
            foreach (var (i, bus) in model.Buses.Index().Where(bus => measured.BusLoads.ContainsKey(bus.Item.PnodeId)))
                BusLoads[i] = PointOf(ReadingKind.BusLoad, Text.Of(bus.PnodeId)!, measured.BusLoads[bus.PnodeId], fresh, 0);
        }

        DcFlows = [.. model.DcLines.Select(line => PointOf(ReadingKind.Flow, line.Name, measured.Flows.GetValueOrDefault(line.Name), fresh, 0))];
        if (measured.Flows.Count + BusLoads.Count == 0)
            return;

        var ticketed = (outlook.BranchOutages.ByPeriod(outlook.Network, [at, at.AddTicks(1)])?[0] ?? []).ToHashSet();
        foreach (var (i, branch) in model.Branches.Index())
        {
            var isOut = !Closed.GetValueOrDefault(branch.Name, !ticketed.Contains(i));
            if (isOut)
                BranchesOut.Add(i);
            if (measured.Flows.TryGetValue(branch.Name, out var flow) && PointOf(ReadingKind.Flow, branch.Name, flow, fresh, 0) is var point)
                Flows[i] = isOut && point.IsRead ? point with { Status = ReadingStatus.Unused } : point;
        }
    }

    /// <summary>When the oldest flow or bus load in use was read; null with none, and so with nothing to check outputs and zone loads against.</summary>
    public DateTimeOffset? NetworkReadAt { get; }

    public Point[] Zones { get; }

    public Point[] Outputs { get; }

    public Point[] DcFlows { get; }

    /// <summary>By the index of the bus, for those that have a meter.</summary>
    public SortedDictionary<int, Point> BusLoads { get; } = [];

    /// <summary>By the index of the branch, for those that have a meter.</summary>
    public SortedDictionary<int, Point> Flows { get; } = [];

    /// <summary>The fresh breaker statuses, by branch.</summary>
    public Dictionary<string, bool> Closed { get; }

    private List<int> BranchesOut { get; } = [];

    public EstimationProblem Problem()
    {
        var model = _outlook.Network.Model;
        var metered = BusLoads.Where(bus => bus.Value.IsRead).ToLookup(bus => model.Buses[bus.Key].Zone, bus => bus.Key);
        return new()
        {
            Grid = Grids.Of(_outlook.Network),
            BranchesOut = [.. BranchesOut],
            Units =
            [
                .. _outlook.Resources.Zip(Outputs, (unit, point) => (_outlook.Network.IndexOf(unit.Resource.Bus), Measure(point, point.IsRead || point.Mw != 0 ? unit.Resource.CapacityMw : 0))),
                .. Interchange(),
            ],
            Zones = Array.ConvertAll(Zones, zone => ZoneLoad(zone, metered[zone.Name])),
            DcFlows = [.. model.DcLines.Zip(DcFlows, (line, point) => point.IsRead ? Measure(point, line.LimitMw) : new(0, Sigma(line.LimitMw, 100), IsPseudo: true))],
            Flows = [.. Flows.Where(flow => flow.Value.IsRead).Select(flow => (flow.Key, Measure(flow.Value, flow.Value.Mw)))],
            BadResidual = (double)_rules.BadReadingResidual,
            MostDropped = _rules.MaxBadReadings,
        };
    }

    private static Point PointOf(ReadingKind kind, string name, Measured<decimal>? last, DateTimeOffset fresh, decimal assumedMw) =>
        last?.At >= fresh ? new(kind, name, last, ReadingStatus.Used, last.Value) : new(kind, name, last, last is null ? ReadingStatus.Missing : ReadingStatus.Stale, assumedMw);

    /// <summary>The schedule stands in for a meter at each bus of an interface. Where it steps, the flow may be anywhere in the step.</summary>
    private IEnumerable<(int Bus, Measurement Injection)> Interchange()
    {
        var at = NetworkReadAt!.Value;
        return
            from bus in _ties.BusExportMw(at - OperatingDay.Interval, at).Zip(_ties.BusExportMw(at, at + OperatingDay.Interval)).Index()
            where bus.Item != (0, 0)
            let meanMw = (bus.Item.First + bus.Item.Second) / 2
            select (bus.Index, new Measurement(-meanMw, Sigma((decimal)meanMw, _rules.MeterErrorPercent) + Math.Abs(bus.Item.First - meanMw), IsPseudo: true));
    }

    private ZoneLoad ZoneLoad(Point zone, IEnumerable<int> meteredBuses)
    {
        var node = _outlook.Network.FindZone(zone.Name)!;
        var shares = node.Buses.Zip(node.Weights).ToDictionary();
        return new(Measure(zone, zone.Mw), [.. node.Buses.Union(meteredBuses).Select(bus =>
        {
            // Where there is a meter, the distribution factor serves only to tell which of several meters is wrong.
            var share = shares.GetValueOrDefault(bus);
            return BusLoads.GetValueOrDefault(bus) is { IsRead: true } point
                ? new BusShare(bus, share, Sigma(share > 0 && zone.Mw > 0 ? (decimal)share * zone.Mw : point.Mw, 100), Measure(point, point.Mw))
                : new BusShare(bus, share, Sigma((decimal)share * zone.Mw, _rules.PseudoMeasurementErrorPercent));
        })]);
    }

    private Measurement Measure(Point point, decimal scaleMw) =>
        new((double)point.Mw, Sigma(scaleMw, point.IsRead ? _rules.MeterErrorPercent : _rules.PseudoMeasurementErrorPercent), IsPseudo: !point.IsRead);

    private double Sigma(decimal scaleMw, decimal percent) => (double)Math.Max(_rules.MinMeasurementErrorMw, Math.Abs(scaleMw) * percent / 100);
}
