using MarketOps.Engine;
using MarketOps.Market.Mitigation;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Regulation;

/// <summary>Clears an hour's regulation at forecast LMPs, after testing for market power. Manual 11 (2015), section 3.2.7.</summary>
internal static class HourClearing
{
    public static (MeritOrder Order, RegulationCleared Cleared) Clear(RegulationOutlook outlook, ResourcePeriod[] fleet, Solved forecast, Func<long, decimal> lmpAt)
    {
        var ready = fleet.Select((period, i) => outlook.Offerers.Contains(period.Resource.Resource) ? Ready(period, forecast.Problem.Units[i], forecast.Result.Units[i].On[0], lmpAt) : null);
        Supply[] capped = [.. outlook.Supplies(outlook.Hour, OperatingDay.Hour, ready.OfType<ReadyUnit>(), lmpAt).Select(supply => WithShoulders(supply, outlook, lmpAt))];
        var tests = Test(Assign(capped, outlook), outlook);
        var uncapped = tests.Where(test => test.Passed).Select(test => test.Participant).ToHashSet();
        var order = Assign([.. capped.Select(supply => supply with { Capped = !uncapped.Contains(supply.Regulator.Participant) })], outlook);
        return (order, Record(order, outlook, lmpAt, continued: false) with
        {
            Tests = tests,
            Uncapped = [.. uncapped.Order(StringComparer.Ordinal)],
            UnavailableForEnergy = [.. fleet.Where(unit => !unit.IsAvailable).Select(unit => unit.Resource.Resource).Where(outlook.Offerers.Contains)],
        });
    }

    /// <summary>The hour's result, with no test.</summary>
    public static RegulationCleared Record(MeritOrder order, RegulationOutlook outlook, Func<long, decimal> lmpAt, bool continued)
    {
        PriceSetter[] setters = [.. order.Assigned.Where(supply => !supply.SelfScheduled).Select(supply => supply.Setter)];
        var (clearing, capability, performance) = RegulationPrices.Of(setters, lmpAt, SignalMileage.From(outlook.Performance.HistoricMileage));
        var demand = order.Assigned.Where(supply => supply.IsDemand).Select(supply => supply.Resource).ToHashSet();
        var result = Totals(outlook, [.. order.Assigned.Select(supply => order.AssignmentOf(supply, outlook.Hour))], demand.Contains) with
        {
            ClearingPrice = clearing,
            CapabilityPrice = capability,
            PerformancePrice = performance,
            Continued = continued,
        };
        var ranks = order.Supplies.OrderBy(supply => supply.Rank).Select(supply => new RegulationRankRow(
            outlook.Hour, supply.Regulator.Participant, supply.Resource, supply.Signal, supply.Mw, order.MwOf(supply), supply.Offer, supply.Capped,
            supply.Mileage, Math.Round(supply.LostOpportunityPerMw, 6), supply.BenefitsFactor, supply.Score, supply.RankPrice));
        return new(outlook.Day.Date, result, [.. ranks], [], setters, [], []);
    }

    /// <summary>The MW of an hour's result, with no prices.</summary>
    public static RegulationResultRow Totals(RegulationOutlook outlook, RegulationAssignment[] assignments, Func<string, bool> isDemand)
    {
        var effectiveMw = EffectiveMw(_ => true);
        return new(
            outlook.Hour, outlook.RequirementMw, effectiveMw, Mw(RegulationSignal.RegA), Mw(RegulationSignal.RegD), EffectiveMw(assignment => assignment.SelfScheduled),
            EffectiveMw(assignment => isDemand(assignment.Resource)), Math.Max(outlook.RequirementMw - effectiveMw, 0), 0, 0, 0, Continued: false);

        decimal Mw(RegulationSignal signal) => assignments.Where(assignment => assignment.Signal == signal).Sum(assignment => assignment.Mw);

        decimal EffectiveMw(Func<RegulationAssignment, bool> counts) =>
            Math.Round(assignments.Where(counts).Sum(assignment => assignment.Mw * assignment.BenefitsFactor * assignment.HistoricScore), 3);
    }

    private static MeritOrder Assign(Supply[] supplies, RegulationOutlook outlook) =>
        new(BenefitsFactors.Apply(supplies, outlook.RequirementMw, outlook.Rules), outlook.RequirementMw, outlook.Rules);

    /// <summary>Null for a unit that cannot be running in the hour.</summary>
    private static ReadyUnit? Ready(ResourcePeriod period, Unit unit, bool isOn, Func<long, decimal> lmpAt)
    {
        if (period is not { IsAvailable: true, ManualMw: null, Offer.Schedule: var schedule, Limits.MinMw: var minMw })
            return null;
        var starts = !unit.Initial.On && !period.State.On;
        var reachMw = unit.Initial.On ? Faults.MostMw : Recorded.Mw(Math.Min(unit.StartupMw, (double)Faults.MostMw));
        if (isOn)
            return new(period, null, reachMw);
        if (unit.Periods[0].Commitment != Commitment.Free || (starts && unit.Initial.Hours < unit.MinDownHours))
            return null;
        var energyLoss = new EnergyCurve(schedule.Curve, schedule.UseSlope).Cost(0, minMw) - (minMw * lmpAt(period.Resource.Bus));
        return new(period, Math.Max((starts ? Recorded.Dollars(unit.StartCosts[0].Cost) : 0) + schedule.NoLoadCost + energyLoss, 0), reachMw);
    }

    /// <summary>A unit that begins to regulate must move into its band, and some time out of it again.</summary>
    private static Supply WithShoulders(Supply supply, RegulationOutlook outlook, Func<long, decimal> lmpAt)
    {
        var bus = supply.Regulator.Bus;
        return outlook.AssignedBefore.Any(assignment => assignment.Resource == supply.Resource) ? supply : supply with
        {
            ShoulderCost = new[] { outlook.Hour - OperatingDay.Hour, outlook.Hour + OperatingDay.Hour }
                .Sum(shoulder => LostOpportunity.InShoulderHour(supply.Terms, supply.Mw, outlook.DayAhead.At(shoulder, bus) ?? lmpAt(bus))),
        };
    }

    /// <summary>An offer far above the price at cost restrains nobody, so it does not count as supply.</summary>
    private static RegulationPivotalTestRow[] Test(MeritOrder atCost, RegulationOutlook outlook)
    {
        var marginal = atCost.Assigned.Select(supply => supply.Rank).DefaultIfEmpty().Max();
        var highestPrice = outlook.Rules.RegulationEligibleMultiple * atCost.Assigned.Select(supply => supply.RankPrice).DefaultIfEmpty().Max();
        var eligible = atCost.Supplies.Where(supply => supply.RankPrice <= highestPrice && (marginal.IsCalled || supply.CallCost is null));
        var tests = PivotalSuppliers.Test(eligible.Select(supply => (supply.Regulator.Participant, supply.Mw * supply.EffectivePerMw)), outlook.RequirementMw);
        return Array.ConvertAll(tests, test => new RegulationPivotalTestRow(outlook.Hour, test.Participant, Math.Round(test.SupplyMw, 3), Math.Round(test.Index, 6), !test.Fails));
    }
}
