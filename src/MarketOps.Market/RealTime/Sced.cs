using MarketOps.Engine;
using MarketOps.Market.Runs;

namespace MarketOps.Market.RealTime;

/// <summary>RT SCED: solves an interval's load cases, and dispatches and prices the one that is approved. Operating Agreement, Schedule 1, sections 1.11 and 2.5.</summary>
internal static class Sced
{
    private static readonly TimeSpan TimeAllowed = TimeSpan.FromMinutes(1);

    /// <summary>Where approval is by hand, it ends with the cases.</summary>
    public static Run RunOf(DateOnly date, DateTimeOffset start) =>
        new(RunKind.Sced, start.Iso(), TimeAllowed, history => PlanAsync(date, start, history), LastCase(date, start));

    /// <summary>What follows approval by hand, or the end of the time for it.</summary>
    public static Run ApprovedRunOf(DateOnly date, DateTimeOffset start) =>
        new(RunKind.ApprovedSced, start.Iso(), TimeAllowed, history => PlanApprovedAsync(date, start, history), LastCase(date, start));

    private static Fallback LastCase(DateOnly date, DateTimeOffset start) => new("The last approved case stands, with its prices.", async history =>
    {
        var interval = await ScedInterval.ReadAsync(date, start, history);
        return new(interval.Outlook.Day, start, _ => interval.Repeat());
    });

    private static async Task<RunPlan> PlanAsync(DateOnly date, DateTimeOffset start, History history)
    {
        var interval = await ScedInterval.ReadAsync(date, start, history);
        var (day, directives) = (interval.Outlook.Day, interval.Outlook.Directives);
        var approval = directives.At(start).Select(directive => directive.CaseApproval).OfType<CaseApproval>().FirstOrDefault() ?? new(LoadCase.Base);
        LoadCase[] loads = day.Rules.ScedLoadBiasPercent == 0 ? [LoadCase.Base] : [.. Enum.GetValues<LoadCase>().OrderBy(load => load != approval.Automatic)];

        return new(day, start, solver =>
        {
            var solved = SolveEach(loads, interval.Cases(solver), solver);
            var cases = solved.Select((entry, i) => interval.Summary(entry.Load, entry.Solved) with { ApprovedBy = i == 0 && approval.Automatic is not null ? Actor.Market : null });
            var recorded = ScedCases.Stream(date).Append(new ScedCasesSolved(date, start, [.. cases]));
            return approval.Automatic is null ? [recorded] : [recorded, .. interval.Publish(solver, solved[0].Solved)];
        });
    }

    /// <summary>The cases that have an answer, in the order asked for.</summary>
    private static List<(LoadCase Load, Solved Solved)> SolveEach(LoadCase[] loads, Func<LoadCase, Solved> solve, ISolver solver)
    {
        List<(LoadCase, Solved)> solved = [];
        foreach (var load in loads)
        {
            try
            {
                solved.Add((load, solve(load)));
            }
            catch (ClearingException failure) when (solved.Count > 0 || load != loads[^1])
            {
                solver.FallBack(failure.Message, $"The {Text.Of(load)} case was left out.");
            }
        }

        return solved;
    }

    private static async Task<RunPlan> PlanApprovedAsync(DateOnly date, DateTimeOffset start, History history)
    {
        var load = (await history.ReadAsync(ScedCases.Stream(date))).Approved ?? throw new RunAbandonedException("No case was approved in time.");

        // The operator approved what the cases were made from, whatever has been reported since.
        var cases = (await history.ReadAsync(RunOf(date, start).Stream)).Event!;
        var interval = await ScedInterval.ReadAsync(date, start, await history.AsOfAsync(cases.Read));
        return new(interval.Outlook.Day, start, solver => interval.Publish(solver, interval.Cases(solver)(load)));
    }
}
