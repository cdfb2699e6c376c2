using MarketOps.Market.Calendar;
using Wolverine.Persistence.Sagas;

namespace MarketOps.Market.Settlement;

public sealed record SettlementTick([property: SagaIdentity] string Id, DateTimeOffset Now);

/// <summary>Closes a day's meters and bilaterals and issues its first statements, and in time its final ones. Or it meets a request to settle the day again.</summary>
public sealed class SettlementSaga : DeadlineSaga
{
    public bool IsResettlement { get; set; }

    public bool AwaitsFinal { get; set; }

    internal override string NextStep => IsResettlement ? "Settle the day again" : AwaitsFinal ? "Issue the final statements" : "Close the meters and settle";

    public async Task Handle(SettlementTick tick, SagaContext context, CancellationToken cancellation)
    {
        if (tick.Now < DueAt)
            return;

        if (!IsResettlement && !AwaitsFinal)
        {
            await SettleFirstAsync(context, cancellation);
            return;
        }

        if (AwaitsFinal)
            await DaySettlement.RequestAsync(new(Day, "The statements became final.", IsFinal: true), state => state.IsFinal, context, cancellation);
        await DaySettlement.MeetRequestsAsync(Day, context, cancellation);
        MarkCompleted();
    }

    private async Task SettleFirstAsync(SagaContext context, CancellationToken cancellation)
    {
        if (!await this.TryCloseAsync(Window.Settlement, context, cancellation))
            return;

        await DaySettlement.RequestAsync(new(Day, "The meters closed."), state => state.Requests > 0, context, cancellation);
        await DaySettlement.MeetRequestsAsync(Day, context, cancellation);
        (AwaitsFinal, DueAt) = (true, (await context.Journal.ReadAsync(history => Deadlines.ReadAsync(Day, history), cancellation)).FinalSettlement);
    }
}
