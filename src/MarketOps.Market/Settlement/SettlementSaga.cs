using MarketOps.Market.Calendar;
using Wolverine.Persistence.Sagas;

namespace MarketOps.Market.Settlement;

public sealed record SettlementTick([property: SagaIdentity] string Id, DateTimeOffset Now);

/// <summary>Closes a day's meters and bilaterals and issues its first statements, or later meets a request to settle it again.</summary>
public sealed class SettlementSaga : DeadlineSaga
{
    public bool IsResettlement { get; set; }

    public async Task Handle(SettlementTick tick, SagaContext context, CancellationToken cancellation)
    {
        if (tick.Now < DueAt)
            return;

        if (!IsResettlement)
        {
            if (!await this.TryCloseAsync(Window.Settlement, context, cancellation))
                return;
            await DaySettlement.RequestAsync(new(Day, "The meters closed."), state => state.Requests > 0, context, cancellation);
        }

        await DaySettlement.MeetRequestsAsync(Day, context, cancellation);
        MarkCompleted();
    }
}
