using MarketOps.Market.Calendar;

namespace MarketOps.Market.Runs;

internal sealed class RunsFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        RegisterPrices(catalog);

        catalog.View<CommitmentsView>().From<UnitsCommitted>((e, _) => new(ViewId.Of(e.Day, (int)e.Run, e.Start), e.Commitments));
        catalog.Query<CommitmentsQuery, CommitmentRow>(async (query, scope) =>
        {
            var owner = scope.Owner(query.Participant);
            var commitments = await scope.History.ReadAsync(Commitments.Stream(query.Day));
            return await scope.OncePostedAsync(query.Day, () => scope.PageAsync(scope.Of<CommitmentsView>(query.Day), view =>
                view.Rows.Where(row => (owner ?? row.Participant) == row.Participant && (query.Resource ?? row.Resource) == row.Resource).SelectMany(commitments.Standing)));
        });
    }

    private static void RegisterPrices(Catalog catalog)
    {
        catalog.View<PricesView>().From<PeriodPriced>((e, _) => new(ViewId.Of(e.Day, e.Market, e.Start), e.Start, e.Prices));
        catalog.View<PeriodView>().From<PeriodPriced>((e, _) => new(ViewId.Of(e.Day, e.Market, e.Start), e.Totals, e.Constraints));
        catalog.Query<PricesQuery, PriceRow>((query, scope) => scope.OncePostedAsync(query.Day, () =>
            scope.PageAsync(scope.Of<PricesView>(query.Day, query.Market, query.Start), view => view.Rows(query.PnodeId))));
        catalog.Query<ConstraintsQuery, ConstraintRow>((query, scope) => scope.OncePostedAsync(query.Day, () =>
            scope.PageAsync(scope.Of<PeriodView>(query.Day, query.Market), view => view.Constraints)));
        catalog.Query<SystemTotalsQuery, SystemTotalsRow>((query, scope) => scope.OncePostedAsync(query.Day, () =>
            scope.PageAsync(scope.Of<PeriodView>(query.Day, query.Market), view => new[] { view.Totals })));
    }
}

internal sealed record CommitmentsView(string Id, IReadOnlyList<CommitmentRow> Rows) : IView;

internal sealed record PeriodView(string Id, SystemTotalsRow Totals, ConstraintRow[] Constraints) : IView;

internal sealed record PricesView(string Id, DateTimeOffset Start, NodePrices Prices) : IView
{
    public IEnumerable<PriceRow> Rows(long? pnodeId) =>
        from i in Enumerable.Range(0, Prices.PnodeIds.Length)
        where pnodeId is null || Prices.PnodeIds[i] == pnodeId
        select new PriceRow(Start, Prices.PnodeIds[i], Prices.Energy[i] + Prices.Congestion[i] + Prices.Loss[i], Prices.Energy[i], Prices.Congestion[i], Prices.Loss[i]);
}
