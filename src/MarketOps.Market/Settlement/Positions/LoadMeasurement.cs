using MarketOps.Market.Forecasts;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

/// <summary>Sums up a day's load for the demand bid limits and bus distributions of the days after it.</summary>
internal static class LoadMeasurement
{
    public static LoadMeasured Of(OperatingDay day, IEnumerable<NodeLoad> loads, Network network) =>
        new(day.Date, [.. loads.GroupBy(load => load.Zone).Select(zone => Measure(zone.Key, [.. zone], day, network))]);

    /// <summary>An estimate counts in the zone's load but earns no share: it is the bid itself, which would then raise its own limit.</summary>
    private static MeasuredZone Measure(string zone, NodeLoad[] loads, OperatingDay day, Network network)
    {
        decimal[] total = [.. Enumerable.Range(0, day.HourCount).Select(hour => loads.Sum(load => load.Settled[hour]))];
        var shares =
            from own in loads.GroupBy(load => load.Participant)
            let share = total.Select((all, hour) => all > 0 ? own.Sum(load => load.Metered[hour]) / all : 0).Max()
            where share > 0
            select new MeasuredShare(own.Key, Math.Round(share, 6));

        var morning = day.HourOf(day.At(0, LoadMeasured.DistributionTime));
        var atBuses = Array.FindAll(loads, load => load.Metered[morning] > 0 && network.Find(load.PnodeId)!.Row.Type == PnodeType.Bus);
        BusWeight[] busLoads = atBuses.Sum(load => load.Metered[morning]) < total[morning] ? [] :
            [.. atBuses.GroupBy(load => load.PnodeId).OrderBy(bus => bus.Key).Select(bus => new BusWeight(bus.Key, MeanMw(bus.Sum(load => load.Metered[morning]))))];
        return new(zone, MeanMw(total.Max()), [.. shares], busLoads);
    }

    private static decimal MeanMw(decimal sumOfIntervals) => Math.Round(sumOfIntervals / OperatingDay.IntervalsPerHour, 3);
}
