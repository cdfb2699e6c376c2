using MarketOps.Market.Calendar;
using MarketOps.Market.Rulebook;
using Wolverine.Persistence.Sagas;

namespace MarketOps.Market.Settlement;

public sealed record InvoiceTick([property: SagaIdentity] string Id, DateTimeOffset Now);

/// <summary>
/// Issues a month's preliminary invoices when its last day is settled, and its final ones when all its statements are final. One that starts
/// with a later version issues the adjustments at the next month's end.
/// </summary>
/// <remarks>Its id sorts after those of the settlements, so it comes after any that are due at the same instant.</remarks>
public sealed class InvoiceSaga : DeadlineSaga
{
    public InvoiceKind Next { get; set; }

    /// <summary>For adjustments, when their version was issued.</summary>
    public DateTimeOffset SettledAt { get; set; }

    internal override string NextStep => $"Issue the month's {Text.Of(Next)} invoices";

    public async Task Handle(InvoiceTick tick, SagaContext context, CancellationToken cancellation)
    {
        if (tick.Now < DueAt)
            return;

        var dueAt = await context.Journal.ReadAsync(DueAsync, cancellation);
        if (dueAt > DueAt)
        {
            DueAt = dueAt.Value;
            return;
        }

        if (dueAt is not null)
            await Billing.IssueAsync(Month.Of(Day), Next, context.Journal, cancellation);
        if (Next == InvoiceKind.Preliminary)
            Next = InvoiceKind.Final;
        else
            MarkCompleted();
    }

    /// <summary>When the next round is due; null for adjustments that the final invoices have yet to take.</summary>
    private async Task<DateTimeOffset?> DueAsync(History history)
    {
        var month = Month.Of(Day);
        if (Next == InvoiceKind.Preliminary)
            return (await Deadlines.ReadAsync(Day, history)).Close(Window.Settlement);

        var rulebooks = await history.ReadAsync(Rulebooks.Stream);
        if (Next == InvoiceKind.Final)
        {
            DateOnly[] days = [.. month.Days.Where(rulebooks.Operates)];
            return days.Zip(await history.ReadAsync(days.Select(DayProgress.Stream)), (day, progress) => new Deadlines(rulebooks.Day(day), progress).FinalSettlement).Max();
        }

        if ((await history.ReadAsync(MonthBilled.Stream(month))).Event?.Kind is null or InvoiceKind.Preliminary)
            return null;
        var current = Month.Of(rulebooks.DayOf(SettledAt).Date);
        return new[] { current.Previous, current }.Select(ending => rulebooks.Day(ending.Last).SettlementClose).First(close => close >= SettledAt);
    }
}
