using MarketOps.Market.Calendar;
using Wolverine.Persistence.Sagas;

namespace MarketOps.Market.DayAhead;

public sealed record DayAheadTick([property: SagaIdentity] string Id, DateTimeOffset Now);

/// <summary>Closes the day-ahead market, clears it, and posts it.</summary>
public sealed class DayAheadSaga : DeadlineSaga
{
    public bool HasCleared { get; set; }

    internal override string NextStep => HasCleared ? "Post the results" : "Close and clear the market";

    public async Task Handle(DayAheadTick tick, SagaContext context, CancellationToken cancellation)
    {
        if (tick.Now < DueAt)
            return;

        if (!HasCleared)
        {
            if (!await this.TryCloseAsync(Window.DayAhead, context, cancellation))
                return;
            await DayAheadMarket.RunOf(Day).ExecuteAsync(context, cancellation);
            HasCleared = true;
        }

        if (await this.IsPostponedAsync(deadlines => deadlines.DayAheadPosting, context, cancellation))
            return;
        await Gate.MarkAsync(Day, new DayAheadPosted(Day), progress => progress.Posted, context.Journal, cancellation);
        MarkCompleted();
    }
}
