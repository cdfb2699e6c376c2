using MarketOps.Market.Rulebook;
using Wolverine.Persistence.Sagas;

namespace MarketOps.Market.Performance;

[StoredAs("regulation_rescoring_requested_v1")]
internal sealed record RegulationRescoringRequested(DateTimeOffset HourBeginning);

[StoredAs("regulation_rescored_v1")]
internal sealed record RegulationRescored(DateTimeOffset HourBeginning);

/// <summary>Whether an hour has late data that waits to be scored, so that many late blocks start one saga.</summary>
internal sealed record Rescoring(int Requests, bool IsPending) : IStreamState<Rescoring>
{
    public static Rescoring Empty { get; } = new(0, false);

    public static StreamId<Rescoring> Stream(DateTimeOffset hour) => new($"regulation-rescoring/{hour.Iso()}");

    public Rescoring Evolve(object @event) => @event is RegulationRescoringRequested ? new(Requests + 1, true) : this with { IsPending = false };
}

public sealed record ScoringTick([property: SagaIdentity] string Id, DateTimeOffset Now);

/// <summary>Scores each hour soon after it ends. Data that comes later starts another, which scores its hour again and ends.</summary>
public sealed class ScoringSaga : DeadlineSaga
{
    private const string Hourly = "hourly";

    public required DateTimeOffset HourBeginning { get; set; }

    internal override string NextStep => "Score an hour's regulation";

    public async Task Handle(ScoringTick tick, SagaContext context, CancellationToken cancellation)
    {
        if (tick.Now < DueAt)
            return;

        var rulebooks = await context.StepAsync(transaction => HourScoring.RecordAsync(HourBeginning, transaction, context.Catalog.All<BeforeScoring>()), cancellation);
        HourBeginning += OperatingDay.Hour;
        (Day, DueAt) = (rulebooks.DayOf(HourBeginning).Date, DueAtOf(HourBeginning, rulebooks));
        if (Id != Hourly || Day > rulebooks.Opened?.LastDay)
            MarkCompleted();
    }

    internal static DateTimeOffset HourOf(DateTimeOffset instant, Rulebooks rulebooks)
    {
        var day = rulebooks.DayOf(instant);
        return day.HourStart(day.HourOf(instant));
    }

    /// <summary>Adds to an accepted command the start of the hourly scoring, unless it has begun. The qualifications must be locked.</summary>
    internal static Decision EnsureBegun(Decision decision, DateTimeOffset from, Qualifications qualifications, Rulebooks rulebooks)
    {
        if (decision.Faults.Count > 0 || qualifications.FirstScoredHour is not null)
            return decision;

        var hour = HourOf(from, rulebooks);
        return With(decision, Qualifications.Stream.Append(new RegulationScoringStarted(hour)), Hourly, hour, DueAtOf(hour, rulebooks), rulebooks);
    }

    /// <summary>Adds to an accepted block of telemetry what it takes to have it counted in its hour.</summary>
    internal static async Task<Decision> EnsureScoredAsync(Decision decision, DateTimeOffset hour, CommandScope scope)
    {
        if (decision.Faults.Count > 0)
            return decision;

        var rulebooks = await scope.History.ReadAsync(Rulebooks.Stream);
        if ((await scope.History.ReadAsync(Qualifications.Stream)).FirstScoredHour is not { } firstHour)
            return EnsureBegun(decision, hour, await scope.Transaction.ReadLockedAsync(Qualifications.Stream), rulebooks);

        var dueAt = DueAtOf(hour, rulebooks);
        if ((hour >= firstHour && scope.Now < dueAt) || await scope.Transaction.ReadLockedAsync(Rescoring.Stream(hour)) is not { IsPending: false } rescoring)
            return decision;

        var request = Rescoring.Stream(hour).Append(new RegulationRescoringRequested(hour));
        return With(decision, request, $"{hour.Iso()}/{rescoring.Requests}", hour, scope.Now > dueAt ? scope.Now : dueAt, rulebooks);
    }

    internal static DateTimeOffset DueAtOf(DateTimeOffset hour, Rulebooks rulebooks) =>
        (hour + OperatingDay.Hour).AddMinutes(rulebooks.DayOf(hour).Rules.RegulationScoringDelayMinutes);

    private static Decision With(Decision decision, PendingEvent cause, string id, DateTimeOffset hour, DateTimeOffset dueAt, Rulebooks rulebooks) => decision with
    {
        Events = [.. decision.Events, cause],
        Sagas = [.. decision.Sagas, new ScoringSaga { Id = id, Day = rulebooks.DayOf(hour).Date, DueAt = dueAt, HourBeginning = hour }],
    };
}
