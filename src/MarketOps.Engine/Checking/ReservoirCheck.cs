using static MarketOps.Engine.Checking.Findings;

namespace MarketOps.Engine.Checking;

/// <summary>
/// A reservoir's charge follows from its units' output and keeps its limits. Its water value changes only where it is full or empty,
/// and what is left at the end is worth nothing. Its units are then tested like any other, with the water as a cost.
/// </summary>
internal static class ReservoirCheck
{
    /// <returns>By unit and period, the $/MWh that output takes from a reservoir; null for a unit that has none.</returns>
    public static double[]?[] Run(ClearingProblem problem, ClearingResult result, Findings findings)
    {
        var waterCosts = new double[]?[problem.Units.Length];
        foreach (var (reservoir, stored) in problem.Reservoirs.Zip(result.Reservoirs))
        {
            Check(problem, result, reservoir, stored, findings);
            waterCosts[reservoir.Generator] = stored.WaterValue;
            waterCosts[reservoir.Pump] = Array.ConvertAll(stored.WaterValue, value => reservoir.Efficiency * value);
        }

        return waterCosts;
    }

    private static void Check(ClearingProblem problem, ClearingResult result, Reservoir reservoir, ReservoirSchedule stored, Findings findings)
    {
        var (generator, pump) = (result.Units[reservoir.Generator], result.Units[reservoir.Pump]);
        var (mwh, toleranceMwh) = (reservoir.InitialMwh, ToleranceMw);
        foreach (var (t, hours) in problem.PeriodHours.Index())
        {
            mwh -= hours * (generator.Mw[t] + reservoir.Efficiency * pump.Mw[t]);
            toleranceMwh += hours * ToleranceMw / 4;
            var (aboveMinMwh, belowMaxMwh) = (mwh - reservoir.MinMwh[t], reservoir.MaxMwh[t] - mwh);
            if (generator.On[t] && pump.On[t])
                Add(FaultKind.Commitment, t, "generates and pumps at once");
            if (Math.Abs(mwh - stored.Mwh[t]) > toleranceMwh)
                Add(FaultKind.Balance, t, $"holds {mwh:0.###} MWh, not {stored.Mwh[t]:0.###}");
            if (Math.Min(aboveMinMwh, belowMaxMwh) < -toleranceMwh)
                Add(FaultKind.Limit, t, $"holds {mwh:0.###} MWh, outside {reservoir.MinMwh[t]:0.###} to {reservoir.MaxMwh[t]:0.###}");
            var (now, next) = (stored.WaterValue[t], t + 1 < problem.PeriodCount ? stored.WaterValue[t + 1] : 0);
            if ((belowMaxMwh > toleranceMwh && Exceeds(next, now)) || (aboveMinMwh > toleranceMwh && Exceeds(now, next)))
                Add(FaultKind.Price, t, $"has a water value that goes from ${now:0.####} to ${next:0.####} with no limit to cause it");
        }

        void Add(FaultKind kind, int t, string what) => findings.Add(kind, t, $"reservoir {reservoir.Name} {what}");
    }
}
