using MarketOps.Market.DayAhead;
using MarketOps.Market.Metering;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

/// <summary>Adds up what one participant injected and withdrew at each node in a day.</summary>
internal sealed class PositionBook(string participant, OperatingDay day)
{
    private readonly SortedDictionary<long, Entry> _nodes = [];

    public string Participant => participant;

    /// <summary>Real-time load by hour, as the sum of its intervals' MW.</summary>
    public decimal[] LoadWeight { get; } = new decimal[day.HourCount];

    public NodePosition[] Positions => [.. _nodes.Select(node => new NodePosition(node.Key, node.Value.DayAheadMw, node.Value.RealTimeMw, [.. node.Value.Estimated]))];

    public void AddAward(Award award)
    {
        foreach (var (hour, mw) in award.Mw.Index())
            At(award.PnodeId).DayAheadMw[hour] += award.Kind == AwardKind.Generation ? mw : -mw;
    }

    /// <summary>Both legs are at the source. A day-ahead bilateral holds in real time too, so it causes no deviation.</summary>
    public void AddBilateral(ReportBilateral terms)
    {
        var entry = At(terms.SourcePnodeId);
        foreach (var (beginning, mw) in terms.Hours)
        {
            var (hour, injection) = (day.HourOf(beginning), terms.Buyer == participant ? mw : -mw);
            if (terms.Market == MarketKind.DayAhead)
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

    /// <summary>Where a zone has no reading at all in an interval, the load bought there day-ahead stands in for it.</summary>
    public void AddLoad(Meters meters, IEnumerable<Award> demand, Network network)
    {
        var bought = demand.ToDictionary(award => award.PnodeId, award => award.Mw);
        var metersInZone = meters.Loads.ToLookup(meter => network.Find(meter.Key)!.Row.Zone, meter => meter.Value);
        foreach (var node in meters.Loads.Keys.Union(bought.Keys))
        {
            var readings = meters.Loads.GetValueOrDefault(node);
            for (var interval = 0; interval < day.IntervalCount; interval++)
            {
                // Load may be bought at a zone and metered at its buses, or the other way round.
                if (readings is null && metersInZone[network.Find(node)!.Row.Zone].Any(other => other[interval] is not null))
                    continue;

                var hour = interval / OperatingDay.IntervalsPerHour;
                var mw = readings?[interval]?.Mw ?? bought.GetValueOrDefault(node)?[hour] ?? NearestReading(readings!, interval);
                At(node).AddRealTime(interval, -mw, estimated: readings?[interval] is null);
                LoadWeight[hour] += mw;
            }
        }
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
