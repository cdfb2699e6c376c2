using MarketOps.Market.Calendar;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

internal sealed record InvoiceView(string Id, DateTimeOffset IssuedAt, InvoiceIssued Issued) : IView;

internal sealed class InvoicesFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Saga<InvoiceSaga>(Lane.Settlement, (id, now) => new InvoiceTick(id, now));
        catalog.Add<DaySagas>(day => day.Date == Month.Of(day.Date).Last ? [new InvoiceSaga { Id = $"invoice/{day.Date.Iso()}", Day = day.Date, DueAt = day.SettlementClose }] : []);
        catalog.Add<SagasAfterSettlement>((settled, now) => settled.Status == StatementStatus.Final
            ? [new InvoiceSaga { Id = $"invoice/{settled.Day.Iso()}/{settled.Version}", Day = settled.Day, DueAt = now, Next = InvoiceKind.Adjustment, SettledAt = now }]
            : []);

        // Padded, so that numbers sort as such.
        catalog.View<InvoiceView>().From<InvoiceIssued>((e, stored) => new(ViewId.Of(e.Month, e.Participant, $"{e.Number:D4}"), stored.Timestamp.ToUniversalTime(), e));
        catalog.BooksQuery<InvoicesQuery, InvoiceRow>((query, scope) =>
            PageAsync(query.Month, query.Participant, query.Number, scope, view => new[] { view.Issued.Row(view.IssuedAt) }));
        catalog.BooksQuery<InvoiceLinesQuery, InvoiceLineRow>(AnswerAsync);
    }

    private static Task<Page<InvoiceLineRow>> AnswerAsync(InvoiceLinesQuery query, QueryScope scope)
    {
        StatementQueries.RequireLineItem(query.LineItem);
        return PageAsync(query.Month, query.Participant, query.Number, scope, view =>
            from line in view.Issued.Lines
            where (query.LineItem ?? line.LineItem) == line.LineItem
            let invoice = view.Issued
            select new InvoiceLineRow(invoice.Month, invoice.Number, invoice.Kind, invoice.Participant, line.Day, line.Version, line.LineItem, line.Version > 1, line.Amount));
    }

    private static Task<Page<TRow>> PageAsync<TRow>(DateOnly month, string? participant, int? number, QueryScope scope, Func<InvoiceView, IEnumerable<TRow>> rowsOf) =>
        scope.PageAsync(scope.Of<InvoiceView>(Month.Of(month).First, scope.Owner(participant)), view => (number ?? view.Issued.Number) == view.Issued.Number ? rowsOf(view) : []);
}
