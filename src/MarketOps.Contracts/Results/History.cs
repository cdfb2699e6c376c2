namespace MarketOps.Contracts;

/// <summary>Public: the steps of an operating day that have happened, in order.</summary>
public sealed record TimelineQuery : Query<TimelineRow>
{
    public required DateOnly Day { get; init; }
}

public enum TimelineStep
{
    DayAheadClosed,
    DayAheadCleared,
    DayAheadPosted,
    RebidOpened,
    RebidClosed,
    RacRun,
    ScedRun,
    AsoRun,
    MetersClosed,
    Settled,
    GateExtended,
    AsoPosted,
    ItScedRun,
    ApprovedScedRun,
    LoadingRun,
}

/// <param name="At">The market's time when the step happened.</param>
/// <param name="Step">What happened.</param>
/// <param name="Start">For a run, the beginning of its first period.</param>
/// <param name="Extension">For an extension, which close moved, to when, and why.</param>
public sealed record TimelineRow(DateTimeOffset At, TimelineStep Step, DateTimeOffset? Start, GateExtension? Extension = null);

/// <summary>Operator, auditor and settlement: the record of each run of the engine.</summary>
public sealed record RunsQuery : Query<RunRow>
{
    public required DateOnly Day { get; init; }

    public RunKind? Kind { get; init; }
}

/// <param name="Kind">Which run.</param>
/// <param name="Start">The beginning of its first period.</param>
/// <param name="RulebookVersion">The rules that it used.</param>
/// <param name="EngineVersion">The engine that solved it.</param>
/// <param name="Solves">Each use of the engine, in order.</param>
/// <param name="StreamsRead">How many event streams its input came from.</param>
public sealed record RunRow(RunKind Kind, DateTimeOffset Start, int RulebookVersion, string EngineVersion, IReadOnlyList<SolveRow> Solves, int StreamsRead);

/// <param name="Stage">Its part in the run, such as <c>pricing</c>.</param>
/// <param name="InputDigest">The SHA-256 of the problem that the engine was given.</param>
/// <param name="Attempts">How often it was tried.</param>
/// <param name="Objective">Its cost in dollars, with penalties.</param>
/// <param name="Bound">The proven least cost.</param>
/// <param name="Failure">Why it has no cost.</param>
public sealed record SolveRow(string Stage, string InputDigest, int Attempts, decimal? Objective, decimal? Bound, string? Failure);

/// <summary>Operator, auditor and settlement: the runs that gave no result, or only part of one.</summary>
public sealed record FallbacksQuery : Query<FallbackRow>
{
    public required DateOnly Day { get; init; }
}

/// <param name="Start">The beginning of the run's first period.</param>
/// <param name="Action">What was done instead.</param>
public sealed record FallbackRow(RunKind Run, DateTimeOffset Start, string Reason, string Action);

/// <summary>Operator, auditor and settlement: the steps of a day that began more than a minute after they were due, as after downtime.</summary>
public sealed record LateStepsQuery : Query<LateStepRow>
{
    public required DateOnly Day { get; init; }
}

/// <param name="Saga">Whose step it was, such as <c>day-ahead</c>, <c>hour</c> or <c>settlement</c>.</param>
public sealed record LateStepRow(string Saga, DateTimeOffset DueAt, DateTimeOffset StartedAt);
