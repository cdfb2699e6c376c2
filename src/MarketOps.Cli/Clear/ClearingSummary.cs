using MarketOps.Engine;

namespace MarketOps.Cli.Clear;

/// <summary>The content of <c>summary.json</c>.</summary>
/// <param name="Contingencies">How many the schedule was tested against.</param>
internal sealed record ClearingSummary(double Objective, double Bound, double Gap, double Seconds, int Contingencies, int SplittingContingencies)
{
    public static ClearingSummary Of(ClearingProblem problem, ClearingResult result, TimeSpan elapsed)
    {
        var splitting = result.Periods.Max(period => period.SplittingContingencies);
        return new(
            Math.Round(result.Objective, 6),
            Math.Round(result.Bound, 6),
            Math.Round(GapOf(result.Objective, result.Bound), 9),
            Math.Round(elapsed.TotalSeconds, 3),
            problem.Grid.Contingencies.Length - splitting,
            splitting);
    }

    /// <summary>Against a cent at least, so that a case that costs nothing has a gap too.</summary>
    public static double GapOf(double objective, double bound) => Math.Max(objective - bound, 0) / Math.Max(Math.Abs(objective), 0.01);
}
