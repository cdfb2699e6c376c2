using MarketOps.Market.Calendar;
using Wolverine.Persistence.Sagas;

namespace MarketOps.Market.DayAhead;

public sealed record RebidTick([property: SagaIdentity] string Id, DateTimeOffset Now);

/// <summary>Opens the rebid window once results are posted, and closes it.</summary>
public sealed class RebidSaga : DeadlineSaga
{
    public bool HasOpened { get; set; }

    internal override string NextStep => HasOpened ? "Close the rebid window" : "Open the rebid window";

    public async Task Handle(RebidTick tick, SagaContext context, CancellationToken cancellation)
    {
        if (tick.Now < DueAt)
            return;

        if (!HasOpened)
        {
            if (await this.IsPostponedAsync(deadlines => deadlines.DayAheadPosting, context, cancellation))
                return;
            await Gate.MarkAsync(Day, new RebidOpened(Day), progress => progress.RebidOpened, context.Journal, cancellation);
            HasOpened = true;
        }

        if (await this.TryCloseAsync(Window.Rebid, context, cancellation))
            MarkCompleted();
    }
}
