namespace MarketOps.Engine.Checking;

/// <summary>Makes the other checks safe: every array fits the problem, and no NaN can slip through a comparison.</summary>
internal static class ResultShape
{
    /// <summary>The first part of a result that does not fit, if any.</summary>
    public static string? Misfit(ClearingProblem problem, ClearingResult result)
    {
        if (!Fits([result.Objective, result.Bound], 2) || !Fits(result.BidMw, problem.Bids.Length))
            return "objective, bound or bids";
        if (result.Units.Length != problem.Units.Length || result.Periods.Length != problem.PeriodCount)
            return "lists of units and periods";
        foreach (var (unit, schedule) in problem.Units.Zip(result.Units))
        {
            if (!Fits(problem, schedule) || !Fits(schedule.OnShare ?? [], unit.Relaxed ? problem.PeriodCount : 0))
                return $"values for unit {unit.Name}";
        }

        if (result.Reservoirs.Length != problem.Reservoirs.Length
            || !result.Reservoirs.All(stored => Fits(stored.Mwh, problem.PeriodCount) && Fits(stored.WaterValue, problem.PeriodCount)))
        {
            return "values for reservoirs";
        }

        return Array.FindIndex(result.Periods, period => !Fits(problem, period)) is >= 0 and var t ? $"values for period {t + 1}" : null;
    }

    private static bool Fits(ClearingProblem problem, UnitSchedule unit) =>
        unit.On.Length == problem.PeriodCount
        && unit.ReserveMw.Length == problem.ReserveProducts.Length
        && unit.ReserveMw.Append(unit.Mw).All(mw => Fits(mw, problem.PeriodCount))
        && unit.BindingRamps.All(ramp => ramp.Period > 0 && ramp.Period < problem.PeriodCount && double.IsFinite(ramp.ShadowPrice));

    private static bool Fits(ClearingProblem problem, PeriodResult period)
    {
        var (grid, requirements) = (problem.Grid, problem.ReserveRequirements.Length);
        return Fits(period.EnergyPrice, grid.BusCount) && Fits(period.CongestionPrice, grid.BusCount) && Fits(period.LossPrice, grid.BusCount)
            && Fits(period.FlowMw, grid.Branches.Length) && Fits(period.DcLineMw, grid.DcLines.Length)
            && Fits(period.ReservePrice, requirements) && Fits(period.ReserveShortMw, requirements)
            && Fits([period.LossMw, period.UnservedMw, period.SurplusMw], 3)
            && period.BindingLimits.All(limit => (uint)limit.Branch < grid.Branches.Length + (limit.Contingency is null ? grid.Interfaces.Length : 0)
                && (limit.Contingency is not { } contingency || (uint)contingency < grid.Contingencies.Length)
                && Fits([limit.FlowMw, limit.LimitMw, limit.ShadowPrice], 3));
    }

    // Far above any true value, and low enough that no product of a few overflows.
    private static bool Fits(double[] values, int count) => values.Length == count && Array.TrueForAll(values, value => Math.Abs(value) < 1e30);
}
