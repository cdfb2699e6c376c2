using MarketOps.Market.Calendar;
using MarketOps.Market.Registry;

namespace MarketOps.Market.Forecasts;

/// <summary>Manual 11, section 2.3.2.4.</summary>
internal static class DistributionRules
{
    public static Task<Decision> HandleAsync(SubmitDistributionForecast command, CommandScope scope) => HandleAsync(command, command.OperatingDay, scope, Decide);

    public static Task<Decision> HandleAsync(SubmitBusDistribution command, CommandScope scope) => HandleAsync(command, command.OperatingDay, scope, Decide);

    public static Decision Decide(SubmitDistributionForecast command, Actor actor, Distribution standing, Members members, Network network, Gate gate)
    {
        var faults = new Faults();
        var day = gate.Day;
        gate.Require(faults, "operatingDay", Window.DayAhead, Window.Rebid);
        if (network.RequireZone(command.Zone, "zone", faults) && RequireDistributor(command.Zone, actor, members, "zone", faults))
            faults.Revision(command.Revision, standing.Forecasts.GetValueOrDefault(command.Zone)?.Revision ?? 0);
        faults.Require(command.HourlyMw.Count == day.HourCount, FaultCodes.BadPeriod, "hourlyMw", $"The day has {day.HourCount} hours.", day.HourCount, command.HourlyMw.Count);
        foreach (var (hour, mw) in command.HourlyMw.Index())
            faults.Mw($"hourlyMw[{hour}]", mw);
        return faults.OrElse(Distribution.Stream(day.Date), new DistributionForecastSubmitted(day.Date, actor.Name, command.Zone, command.Revision, command.HourlyMw));
    }

    public static Decision Decide(SubmitBusDistribution command, Actor actor, Distribution standing, Members members, Network network, Gate gate)
    {
        var faults = new Faults();
        var day = gate.Day;
        if (gate.Require(faults, "operatingDay", Window.DayAhead) is not null)
        {
            var opening = day.At(-Distribution.DefaultAgeDays, LoadMeasured.DistributionTime);
            faults.Require(gate.Now >= opening, FaultCodes.GateNotOpen, "operatingDay", "A distribution is taken from 08:00 a week before its day.", opening, gate.Now);
        }

        if (network.Require(command.PnodeId, "pnodeId", faults) is { } node
            && faults.Require(node.Row.Type is PnodeType.Zone or PnodeType.Aggregate, FaultCodes.IneligibleLocation, "pnodeId", "It must be a zone or an aggregate.", value: command.PnodeId)
            && RequireDistributor(node.Row.Zone!, actor, members, "pnodeId", faults))
        {
            faults.Revision(command.Revision, standing.Buses.GetValueOrDefault(command.PnodeId)?.Revision ?? 0);
            if (command.Buses.Count > 0)
                BusWeights.Check(command.Buses, "buses", bus => network.Holds(node, bus), $"{node.Row.Name} has no such bus.", faults);
        }

        return faults.OrElse(Distribution.Stream(day.Date), new BusDistributionSubmitted(day.Date, actor.Name, command.PnodeId, command.Revision, command.Buses));
    }

    private static async Task<Decision> HandleAsync<TCommand>(
        TCommand command, DateOnly date, CommandScope scope, Func<TCommand, Actor, Distribution, Members, Network, Gate, Decision> decide)
    {
        var standing = await scope.Transaction.ReadLockedAsync(Distribution.Stream(date));
        var gate = await Gate.EnterAsync(date, scope);
        return decide(command, scope.Actor, standing, await scope.History.ReadAsync(Members.Stream), await scope.History.ReadAsync(Network.Stream), gate);
    }

    private static bool RequireDistributor(string zone, Actor actor, Members members, string field, Faults faults) => faults.Require(
        members.Participants.GetValueOrDefault(actor.Name)?.DistributionZones.Contains(zone) ?? false,
        FaultCodes.Forbidden, field, "You are not the zone's distribution company.", value: zone);
}
