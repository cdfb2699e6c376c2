using MarketOps.Market.Registry;

namespace MarketOps.Market.Metering;

internal static class ReportTelemetryRule
{
    /// <summary>How far a sender's clock may be ahead of the market's.</summary>
    public static readonly TimeSpan ClockSkew = TimeSpan.FromMinutes(1);

    public static async Task<Decision> HandleAsync(ReportTelemetry command, CommandScope scope)
    {
        if (scope.Actor.Role == Role.Operator)
            await scope.Transaction.LockAsync(Telemetry.Stream(command.At, null).Key);
        await scope.History.PrefetchAsync(Members.Stream, Network.Stream);
        return Decide(command, scope.Actor, await scope.History.ReadAsync(Members.Stream), await scope.History.ReadAsync(Network.Stream), scope.Now);
    }

    public static Decision Decide(ReportTelemetry command, Actor actor, Members members, Network network, DateTimeOffset now)
    {
        var faults = new Faults();
        faults.Require(actor.Role == Role.Operator || command.Zones.Count == 0, FaultCodes.Forbidden, "zones", "Only the operator reports a zone's load.");
        faults.Require(command.At <= now + ClockSkew, FaultCodes.BadPeriod, "at", "It is in the future.", now, command.At);
        faults.Distinct(command.Resources.Select(reading => reading.Resource), i => $"resources[{i}].resource");
        foreach (var (i, reading) in command.Resources.Index())
        {
            if (members.RequireResource(reading.Resource, actor, $"resources[{i}].resource", faults) is not { } resource)
                continue;
            Plausible.Output(reading.Mw, resource, $"resources[{i}].mw", faults);
            faults.Mw($"resources[{i}].availableMw", reading.AvailableMw ?? 0);
        }

        faults.Distinct(command.Zones.Select(reading => reading.Zone), i => $"zones[{i}].zone");
        foreach (var (i, reading) in command.Zones.Index())
        {
            network.RequireZone(reading.Zone, $"zones[{i}].zone", faults);
            faults.Mw($"zones[{i}].loadMw", reading.LoadMw);
        }

        var stream = Telemetry.Stream(command.At, actor.Role == Role.Operator ? null : actor.Name);
        return faults.OrElse(stream, new TelemetryReported(command.At, command.Resources, command.Zones));
    }
}

internal static class Plausible
{
    /// <summary>Leaves room for station load and for overshoot, and catches kW sent as MW.</summary>
    public static void Output(decimal mw, RegisterResource resource, string field, Faults faults) =>
        faults.Between(field, mw, -resource.CapacityMw - 1, (1.5m * resource.CapacityMw) + 1);
}
