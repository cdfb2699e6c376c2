using MarketOps.Market.Calendar;
using MarketOps.Market.Registry;

namespace MarketOps.Market.Bilaterals;

/// <summary>Manual 11, section 2.3.4A. A day-ahead bilateral closes with that market, a real-time one with the meters.</summary>
internal static class BilateralRules
{
    public static async Task<Decision> HandleAsync(ReportBilateral command, CommandScope scope)
    {
        var stream = Bilateral.Stream(command.OperatingDay, scope.Actor.Name, command.Bilateral);
        var gate = await Gate.EnterAsync(command.OperatingDay, scope, stream);
        var history = scope.History;
        return Decide(command, scope.Actor, await history.ReadAsync(stream), await history.ReadAsync(Members.Stream), await history.ReadAsync(Network.Stream), gate);
    }

    // The reporter writes only the first event and the other side only the second, so the stream needs no lock of its own.
    public static async Task<Decision> HandleAsync(ConfirmBilateral command, CommandScope scope)
    {
        var stream = Bilateral.Stream(command.OperatingDay, command.ReportedBy, command.Bilateral);
        var gate = await Gate.EnterAsync(command.OperatingDay, scope, stream);
        return Decide(command, scope.Actor, await scope.History.ReadAsync(stream), gate);
    }

    public static Decision Decide(ReportBilateral command, Actor actor, Bilateral standing, Members members, Network network, Gate gate)
    {
        var faults = new Faults();
        faults.Require(actor.Name == command.Seller || actor.Name == command.Buyer, FaultCodes.Forbidden, "seller", "You must be the seller or the buyer.");
        gate.Require(faults, "operatingDay", WindowOf(command));
        faults.Id("bilateral", command.Bilateral);
        faults.Require(standing.Row is null, FaultCodes.Duplicate, "bilateral", "You reported one of this name for the day.", value: command.Bilateral);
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

    public static Decision Decide(ConfirmBilateral command, Actor actor, Bilateral standing, Gate gate)
    {
        // To a third party, a bilateral does not exist.
        if (standing.Row is not { } row || (row.Terms.Seller != actor.Name && row.Terms.Buyer != actor.Name))
            return Decision.Refuse([new(FaultCodes.NotFound, "bilateral", "You are party to no such bilateral.", Value: Text.Of(command.Bilateral))]);
        var faults = new Faults();
        faults.Require(row.ReportedBy != actor.Name, FaultCodes.Forbidden, "reportedBy", "The other side must confirm it.");
        faults.Require(row.Status == BilateralStatus.Reported, FaultCodes.WrongState, "bilateral", "It is confirmed already.");
        gate.Require(faults, "operatingDay", WindowOf(row.Terms));
        return faults.OrElse(Bilateral.Stream(command.OperatingDay, row.ReportedBy, command.Bilateral), new BilateralConfirmed(command.OperatingDay, actor.Name));
    }

    private static Window WindowOf(ReportBilateral terms) => terms.Market == MarketKind.DayAhead ? Window.DayAhead : Window.Settlement;
}
