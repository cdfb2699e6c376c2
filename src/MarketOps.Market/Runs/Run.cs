using System.Diagnostics;
using System.Text.Json;
using MarketOps.Engine;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Runs;

/// <param name="Read">The sequence of the last event of each stream that the input was made from.</param>
[StoredAs("run_completed_v1")]
internal sealed record RunCompleted(
    RunKind Kind, DateOnly Day, DateTimeOffset Start, int RulebookVersion, string InputDigest, string EngineVersion, decimal Objective, decimal Bound, long[] Read);

/// <summary>What a run asks of the engine, and the events that its answer becomes.</summary>
internal sealed record RunPlan(OperatingDay Day, DateTimeOffset Start, ClearingProblem Problem, Func<ClearingResult, IEnumerable<PendingEvent>> Results)
{
    /// <summary>Made from recorded results only, so that the run can be repeated.</summary>
    public WarmStart? WarmStart { get; init; }

    /// <summary>A wider plan to solve instead, if the answer to this one calls for it.</summary>
    public Func<ClearingResult, RunPlan?> Escalate { get; init; } = _ => null;
}

/// <summary>One use of the engine. It is solved outside any transaction, and its results are stored exactly once.</summary>
/// <param name="Period">The operating day, or the instant at which the run's period begins.</param>
/// <param name="TimeAllowed">How long it may search for a better commitment on the real clock.</param>
internal sealed record Run(RunKind Kind, string Period, TimeSpan TimeAllowed)
{
    private const int SimulatedNodeLimit = 200;

    /// <summary>What must be stored, or waited for, before the input is read.</summary>
    public Func<Journal, CancellationToken, Task>? Prelude { get; init; }

    private StreamId<Latest<RunCompleted>> Stream => new($"run/{JsonNamingPolicy.KebabCaseLower.ConvertName(Kind.ToString())}/{Period}");

    public async Task ExecuteAsync(Func<History, Task<RunPlan>> prepare, SagaContext context, CancellationToken cancellation)
    {
        using var activity = Instrumentation.Traces.StartActivity($"run {Text.Of(Kind)}");
        await (Prelude?.Invoke(context.Journal, cancellation) ?? Task.CompletedTask);
        var (plan, read) = await context.Journal.ReadAsync(
            async history => (await history.ReadAsync(Stream)).Event is null ? (await prepare(history), history.Read) : (null, []), cancellation);
        if (plan is null)
            return;

        var started = Stopwatch.GetTimestamp();
        var options = context.Simulated
            ? new SolveOptions { Gap = plan.Day.Rules.CommitmentGap, NodeLimit = SimulatedNodeLimit }
            : new SolveOptions { Gap = plan.Day.Rules.CommitmentGap, TimeLimit = TimeAllowed };
        var result = await SolveAsync(plan.Problem, options with { WarmStart = plan.WarmStart }, cancellation);
        if (plan.Escalate(result) is { } wider)
            (plan, result) = (wider, await SolveAsync(wider.Problem, options, cancellation));
        Instrumentation.SolveSeconds.Record(Stopwatch.GetElapsedTime(started).TotalSeconds, new KeyValuePair<string, object?>("run", Text.Of(Kind)));

        var completed = new RunCompleted(
            Kind, plan.Day.Date, plan.Start, plan.Day.RulebookVersion, ProblemDigest.Of(plan.Problem), Clearing.Version,
            Recorded.Dollars(result.Objective), Recorded.Dollars(result.Bound), read);
        await context.Journal.RecordOnceAsync(Stream, run => run.Event is not null, [Stream.Append(completed), .. plan.Results(result)], cancellation);
    }

    // On a thread of its own, so that a long solve takes none from the commands.
    private static Task<ClearingResult> SolveAsync(ClearingProblem problem, SolveOptions options, CancellationToken cancellation) =>
        Task.Factory.StartNew(() => Clearing.Solve(problem, options, cancellation), cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
