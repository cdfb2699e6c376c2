using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Reserves;

/// <summary>Instantaneous reserve checks. Manual 12, section 4.1.1.</summary>
internal static class ReserveCheckRules
{
    // One lock for all days, as a request's day is known only after its locks.
    private const string Lock = "reserve-checks";

    public static async Task<Decision> HandleAsync(RequestReserveCheck command, CommandScope scope)
    {
        await scope.Transaction.LockAsync(Lock);
        var today = (await scope.History.ReadAsync(Rulebooks.Stream)).DayOf(scope.Now).Date;
        var (checks, held) = (await scope.History.ReadAsync(ReserveChecks.Stream(today)), await ReservesDispatched.StandingAsync(today, scope.History));
        var faults = new Faults();
        faults.Id("check", command.Check);
        faults.Require(checks.Find(command.Check) is null, FaultCodes.Duplicate, "check", "The day has a check with this id.", value: command.Check);
        var marketMw = held.Where(row => row.SynchronizedMw() > 0).ToDictionary(row => row.Resource, row => row.SynchronizedMw());
        return faults.OrElse(ReserveChecks.Stream(today), new ReserveCheckRequested(today, command.Check, scope.Now, marketMw));
    }

    public static async Task<Decision> HandleAsync(ReportReserveCheck command, CommandScope scope)
    {
        await scope.Transaction.LockAsync(Lock);
        return Decide(command, scope.Actor, await scope.History.ReadAsync(ReserveChecks.Stream(command.OperatingDay)), await scope.History.ReadAsync(Members.Stream));
    }

    public static async Task<Decision> HandleAsync(CloseReserveCheck command, CommandScope scope)
    {
        await scope.Transaction.LockAsync(Lock);
        var history = scope.History;
        var (checks, requirements) = (await history.ReadAsync(ReserveChecks.Stream(command.OperatingDay)), await Requirements.ReadAsync(command.OperatingDay, history));
        return Decide(command, checks, requirements, await history.ReadAsync(Members.Stream), await history.ReadAsync(Network.Stream));
    }

    public static Decision Decide(ReportReserveCheck command, Actor actor, ReserveChecks checks, Members members)
    {
        var faults = new Faults();
        RequireOpen(command.Check, checks, faults);
        faults.Distinct(command.Resources.Select(report => report.Resource), i => $"resources[{i}].resource");
        foreach (var (i, report) in command.Resources.Index())
        {
            if (members.RequireResource(report.Resource, actor, $"resources[{i}].resource", faults) is not { } resource)
                continue;
            (string Field, decimal Mw)[] parts =
            [
                ("regulatingMw", report.RegulatingMw), ("synchronizedMw", report.SynchronizedMw), ("quickStartMw", report.QuickStartMw),
                ("secondaryMw", report.SecondaryMw), ("beyondSecondaryMw", report.BeyondSecondaryMw),
            ];
            Array.ForEach(parts, part => faults.Mw($"resources[{i}].{part.Field}", part.Mw));
            var (totalMw, rangeMw) = (parts.Sum(part => part.Mw), resource.CapacityMw * (resource.Technology is Technology.Storage or Technology.PumpedStorage ? 2 : 1));
            faults.Require(totalMw <= rangeMw, FaultCodes.OutOfRange, $"resources[{i}]", "Its reserves add up to more than it has.", rangeMw, totalMw);
        }

        return faults.OrElse(ReserveChecks.Stream(command.OperatingDay), new ReserveCheckReported(actor.Name, command));
    }

    public static Decision Decide(CloseReserveCheck command, ReserveChecks checks, Requirements requirements, Members members, Network network)
    {
        var faults = new Faults();
        faults.Between("netTieDeviationMw", command.NetTieDeviationMw, -Faults.MostMw, Faults.MostMw);
        if (RequireOpen(command.Check, checks, faults) is not { } check)
            return Decision.Refuse(faults.All);
        var zoneOfBus = requirements.Zones.ByBus(network);
        var zones =
            from required in requirements.At(check.Row.RequestedAt)
            let reports = check.Reports.Values.Select(row => row.Report)
                .Where(report => requirements.Zones.IsWithin(zoneOfBus[network.IndexOf(members.Resources[report.Resource].Bus)], required.ReserveZone))
            select Total(required, [.. reports], required.ReserveZone == ReserveZones.Rto ? command.NetTieDeviationMw : 0);
        return faults.OrElse(ReserveChecks.Stream(command.OperatingDay), new ReserveCheckClosed(command.OperatingDay, command.NetTieDeviationMw, check.Row with { Zones = [.. zones] }));
    }

    private static ReserveCheckZone Total(ReserveRequirementRow required, ReportedReserve[] reports, decimal adjustmentMw)
    {
        var synchronizedMw = reports.Sum(report => report.RegulatingMw + report.SynchronizedMw) + adjustmentMw;
        var primaryMw = synchronizedMw + reports.Sum(report => report.QuickStartMw);
        var isDeficient = synchronizedMw < required.SynchronizedMw || primaryMw < required.PrimaryMw;
        return new(required.ReserveZone, synchronizedMw, required.SynchronizedMw, primaryMw, required.PrimaryMw, primaryMw + reports.Sum(report => report.SecondaryMw), isDeficient);
    }

    private static ReserveCheck? RequireOpen(string id, ReserveChecks checks, Faults faults)
    {
        var check = checks.Find(id);
        return faults.Require(check is not null, FaultCodes.NotFound, "check", "The day has no such check.", value: id)
            && faults.Require(check!.IsOpen, FaultCodes.WrongState, "check", "It has closed.", value: id)
                ? check
                : null;
    }
}
