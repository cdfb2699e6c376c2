using MarketOps.Market.Calendar;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Bilaterals;

/// <summary>Reporting a bilateral. Manual 11, sections 2.3.4A (energy), 3.2.3 (regulation) and 4.2.5 (synchronized reserve).</summary>
/// <remarks>Nobody else writes to a bilateral's stream before its reporter has, so reporting needs no lock on it.</remarks>
internal static class ReportRules
{
    public static async Task<Decision> HandleAsync(ReportBilateral command, CommandScope scope)
    {
        var stream = Bilateral.Stream(command.OperatingDay, scope.Actor.Name, command.Bilateral);
        var gate = await Gate.EnterAsync(command.OperatingDay, scope, stream);
        var history = scope.History;
        return Decide(command, scope.Actor, await history.ReadAsync(stream), await history.ReadAsync(Members.Stream), await history.ReadAsync(Network.Stream), gate);
    }

    public static async Task<Decision> HandleAsync(ReportAncillaryBilateral command, CommandScope scope)
    {
        var stream = Bilateral.Stream(command.OperatingDay, scope.Actor.Name, command.Bilateral);
        var gate = await Gate.EnterAsync(command.OperatingDay, scope, stream, ReserveZones.Stream);
        var history = scope.History;
        return Decide(command, scope.Actor, await history.ReadAsync(stream), await history.ReadAsync(Members.Stream), await history.ReadAsync(ReserveZones.Stream), gate);
    }

    public static Decision Decide(ReportBilateral command, Actor actor, Bilateral standing, Members members, Network network, Gate gate)
    {
        var faults = new Faults();
        faults.Require(actor.Name == command.Seller || actor.Name == command.Buyer, FaultCodes.Forbidden, "seller", "You must be the seller or the buyer.");
        gate.Require(faults, "operatingDay", Bilateral.WindowOf(command));
        RequireNew(command.Bilateral, standing, faults);
        members.RequireParticipant(command.Seller, "seller", faults);
        members.RequireParticipant(command.Buyer, "buyer", faults);
        faults.Require(command.Seller != command.Buyer, FaultCodes.Duplicate, "buyer", "The buyer cannot be the seller.", value: command.Buyer);
        network.Require(command.SourcePnodeId, "sourcePnodeId", faults);
        network.Require(command.SinkPnodeId, "sinkPnodeId", faults);
        faults.Require(command.Hours.Count > 0, FaultCodes.MissingField, "hours", "A bilateral needs an hour.");
        gate.Day.RequireHours(command.Hours.Select(hour => hour.HourBeginning), "hours", faults);
        foreach (var (i, hour) in command.Hours.Index())
            faults.Mw($"hours[{i}].mw", hour.Mw);
        return faults.OrElse(Bilateral.Stream(command.OperatingDay, actor.Name, command.Bilateral), new BilateralReported(actor.Name, command));
    }

    public static Decision Decide(ReportAncillaryBilateral command, Actor actor, Bilateral standing, Members members, ReserveZones zones, Gate gate)
    {
        var faults = new Faults();
        var day = gate.Day;
        var confirmBy = day.At(1, day.Rules.AncillaryBilateralClose);
        faults.Require(gate.Operates, FaultCodes.GateNotOpen, "operatingDay", $"The market does not operate on {day.Date.Iso()}.", value: day.Date);
        faults.Require(gate.Now < confirmBy, FaultCodes.GateClosed, "operatingDay", "The time to report it has passed.", confirmBy, gate.Now);
        RequireNew(command.Bilateral, standing, faults);
        members.RequireParticipant(command.Seller, "seller", faults);
        faults.Require(command.Seller != actor.Name, FaultCodes.Duplicate, "seller", "The buyer reports it, and cannot be the seller.", value: command.Seller);
        CheckSpan(command, day, faults);
        CheckAmount(command, zones, faults);
        return faults.OrElse(Bilateral.Stream(day.Date, actor.Name, command.Bilateral), new AncillaryBilateralReported(actor.Name, confirmBy, command));
    }

    private static void RequireNew(string name, Bilateral standing, Faults faults)
    {
        faults.Id("bilateral", name);
        faults.Require(standing.ReportedBy is null, FaultCodes.Duplicate, "bilateral", "You reported one of this name for the day.", value: name);
    }

    private static void CheckSpan(ReportAncillaryBilateral command, OperatingDay day, Faults faults)
    {
        var latest = day.At(day.Rules.MaxAncillaryBilateralDays, TimeOnly.MinValue);
        faults.Require(day.Hours.Contains(command.Start), FaultCodes.BadPeriod, "start", $"It must begin an hour of {day.Date.Iso()}.", value: command.Start);
        faults.Require(command.End == day.HourStart(day.HourOf(command.End)), FaultCodes.BadPeriod, "end", "It must end an hour.", value: command.End);
        faults.Require(command.End > command.Start, FaultCodes.LimitsOutOfOrder, "end", "It must be after the start.", command.Start, command.End);
        faults.Require(command.End <= latest, FaultCodes.OutOfRange, "end", $"It may span {day.Rules.MaxAncillaryBilateralDays} days.", latest, command.End);
    }

    private static void CheckAmount(ReportAncillaryBilateral command, ReserveZones zones, Faults faults)
    {
        if (command.Mw is { } mw)
            faults.Between("mw", mw, 0.001m, Faults.MostMw);
        if (command.Percent is { } percent)
            faults.Between("percent", percent, 0.001m, 100);
        if (command.Service == AncillaryService.Regulation)
        {
            faults.Require(command is { Mw: not null, Percent: null }, FaultCodes.BadBilateralTerms, "mw", "Regulation is traded in MW only.");
            faults.Require(command.ReserveZone is null, FaultCodes.BadBilateralTerms, "reserveZone", "Regulation has no zone.", value: command.ReserveZone);
            return;
        }

        faults.Require(command.Mw.HasValue != command.Percent.HasValue, FaultCodes.BadBilateralTerms, "mw", "Give either MW or a percentage.");
        if (command.Service == AncillaryService.SchedulingReserve)
            faults.Require(command.ReserveZone is null, FaultCodes.BadBilateralTerms, "reserveZone", "Scheduling reserve has no zone.", value: command.ReserveZone);
        else
            zones.Require(command.ReserveZone, "reserveZone", faults, FaultCodes.BadBilateralTerms);
    }
}
