using MarketOps.Market.DayAhead;
using MarketOps.Market.Metering;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

/// <summary>Adds up what one participant injected and withdrew at each node in a day.</summary>
internal sealed class PositionBook(string participant, OperatingDay day)
{
    private readonly SortedDictionary<long, Entry> _nodes = [];
    private readonly SortedDictionary<long, NodeLoad> _loads = [];

    public string Participant => participant;

    /// <summary>Real-time load by hour, as the sum of its intervals' MW.</summary>
    public decimal[] LoadWeight { get; } = new decimal[day.HourCount];

    public IEnumerable<NodeLoad> Loads => _loads.Values;

    public NodePosition[] Positions => [.. _nodes.Select(node => new NodePosition(node.Key, node.Value.DayAheadMw, node.Value.RealTimeMw, [.. node.Value.Estimated]))];

    public void AddAward(Award award)
    {
        // A trader may bid at thousands of nodes, and has a position only where something cleared.
        if (award.Kind is not (AwardKind.Generation or AwardKind.Demand) && Array.TrueForAll(award.Mw, mw => mw == 0))
            return;
        foreach (var (hour, mw) in award.Mw.Index())
        {
            At(award.PnodeId).DayAheadMw[hour] += award.Kind is AwardKind.Demand or AwardKind.Decrement ? -mw : mw;
            if (award.SinkPnodeId is { } sink)
                At(sink).DayAheadMw[hour] -= mw;
        }
    }

    /// <summary>Load response is not dispatched in real time, so a reduction counts up to its award. The rest of the award is bought back.</summary>
    public void AddReductions(Award award, IEnumerable<HourlyMw> reductions)
    {
        foreach (var (beginning, reportedMw) in reductions)
        {
            var hour = day.HourOf(beginning);
            var mw = Math.Min(reportedMw, award.Mw[hour]);
            for (var i = 0; mw > 0 && i < OperatingDay.IntervalsPerHour; i++)
                At(award.PnodeId).RealTimeMw[(hour * OperatingDay.IntervalsPerHour) + i] += mw;
        }
    }

    /// <summary>Both legs are at the source. A day-ahead bilateral holds in real time too, so it causes no deviation.</summary>
    /// <remarks>In an hour with no day-ahead prices it settles in real time.</remarks>
    public void AddBilateral(ReportBilateral terms, PriceSeries dayAhead)
    {
        var entry = At(terms.SourcePnodeId);
        foreach (var (beginning, mw) in terms.Hours)
        {
            var (hour, injection) = (day.HourOf(beginning), terms.Buyer == participant ? mw : -mw);
            if (terms.Market == MarketKind.DayAhead && dayAhead.Has(hour))
                entry.DayAheadMw[hour] += injection;
            for (var i = 0; i < OperatingDay.IntervalsPerHour; i++)
                entry.RealTimeMw[(hour * OperatingDay.IntervalsPerHour) + i] += injection;
        }
    }

    public void AddOutput(RegisterResource resource, Reading?[]? readings, Func<int, decimal> estimate)
    {
        for (var interval = 0; interval < day.IntervalCount; interval++)
            At(resource.Bus).AddRealTime(interval, readings?[interval]?.Mw ?? estimate(interval), estimated: readings?[interval] is null);
    }

    /// <summary>
    /// Load may be bought at a zone and metered at its buses, or the other way round. So a purchase at a node with no meter stands in
    /// for a reading only while no meter that could hold its load has one, and then those meters are not estimated as well.
    /// </summary>
    public void AddLoad(Meters meters, IEnumerable<Award> demand, Network network)
    {
        var bought = demand.ToDictionary(award => award.PnodeId, award => award.Mw);
        foreach (var zone in meters.Loads.Keys.Union(bought.Keys).GroupBy(node => network.Find(node)!.Row.Zone))
        {
            var zoneNode = network.FindZone(zone.Key!)!.Row.PnodeId;
            long[] metered = [.. zone.Where(meters.Loads.ContainsKey)];
            long[] unmetered = [.. zone.Except(metered)];
            for (var interval = 0; interval < day.IntervalCount; interval++)
            {
                var hour = interval / OperatingDay.IntervalsPerHour;
                var standIns = Array.FindAll(unmetered, node => !metered.Any(meter => meters.Loads[meter][interval] is not null && CouldHold(meter, node)));
                foreach (var node in standIns)
                    Withdraw(node, interval, bought[node][hour], estimated: true);
                foreach (var meter in metered)
                {
                    var readings = meters.Loads[meter];
                    var mw = readings[interval]?.Mw ?? bought.GetValueOrDefault(meter)?[hour]
                        ?? (standIns.Any(node => bought[node][hour] > 0) ? 0 : NearestReading(readings, interval));
                    Withdraw(meter, interval, mw, estimated: readings[interval] is null);
                }
            }

            // A node that has a purchase of its own does not meter the purchase at a node apart from it.
            bool CouldHold(long meter, long node) => meter == zoneNode || node == zoneNode || !bought.ContainsKey(meter) || Overlap(meter, node);
        }

        bool Overlap(long one, long other) => network.Find(one)!.Buses.AsSpan().ContainsAny(network.Find(other)!.Buses);
    }

    private void Withdraw(long pnodeId, int interval, decimal mw, bool estimated)
    {
        At(pnodeId).AddRealTime(interval, -mw, estimated);
        var hour = interval / OperatingDay.IntervalsPerHour;
        if (!_loads.TryGetValue(pnodeId, out var load))
            _loads[pnodeId] = load = new(participant, pnodeId, new decimal[day.HourCount], new decimal[day.HourCount]);
        LoadWeight[hour] += mw;
        load.Settled[hour] += mw;
        load.Metered[hour] += estimated ? 0 : mw;
    }

    private static decimal NearestReading(Reading?[] readings, int interval) =>
        readings.Index().Where(reading => reading.Item is not null).OrderBy(reading => Math.Abs(reading.Index - interval)).FirstOrDefault().Item?.Mw ?? 0;

    private Entry At(long pnodeId) =>
        _nodes.TryGetValue(pnodeId, out var entry) ? entry : _nodes[pnodeId] = new(new decimal[day.HourCount], new decimal[day.IntervalCount], []);

    private sealed record Entry(decimal[] DayAheadMw, decimal[] RealTimeMw, SortedSet<int> Estimated)
    {
        public void AddRealTime(int interval, decimal mw, bool estimated)
        {
            RealTimeMw[interval] += mw;
            if (estimated)
                Estimated.Add(interval);
        }
    }
}
