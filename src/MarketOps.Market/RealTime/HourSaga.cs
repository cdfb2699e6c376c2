using MarketOps.Market.Rulebook;
using Wolverine.Persistence.Sagas;

namespace MarketOps.Market.RealTime;

public sealed record HourTick([property: SagaIdentity] string Id, DateTimeOffset Now);

/// <summary>One hour of real time: ASO ahead of it, then SCED at the start of each of its intervals.</summary>
public sealed class HourSaga : DeadlineSaga
{
    public required DateTimeOffset HourBeginning { get; set; }

    public bool AsoHasRun { get; set; }

    public async Task Handle(HourTick tick, SagaContext context, CancellationToken cancellation)
    {
        if (tick.Now < DueAt)
            return;

        if (!AsoHasRun)
        {
            await Aso.RunOf(Day, HourBeginning).ExecuteAsync(history => Aso.PlanAsync(Day, HourBeginning, DueAt, history), context, cancellation);
            (AsoHasRun, DueAt) = (true, HourBeginning);
            return;
        }

        await Sced.RunOf(DueAt).ExecuteAsync(history => Sced.PlanAsync(Day, DueAt, history), context, cancellation);
        DueAt += OperatingDay.Interval;
        if (DueAt == HourBeginning + OperatingDay.Hour)
            MarkCompleted();
    }
}
