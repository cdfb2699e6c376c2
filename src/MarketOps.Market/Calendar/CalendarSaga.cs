using MarketOps.Market.Rulebook;
using Marten;
using Wolverine.Persistence.Sagas;

namespace MarketOps.Market.Calendar;

public sealed record CalendarTick([property: SagaIdentity] string Id, DateTimeOffset Now);

/// <summary>At each midnight, starts the sagas of the next operating day.</summary>
public sealed class CalendarSaga : DeadlineSaga
{
    internal override string NextStep => "Start the day's sagas";

    public async Task Handle(CalendarTick tick, SagaContext context, IDocumentSession session, CancellationToken cancellation)
    {
        if (tick.Now < DueAt)
            return;

        // Under the lock, so that a rulebook adopted just before midnight is not missed.
        var rulebooks = await context.Journal.TransactAsync(transaction => transaction.ReadLockedAsync(Rulebooks.Stream), cancellation);
        var day = rulebooks.Day(Day);
        session.InsertObjects(context.Catalog.All<DaySagas>().SelectMany(start => start(day)));
        Day = Day.AddDays(1);
        DueAt = day.Start;
        if (!rulebooks.Operates(Day))
            MarkCompleted();
    }
}

/// <summary>The sagas that a feature needs for an operating day.</summary>
internal delegate IEnumerable<DeadlineSaga> DaySagas(OperatingDay day);
