using MarketOps.Market.Forecasts;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

/// <summary>Each participant's real-time load, by hour and by the smallest reserve zone that holds it.</summary>
/// <param name="byAccount">By zone and hour, the sum of the intervals' MW.</param>
internal sealed class ReserveZoneLoads(ReserveZones zones, Dictionary<string, Dictionary<string, decimal[]>> byAccount)
{
    /// <summary>As they were defined at the day's last dispatch, so that a later definition does not change a resettlement.</summary>
    public ReserveZones Zones => zones;

    public static async Task<ReserveZoneLoads> ReadAsync(DayRecord record, ReserveDay reserves)
    {
        var zones = (await record.History.ScanStoredAsync<ReserveZoneDefined>([ReserveZones.Stream]))
            .Where(defined => defined.Sequence < reserves.LastEvent).Aggregate(ReserveZones.Empty, (known, defined) => known.Evolve(defined.Event));
        var network = zones.SubZones.IsEmpty ? record.Network : await Distribution.NetworkAsync(record.Day.Date, record.History);
        var zoneOfBus = zones.ByBus(network);
        var parts = record.Books.Values.SelectMany(book => book.Loads).Select(load => load.PnodeId).Distinct().ToDictionary(id => id, id => PartsOf(network.Find(id)!, zoneOfBus));
        return new(zones, record.Books.Values.ToDictionary(book => book.Participant, book => ByZone(book, parts, record.Day)));
    }

    /// <summary>The MWh of each participant that has load in some zones.</summary>
    public (string Account, Fact Mwh)[] Shares(int hour, Func<string, bool> counts) =>
        [.. byAccount.Keys.Select(account => (account, Mwh: new Fact(Mwh(account, hour, counts)))).Where(share => share.Mwh.Value > 0)];

    /// <summary>The same for a zone with its sub-zones, or for the whole market if that zone has no load.</summary>
    public (string Account, Fact Mwh)[] SharesWithin(int hour, string outer) =>
        Shares(hour, zone => zones.IsWithin(zone, outer)) is [_, ..] shares ? shares : Shares(hour, _ => true);

    public decimal Mwh(string account, int hour, Func<string, bool> counts) =>
        ServicePeriod.Round(byAccount[account].Where(zone => counts(zone.Key)).Sum(zone => zone.Value[hour]) / OperatingDay.IntervalsPerHour);

    // Load that is metered at a zone or an aggregate lies at its buses, by their weights.
    private static (string Zone, decimal Part)[] PartsOf(PricingNode node, string[] zoneOfBus) =>
        [.. node.Buses.Zip(node.Weights).GroupBy(bus => zoneOfBus[bus.First], (zone, buses) => (zone, (decimal)(buses.Sum(bus => bus.Second) / node.Weights.Sum())))];

    private static Dictionary<string, decimal[]> ByZone(PositionBook book, Dictionary<long, (string Zone, decimal Part)[]> parts, OperatingDay day) =>
        book.Loads.SelectMany(load => parts[load.PnodeId], (load, place) => (place.Zone, place.Part, load.Settled)).GroupBy(load => load.Zone).ToDictionary(
            zone => zone.Key, zone => Enumerable.Range(0, day.HourCount).Select(hour => zone.Sum(load => load.Part * load.Settled[hour])).ToArray());
}
