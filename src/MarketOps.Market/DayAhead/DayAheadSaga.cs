using MarketOps.Market.Calendar;
using Wolverine.Persistence.Sagas;

namespace MarketOps.Market.DayAhead;

public sealed record DayAheadTick([property: SagaIdentity] string Id, DateTimeOffset Now);

/// <summary>Closes the day-ahead market, clears it, and posts it.</summary>
public sealed class DayAheadSaga : DeadlineSaga
{
    public required DateTimeOffset PostAt { get; set; }

    public bool HasCleared { get; set; }

    public async Task Handle(DayAheadTick tick, SagaContext context, CancellationToken cancellation)
    {
        if (tick.Now < DueAt)
            return;

        if (!HasCleared)
        {
            await Gate.CloseAsync(Day, Window.DayAhead, context.Journal, cancellation);
            await DayAheadMarket.RunOf(Day).ExecuteAsync(history => DayAheadMarket.PlanAsync(Day, history), context, cancellation);
            (HasCleared, DueAt) = (true, PostAt);
            return;
        }

        await Gate.MarkAsync(Day, new DayAheadPosted(Day), progress => progress.Posted, context.Journal, cancellation);
        MarkCompleted();
    }
}
