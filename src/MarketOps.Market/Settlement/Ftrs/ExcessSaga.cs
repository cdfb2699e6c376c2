using MarketOps.Market.Rulebook;
using Wolverine.Persistence.Sagas;

namespace MarketOps.Market.Settlement;

public sealed record ExcessTick([property: SagaIdentity] string Id, DateTimeOffset Now);

/// <summary>After a day is settled, settles again the next month's end if that was made from what the day left before. So a change runs on for as long as it matters.</summary>
public sealed class ExcessSaga : DeadlineSaga
{
    private const string Reason = "An earlier day's congestion charges or FTR credits changed.";

    internal override string NextStep => "Check the next month's excess congestion";

    public async Task Handle(ExcessTick tick, SagaContext context, CancellationToken cancellation)
    {
        if (tick.Now < DueAt)
            return;

        var month = Month.Of(Day);
        var (left, monthEnd) = Day == month.Last ? ((StreamId)ExcessDistributed.Stream(month), month.Next.Last) : (CongestionCredited.Stream(Day), month.Last);
        if (await context.Journal.ReadAsync(history => IsStaleAsync(monthEnd, left, history), cancellation))
        {
            await DaySettlement.RequestAsync(new(monthEnd, Reason), state => state.Waiting.Contains(Reason), context, cancellation);
            await DaySettlement.MeetRequestsAsync(monthEnd, context, cancellation);
        }

        MarkCompleted();
    }

    // Days are settled one at a time, so a month's end that has no version yet will see the change in its first.
    private static async Task<bool> IsStaleAsync(DateOnly monthEnd, StreamId left, History history)
    {
        var settled = new StreamId<Latest<DaySettled>>(DaySettlements.Stream(monthEnd).Key);
        await history.PrefetchAsync(settled, left);
        return (await history.ReadAsync(settled)).Event is { } last && history.SequenceOf(left) is > 0 and var sequence && !last.Read.Contains(sequence);
    }
}
