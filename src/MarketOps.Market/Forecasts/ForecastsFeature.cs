using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Forecasts;

internal sealed class ForecastsFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Command<SubmitLoadForecast>(HandleAsync, Role.Operator);
        catalog.Query<LoadForecastsQuery, LoadForecastRow>(async (query, scope) =>
        {
            var day = (await scope.History.ReadAsync(Rulebooks.Stream)).Day(query.Day);
            var forecast = await scope.History.ReadAsync(LoadForecast.Stream(query.Day));
            return scope.Page(
                from hour in day.Hours.Index()
                from zone in forecast.Zones
                select new LoadForecastRow(hour.Item, zone.Zone, zone.HourlyMw[hour.Index]));
        });
    }

    public static Decision Decide(SubmitLoadForecast command, LoadForecast standing, OperatingDay day, Network network, DateTimeOffset now)
    {
        var faults = new Faults();
        faults.Require(network.Nodes.Length > 0, FaultCodes.WrongState, "", "Load the network first.");
        faults.Require(now < day.End, FaultCodes.GateClosed, "operatingDay", "The day is over.", day.End, now);
        faults.Revision(command.Revision, standing.Revision);
        faults.Distinct(command.Zones.Select(zone => zone.Zone), i => $"zones[{i}].zone");
        foreach (var missing in network.Model.Zones.Select(zone => zone.Name).Except(command.Zones.Select(zone => zone.Zone)))
            faults.Add(FaultCodes.MissingField, "zones", $"The zone {missing} has no forecast.");
        foreach (var (i, zone) in command.Zones.Index())
        {
            network.RequireZone(zone.Zone, $"zones[{i}].zone", faults);
            faults.Require(zone.HourlyMw.Count == day.HourCount, FaultCodes.BadPeriod, $"zones[{i}].hourlyMw", $"The day has {day.HourCount} hours.", day.HourCount, zone.HourlyMw.Count);
            foreach (var (hour, mw) in zone.HourlyMw.Index())
                faults.Mw($"zones[{i}].hourlyMw[{hour}]", mw);
        }

        return faults.OrElse(LoadForecast.Stream(day.Date), new LoadForecastSubmitted(day.Date, command.Revision, command.Zones));
    }

    private static async Task<Decision> HandleAsync(SubmitLoadForecast command, CommandScope scope)
    {
        var standing = await scope.Transaction.ReadLockedAsync(LoadForecast.Stream(command.OperatingDay));
        var rulebooks = await scope.History.ReadAsync(Rulebooks.Stream);

        // Until the time zone is fixed, nobody knows how many hours the day has.
        return rulebooks.Versions.IsEmpty
            ? Decision.Refuse([new(FaultCodes.WrongState, "", "Adopt a rulebook or open the market first.")])
            : Decide(command, standing, rulebooks.Day(command.OperatingDay), await scope.History.ReadAsync(Network.Stream), scope.Now);
    }
}
