using MarketOps.Market.Calendar;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Bilaterals;

/// <summary>What becomes of a reported bilateral, of any kind. Its terms never change: it is ended and reported again.</summary>
internal static class BilateralRules
{
    public static async Task<Decision> HandleAsync(IBilateralStep command, CommandScope scope)
    {
        var stream = Bilateral.Stream(command.OperatingDay, command.ReportedBy, command.Bilateral);
        await scope.Transaction.LockAsync(stream.Key);
        var gate = await Gate.EnterAsync(command.OperatingDay, scope, stream);
        return Decide(command, scope.Actor, await scope.History.ReadAsync(stream), gate);
    }

    public static Decision Decide(IBilateralStep command, Actor actor, Bilateral standing, Gate gate)
    {
        // To a third party, a bilateral does not exist.
        if (standing.Seller != actor.Name && standing.Buyer != actor.Name)
            return Decision.Refuse([new(FaultCodes.NotFound, "bilateral", "You are party to no such bilateral.", Value: Text.Of(command.Bilateral))]);

        var faults = new Faults();
        var (day, stream) = (command.OperatingDay, Bilateral.Stream(command.OperatingDay, command.ReportedBy, command.Bilateral));
        var needed = command is EndBilateral ? BilateralStatus.Confirmed : BilateralStatus.Reported;
        faults.Require(standing.Decided == needed, FaultCodes.WrongState, "bilateral", $"It is {Text.Of(standing.StatusAt(gate))}.", needed, command.Bilateral);
        if (standing.Energy is { } energy)
            gate.Require(faults, "operatingDay", Bilateral.WindowOf(energy));

        if (command is EndBilateral)
        {
            var hour = CurrentHour(gate);
            var end = standing.Ancillary?.Terms.End ?? standing.Energy!.Hours.Max(last => last.HourBeginning) + OperatingDay.Hour;
            faults.Require(hour < end, FaultCodes.WrongState, "bilateral", "Its last hour has passed.", end, gate.Now);
            return faults.OrElse(stream, new BilateralEnded(day, actor.Name, hour));
        }

        if (standing.Ancillary is { ConfirmBy: var deadline })
            faults.Require(gate.Now < deadline, FaultCodes.GateClosed, "operatingDay", "The time to confirm it has passed.", deadline, gate.Now);
        var withdraws = command is WithdrawBilateral;
        faults.Require(withdraws == (standing.ReportedBy == actor.Name), FaultCodes.Forbidden, "reportedBy", withdraws ? "Only its reporter can withdraw it." : "The other side must answer it.");
        return faults.OrElse(stream, command switch
        {
            ConfirmBilateral => new BilateralConfirmed(day, actor.Name),
            RejectBilateral reject => new BilateralRejected(day, actor.Name, reject.Reason),
            _ => new BilateralWithdrawn(day),
        });
    }

    private static DateTimeOffset CurrentHour(Gate gate) => gate.Day.HourStart((int)Math.Floor((gate.Now - gate.Day.Start) / OperatingDay.Hour));
}
