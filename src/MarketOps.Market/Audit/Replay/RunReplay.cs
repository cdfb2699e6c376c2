using System.Globalization;
using MarketOps.Engine;
using MarketOps.Market.DayAhead;
using MarketOps.Market.RealTime;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Audit;

/// <summary>A run cannot be repeated from its record.</summary>
internal sealed class ReplayException(string message) : Exception(message);

/// <summary>A recorded run, done again from the events that it read and the answers that it got. No solver runs.</summary>
/// <param name="Stages">Each problem as it was rebuilt, with its recorded answer.</param>
/// <param name="Results">The events that the run should have stored, apart from its own record.</param>
internal sealed record RunReplay(Run Run, IReadOnlyList<(string Stage, Solved Solved)> Stages, PendingEvent[] Results)
{
    /// <summary>The solves that its MW and its prices came from; null for a run that priced nothing.</summary>
    public (Solved Dispatch, Solved Pricing)? Posted { get; private init; }

    /// <summary>How often it went on without a stage, or without the engine.</summary>
    public int Fallbacks { get; private init; }

    /// <param name="solves">Null for a run that had no answer from the engine.</param>
    /// <param name="history">Any view of the store. The run gets only what it read.</param>
    /// <exception cref="ReplayException">A problem is not the one that was recorded.</exception>
    public static async Task<RunReplay> OfAsync(RunCompleted completed, SolvesRecorded? solves, History history)
    {
        var run = await RunOfAsync(completed, history);
        var plan = await (completed.FellBack ? run.Fallback.Prepare : run.Prepare)(await history.AsOfAsync(completed.Read));
        var solver = new RecordedSolver(completed.FellBack ? [] : completed.Solves, solves?.Unpack() ?? []);
        PendingEvent[] results = [.. plan.Clear(solver)];
        return solver.Unused is { } stage ? throw new ReplayException($"It records a solve, '{stage}', that its input does not call for.")
            : plan.Day.RulebookVersion != completed.RulebookVersion ? throw new ReplayException($"It names rulebook {completed.RulebookVersion}, but read {plan.Day.RulebookVersion}.")
            : new(run, solver.Stages, results) { Posted = solver.Posted, Fallbacks = solver.Fallbacks + (completed.FellBack ? 1 : 0) };
    }

    public static async Task<Run> RunOfAsync(RunCompleted completed, History history) => completed.Kind switch
    {
        RunKind.DayAhead => DayAheadMarket.RunOf(completed.Day),
        RunKind.Rac => ReliabilityCommitment.RunOf(completed.Day, await OrderOfAsync(completed, history)),
        RunKind.Aso => Aso.RunOf(completed.Day, InstantOf(completed)),
        RunKind.ItSced => ItSced.RunOf(completed.Day, InstantOf(completed)),
        RunKind.Sced => Sced.RunOf(completed.Day, InstantOf(completed)),
        RunKind.ApprovedSced => Sced.ApprovedRunOf(completed.Day, InstantOf(completed)),
        RunKind.Loading => Loading.RunOf(completed.Day, InstantOf(completed)),
        _ => throw new ReplayException($"There is no run of the kind {Text.Of(completed.Kind)}."),
    };

    private static DateTimeOffset InstantOf(RunCompleted completed) => DateTimeOffset.Parse(completed.Period, CultureInfo.InvariantCulture).ToUniversalTime();

    private static async Task<RacRunOrdered?> OrderOfAsync(RunCompleted completed, History history) => completed.Period == completed.Day.Iso()
        ? null
        : (await history.ScanAsync<RacRunOrdered>([RacRunOrdered.Stream(completed.Day)])).FirstOrDefault(order => ReliabilityCommitment.RunOf(completed.Day, order).Period == completed.Period)
            ?? throw new ReplayException("No one ordered it.");

    private sealed class RecordedSolver(SolveRow[] solves, ClearingResult[] results) : ISolver
    {
        private int _asked;

        public List<(string, Solved)> Stages { get; } = [];

        public (Solved, Solved)? Posted { get; private set; }

        public int Fallbacks { get; private set; }

        public string? Unused => solves.ElementAtOrDefault(_asked)?.Stage;

        public ClearingResult Solve(string stage, ClearingProblem problem, WarmStart? start = null)
        {
            var solve = solves.ElementAtOrDefault(_asked++);
            if (solve?.Stage != stage)
                throw new ReplayException($"Its input calls for a solve, '{stage}', that it does not record.");
            if (ProblemDigest.Of(problem) is var digest && digest != solve.InputDigest)
                throw new ReplayException($"The events give its solve '{stage}' the input {digest}, but it records {solve.InputDigest}.");
            if (solve.Failure is { } failure)
                throw new SolverFailedException(failure);
            var result = results.ElementAtOrDefault(Stages.Count) ?? throw new ReplayException($"The answer to its solve '{stage}' is not recorded.");
            if ((Recorded.Dollars(result.Objective), Recorded.Dollars(result.Bound)) != (solve.Objective, solve.Bound))
                throw new ReplayException($"The cost and bound of its solve '{stage}' are not those of the recorded answer.");
            Stages.Add((stage, new(problem, result)));
            return result;
        }

        public void Post(Solved dispatch, Solved pricing) => Posted = (dispatch, pricing);

        public void FallBack(string reason, string action) => Fallbacks++;
    }
}
