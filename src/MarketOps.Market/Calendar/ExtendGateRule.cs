namespace MarketOps.Market.Calendar;

internal static class ExtendGateRule
{
    // Under the lock that closing takes, so a gate is either extended or closed.
    public static async Task<Decision> HandleAsync(ExtendGate command, CommandScope scope)
    {
        await scope.Transaction.LockAsync(DayProgress.Stream(command.OperatingDay).Key);
        return Decide(command, await Gate.ReadAsync(command.OperatingDay, scope.History, scope.Now));
    }

    public static Decision Decide(ExtendGate command, Gate gate)
    {
        var faults = new Faults();
        var (date, close, latest) = (command.OperatingDay, gate.Deadlines.Close(command.Window), gate.Deadlines.LatestClose(command.Window));
        if (gate.RequireOperating(faults))
        {
            // Until then a new rulebook could move the day's deadlines.
            faults.Require(gate.Now >= gate.Day.Eve, FaultCodes.GateNotOpen, "operatingDay", "A day's gates can be extended from the day before it.", gate.Day.Eve, gate.Now);
            faults.Require(!gate.HasClosed(command.Window), FaultCodes.GateClosed, "window", "A window that has closed stays closed.", close, gate.Now);
        }

        faults.Require(command.Until > close, FaultCodes.LimitsOutOfOrder, "until", "It must be after the close that stands.", close, command.Until);
        faults.Require(command.Until <= latest, FaultCodes.ExtensionTooLong, "until", "The steps that follow cannot wait so long.", latest, command.Until);
        faults.Require(command.Until.IsOn(TimeSpan.FromSeconds(1)), FaultCodes.BadPeriod, "until", "It must be a whole second.", value: command.Until);
        faults.Name("reason", command.Reason);
        return faults.OrElse(DayProgress.Stream(date), new GateExtended(date, command.Window, command.Until, command.Reason));
    }
}
