using MarketOps.Engine.Formulation;

namespace MarketOps.Engine.Decomposition;

/// <summary>A bound above what any schedule could cost proves that there is none, and the prices that gave it show where.</summary>
internal static class CostCeiling
{
    /// <summary>Well above the cost of any schedule; infinity where a penalty leaves that open.</summary>
    public static double Of(PreparedProblem prepared)
    {
        var problem = prepared.Problem;
        if (double.IsFinite(problem.ImbalancePenalty) || (double.IsFinite(problem.OverloadPenalty) && problem.Grid.Branches.Length > 0))
            return double.PositiveInfinity;

        var cost = problem.Bids.Sum(bid => problem.PeriodHours[bid.Period] * bid.MaxMw * Math.Abs(bid.Cost));
        foreach (var (t, hours) in problem.PeriodHours.Index())
        {
            cost += prepared.Units.Sum(unit => Dearest(unit, t));
            cost += hours * problem.ReserveRequirements.SelectMany(requirement => requirement.Steps[t]).Sum(step => double.IsFinite(step.Penalty) ? step.Mw * step.Penalty : 0);
        }

        return 1000 + 2 * cost;
    }

    public static InfeasibleProblemException Explain(PriceSearch search)
    {
        var problem = search.Prepared.Problem;
        var row = search.Periods.SelectMany(period => period.Rows).Where(row => row.IsHard).MaxBy(row => Math.Abs(row.Center))!;
        var cause = row.Kind switch
        {
            RowKind.Balance => row.Center > 0 ? "the load cannot be served" : "output cannot be backed down to the load",
            RowKind.FlowLimit => $"{problem.Grid.Describe(row.Limit!.Value.Branch)} cannot be held to its limit",
            _ => $"reserve requirement {problem.ReserveRequirements[search.Periods[row.Period].Rows.Where(other => other.Kind == row.Kind).TakeWhile(other => other != row).Count()].Name} cannot be met",
        };
        return new InfeasibleProblemException($"Period {row.Period + 1}: {cause} while the other periods' load and limits are met.");
    }

    private static double Dearest(UnitLimits unit, int t)
    {
        var (offer, minMw, maxMw) = (unit.Unit.Periods[t], unit.MinMw(t), unit.MaxMw(t));
        var hourly = Math.Abs(offer.NoLoadCost) + Math.Abs(offer.Curve.CostAt(minMw)) + Math.Abs(offer.Curve.CostAt(maxMw))
            + offer.Reserves.Sum(reserve => Math.Abs(reserve.Price)) * (Math.Abs(minMw) + Math.Abs(maxMw));
        return unit.Hours(t) * hourly + unit.Unit.StartCosts.Sum(start => Math.Abs(start.Cost));
    }
}
