namespace MarketOps.Market.Offers;

/// <summary>What an owner chooses for a season or for good. Manual 11, sections 2.3.3, 2.3.3.2, 2.3.4B and 2.3.6.2.</summary>
internal static class ElectionRules
{
    private const int MostHeatPoints = 50;

    public static Decision Decide(ElectPriceBased command, TermsContext context)
    {
        var faults = new Faults();
        if (context.Require(command.Resource, faults) is var (resource, terms))
            faults.Require(!terms.On(context.Today, resource).PriceBased, FaultCodes.WrongState, "resource", "It is price-based already.", value: command.Resource);
        return faults.OrElse(FleetTerms.Stream, new PriceBasedElected(command.Resource));
    }

    public static Decision Decide(ElectStartupFees command, TermsContext context)
    {
        var faults = new Faults();
        if (context.Require(command.Resource, faults) is var (resource, terms))
            faults.Require(terms.On(command.FirstDay, resource).PriceBased, FaultCodes.NotPriceBased, "resource", "The resource is cost-based.", value: command.Resource);
        var close = context.Rulebooks.Day(command.FirstDay).DayAheadClose;
        if (faults.Require(command.FirstDay is { Month: 4 or 10, Day: 1 }, FaultCodes.BadPeriod, "firstDay", "It must be April 1 or October 1.", value: command.FirstDay))
            faults.Require(context.Now < close, FaultCodes.DeadlinePassed, "firstDay", "Enrollment for that half year has closed.", close, context.Now);
        if (command.Fees is var (hot, warm, cold, noLoad))
        {
            faults.Between("fees.hotStartCost", hot, 0, ScheduleChecks.MostDollars);
            faults.Between("fees.warmStartCost", warm, hot, ScheduleChecks.MostDollars);
            faults.Between("fees.coldStartCost", cold, warm, ScheduleChecks.MostDollars);
            faults.Between("fees.noLoadCost", noLoad, 0, ScheduleChecks.MostDollars);
        }

        return faults.OrElse(FleetTerms.Stream, new StartupFeesElected(command));
    }

    public static Decision Decide(ElectStorageModel command, TermsContext context)
    {
        var faults = new Faults();
        if (context.Require(command.Resource, faults) is var (resource, _))
            faults.Require(resource.Technology is Technology.Storage or Technology.PumpedStorage, FaultCodes.NotForResource, "resource", "It stores no energy.", value: command.Resource);
        if (faults.Between("year", command.Year, 1971, 2199))
            context.RequireBy(new(command.Year - 1, 9, 30), "year", faults);
        return faults.OrElse(FleetTerms.Stream, new StorageModelElected(command));
    }

    public static Decision Decide(SubmitHeatInputs command, TermsContext context)
    {
        var faults = new Faults();
        if (context.Require(command.Resource, faults) is var (_, terms))
            faults.Revision(command.Revision, terms.HeatInputs?.Revision ?? 0);
        faults.Between("performanceFactor", command.PerformanceFactor, 0.5m, 2);
        faults.Require(command.Curve.Count is >= 2 and <= MostHeatPoints, FaultCodes.OutOfRange, "curve", $"It needs 2 to {MostHeatPoints} points.", value: command.Curve.Count);
        foreach (var (i, point) in command.Curve.Index())
        {
            faults.Mw($"curve[{i}].mw", point.Mw);
            faults.Between($"curve[{i}].mmbtuPerHour", point.MmbtuPerHour, 0, 100 * Faults.MostMw);
            var rises = i == 0 || (point.Mw >= command.Curve[i - 1].Mw + 0.1m && point.MmbtuPerHour >= command.Curve[i - 1].MmbtuPerHour);
            faults.Require(rises, FaultCodes.CurveNotRising, $"curve[{i}]", "It must be at least 0.1 MW above the point before, and burn no less.");
        }

        foreach (var (name, start) in new[] { ("hotStart", command.HotStart), ("warmStart", command.WarmStart), ("coldStart", command.ColdStart) })
        {
            faults.Between($"{name}.fuelMmbtu", start?.FuelMmbtu ?? 0, 0, 100 * Faults.MostMw);
            faults.Between($"{name}.otherCost", start?.OtherCost ?? 0, 0, 100 * Faults.MostMw);
        }

        return faults.OrElse(FleetTerms.Stream, new HeatInputsSubmitted(command));
    }
}
