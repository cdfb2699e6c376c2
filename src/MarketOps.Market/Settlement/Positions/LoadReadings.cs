using MarketOps.Market.Forecasts;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

/// <summary>Turns load meters into real-time load, and estimates what they leave out.</summary>
/// <param name="recent">The days before, the latest first.</param>
internal sealed class LoadReadings(OperatingDay day, Network network, MeterData meters, LoadForecast forecast, Stored<LoadMeasured>[] recent)
{
    private const int DaysLookedBack = 7;

    /// <summary>No reading or estimate is believed beyond this many times what the zone would suggest.</summary>
    private const decimal MostRatio = 2;

    public static async Task<LoadReadings> ReadAsync(OperatingDay day, Network network, MeterData meters, History history) => new(
        day,
        network,
        meters,
        await history.ReadAsync(LoadForecast.Stream(day.Date)),
        await history.ScanStoredAsync<LoadMeasured>(Enumerable.Range(1, DaysLookedBack).Select(back => LoadMeasured.Stream(day.Date.AddDays(-back)))));

    public void AddTo(PositionBook book, RegisterParticipant profile)
    {
        var readings = meters.LoadsOf(book.Participant);
        var bought = book.Awards.Where(award => award.Kind == AwardKind.Demand).ToDictionary(award => award.PnodeId, award => award.Mw);
        var nodes = readings.Keys.Union(bought.Keys).Order().ToLookup(node => network.Find(node)!.Row.Zone!);
        foreach (var zone in nodes)
            AddZone(book, zone.Key, [.. zone], readings, bought);
        foreach (var zone in profile.LoadZones.Where(zone => !nodes.Contains(zone)))
            AddSilentZone(book, zone);
    }

    private static Fact NearestReading(Fact?[] readings, int interval) =>
        readings.Index().Where(reading => reading.Item is not null).OrderBy(reading => Math.Abs(reading.Index - interval)).FirstOrDefault().Item ?? default;

    /// <summary>
    /// Load may be bought at a zone and metered at its buses, or the other way round. So a purchase at a node with no meter stands in
    /// for a reading only while no meter that could hold its load has one, and then those meters are not estimated as well.
    /// </summary>
    private void AddZone(PositionBook book, string zone, long[] nodes, Dictionary<long, Fact?[]> readings, Dictionary<long, decimal[]> bought)
    {
        var zoneNode = network.FindZone(zone)!.Row.PnodeId;
        var metered = Array.FindAll(nodes, readings.ContainsKey);
        var holders = nodes.Except(metered).ToDictionary(node => node, node => Array.FindAll(metered, meter => CouldHold(meter, node)));
        foreach (var node in nodes)
        {
            for (var interval = 0; interval < day.IntervalCount; interval++)
            {
                if (ValueAt(node, interval) is { } value)
                    book.AddLoad(node, zone, interval, value);
            }
        }

        MeterValue? ValueAt(long node, int interval)
        {
            if (!readings.TryGetValue(node, out var own))
                return StandsIn(node, interval) ? Purchase(node, interval) : null;
            if (own[interval] is { } reading)
                return new(reading, ZoneLoad(zone, interval)?.Value is > 0 and var zoneMw && reading.Value > MostRatio * zoneMw ? MeterDoubt.AboveZoneLoad : null);
            return bought.ContainsKey(node) ? Purchase(node, interval)
                : holders.Keys.Any(other => StandsIn(other, interval) && Purchase(other, interval).Mw.Value > 0) ? new(0, MeterDoubt.EstimatedFromPurchase)
                : new(NearestReading(own, interval), MeterDoubt.EstimatedFromNearestReading);
        }

        bool StandsIn(long node, int interval) => !Array.Exists(holders[node], meter => readings[meter][interval] is not null);

        MeterValue Purchase(long node, int interval)
        {
            var mw = bought[node][interval / OperatingDay.IntervalsPerHour];
            return meters.ZoneTelemetry(zone, interval) is { } measured && Forecast(zone, interval) is > 0 and var expectedMw
                ? new(new(Math.Round(mw * Math.Min(measured.Value / expectedMw, MostRatio), 3), measured.Event), MeterDoubt.EstimatedFromPurchase)
                : new(new(mw, book.AwardEvent), MeterDoubt.EstimatedFromPurchase);
        }

        // A node that has a purchase of its own does not meter the purchase at a node apart from it.
        bool CouldHold(long meter, long node) =>
            meter == zoneNode || node == zoneNode || !bought.ContainsKey(meter) || network.Find(meter)!.Buses.AsSpan().ContainsAny(network.Find(node)!.Buses);
    }

    /// <summary>A server that metered load in a zone lately, and has neither bid nor read it today, is taken to have kept its share.</summary>
    private void AddSilentZone(PositionBook book, string zone)
    {
        var share = recent.SelectMany(measured => measured.Event.Zones).Where(measured => measured.Zone == zone).SelectMany(measured => measured.Shares)
            .FirstOrDefault(known => known.Participant == book.Participant)?.Share;
        for (var interval = 0; share is not null && interval < day.IntervalCount; interval++)
        {
            if (ZoneLoad(zone, interval) is { } load)
                book.AddLoad(network.FindZone(zone)!.Row.PnodeId, zone, interval, new(load with { Value = Math.Round(share.Value * load.Value, 3) }, MeterDoubt.EstimatedFromLoadShare));
        }
    }

    private decimal? Forecast(string zone, int interval) => forecast.Zones.FirstOrDefault(known => known.Zone == zone)?.HourlyMw[interval / OperatingDay.IntervalsPerHour];

    private Fact? ZoneLoad(string zone, int interval) => meters.ZoneTelemetry(zone, interval) ?? (Forecast(zone, interval) is { } mw ? new Fact(mw) : (Fact?)null);
}
