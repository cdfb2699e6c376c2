using MarketOps.Market.Calendar;
using Wolverine.Persistence.Sagas;

namespace MarketOps.Market.Settlement;

public sealed record SettlementTick([property: SagaIdentity] string Id, DateTimeOffset Now);

/// <summary>Closes a day's meters and bilaterals, and issues its statements.</summary>
public sealed class SettlementSaga : DeadlineSaga
{
    public async Task Handle(SettlementTick tick, SagaContext context, CancellationToken cancellation)
    {
        if (tick.Now < DueAt || !await this.TryCloseAsync(Window.Settlement, context, cancellation))
            return;

        var statements = await context.Journal.ReadAsync(history => DaySettlement.SettleAsync(Day, history), cancellation);
        await context.Journal.RecordOnceAsync(DaySettled.Stream(Day), settled => settled.Event is not null, statements, cancellation);
        MarkCompleted();
    }
}
