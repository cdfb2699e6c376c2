using MarketOps.Market.Calendar;
using Wolverine.Persistence.Sagas;

namespace MarketOps.Market.DayAhead;

public sealed record RacTick([property: SagaIdentity] string Id, DateTimeOffset Now);

/// <summary>Runs RAC when the rebid window has closed.</summary>
public sealed class RacSaga : DeadlineSaga
{
    internal override string NextStep => "Run RAC";

    public async Task Handle(RacTick tick, SagaContext context, CancellationToken cancellation)
    {
        if (tick.Now < DueAt || await this.IsPostponedAsync(deadlines => deadlines.RebidClose, context, cancellation))
            return;

        await ReliabilityCommitment.RunOf(Day, order: null).ExecuteAsync(context, cancellation);
        MarkCompleted();
    }
}
