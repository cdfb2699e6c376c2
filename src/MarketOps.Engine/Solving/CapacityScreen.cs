using MarketOps.Engine.Formulation;

namespace MarketOps.Engine.Solving;

/// <summary>Finds, by sums alone, a period whose load or hard reserve no commitment can meet. A problem that passes may still have no schedule.</summary>
internal static class CapacityScreen
{
    private const double NoticeableMw = 1e-3;

    /// <summary>The first such period and its cause, or null.</summary>
    public static string? Shortfall(PreparedProblem prepared)
    {
        var problem = prepared.Problem;
        if (double.IsFinite(problem.ImbalancePenalty) || problem.MarginalLosses)
            return null;

        var reaches = Array.ConvertAll(prepared.Units, Reach);
        var bids = problem.Bids.ToLookup(bid => bid.Period);
        for (var t = 0; t < problem.PeriodCount; t++)
        {
            var loadMw = problem.LoadMw[t].Sum();
            var (soldMw, boughtMw) = (bids[t].Where(bid => bid.Sink is null).Sum(bid => bid.MaxMw), bids[t].Where(bid => bid.Source is null).Sum(bid => bid.MaxMw));
            var (leastMw, mostMw) = (reaches.Sum(unit => unit[t].LeastMw) - boughtMw, reaches.Sum(unit => unit[t].MostMw) + soldMw);
            if (loadMw > mostMw + NoticeableMw)
                return $"Period {t + 1}: at least {loadMw - mostMw:0.###} MW of load cannot be served; supply can reach only {mostMw:0.###} MW.";
            if (loadMw < leastMw - NoticeableMw)
                return $"Period {t + 1}: at least {leastMw - loadMw:0.###} MW of output cannot be backed down; the units that must run make {leastMw:0.###} MW.";

            var spareMw = prepared.Units.Sum(unit => CapacityMw(unit, t)) + soldMw - loadMw;
            foreach (var requirement in problem.ReserveRequirements)
            {
                var offeredMw = prepared.Units.Sum(unit => OfferedMw(unit, t, requirement));
                var shortMw = requirement.Steps[t].Where(step => double.IsInfinity(step.Penalty)).Sum(step => step.Mw) - Math.Min(spareMw, offeredMw);
                if (shortMw > NoticeableMw)
                    return $"Period {t + 1}: reserve requirement {requirement.Name} is at least {shortMw:0.###} MW short.";
            }
        }

        return null;
    }

    /// <summary>The least and the most that a unit can make in each period, ramping from its initial output.</summary>
    private static (double LeastMw, double MostMw)[] Reach(UnitLimits unit)
    {
        var reach = new (double LeastMw, double MostMw)[unit.PeriodCount];
        var before = unit.Unit.Initial.On ? Commitment.On : Commitment.Off;
        var (lowMw, highMw) = (unit.InitialMw ?? double.NegativeInfinity, unit.InitialMw ?? double.PositiveInfinity);
        for (var t = 0; t < reach.Length; before = unit.CommitmentAt(t++))
        {
            var (minMw, maxMw, startupMw) = (unit.MinMw(t), unit.MaxMw(t), unit.StartupMw(t));
            var rampedMw = Math.Clamp(highMw + unit.RiseMw(t), minMw, maxMw);
            highMw = unit.Unit.Relaxed ? maxMw : before == Commitment.On ? rampedMw : before == Commitment.Off ? startupMw : Math.Max(rampedMw, startupMw);
            lowMw = unit.Unit.Relaxed || before != Commitment.On ? minMw : Math.Clamp(lowMw - unit.FallMw(t), minMw, maxMw);
            reach[t] = unit.CommitmentAt(t) switch
            {
                Commitment.On => (lowMw, highMw),
                Commitment.Off => (0, 0),
                _ => (Math.Min(lowMw, 0), Math.Max(highMw, 0)),
            };
        }

        return reach;
    }

    private static double CapacityMw(UnitLimits unit, int t) =>
        unit.CommitmentAt(t) != Commitment.Off || Array.Exists(unit.Unit.Periods[t].Reserves, offer => offer.OfflineMw > 0) ? Math.Max(unit.MaxMw(t), 0) : 0;

    private static double OfferedMw(UnitLimits unit, int t, ReserveRequirement requirement) =>
        unit.Unit.Periods[t].Reserves.Where(offer => requirement.Products.Contains(offer.Product))
            .Sum(offer => Math.Max(Math.Min(offer.OnlineMw, unit.MaxMw(t) - unit.MinMw(t)), offer.OfflineMw));
}
