using MarketOps.Market.Calendar;
using Wolverine.Persistence.Sagas;

namespace MarketOps.Market.DayAhead;

public sealed record RebidTick([property: SagaIdentity] string Id, DateTimeOffset Now);

/// <summary>Opens the rebid window once results are posted, and closes it.</summary>
public sealed class RebidSaga : DeadlineSaga
{
    public required DateTimeOffset CloseAt { get; set; }

    public async Task Handle(RebidTick tick, SagaContext context, CancellationToken cancellation)
    {
        if (tick.Now < DueAt)
            return;

        if (DueAt < CloseAt)
        {
            await Gate.MarkAsync(Day, new RebidOpened(Day), progress => progress.RebidOpened, context.Journal, cancellation);
            DueAt = CloseAt;
            return;
        }

        await Gate.CloseAsync(Day, Window.Rebid, context.Journal, cancellation);
        MarkCompleted();
    }
}
