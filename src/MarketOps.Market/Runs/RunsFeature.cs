using MarketOps.Market.Calendar;

namespace MarketOps.Market.Runs;

internal sealed class RunsFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        RegisterRuns(catalog);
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

    private static void RegisterRuns(Catalog catalog)
    {
        catalog.View<TimelineView>().From<RunCompleted>((e, stored) => TimelineView.Of(stored, e.Day, StepOf(e.Kind), e.Start));
        catalog.View<RunView>().From<RunCompleted>((e, _) => new(
            ViewId.Of(e.Day, (int)e.Kind, e.Start), new(e.Kind, e.Start, e.RulebookVersion, e.InputDigest, e.EngineVersion, e.Objective, e.Bound, e.Read.Length)));
        catalog.Query<RunsQuery, RunRow>((query, scope) => scope.PageAsync(scope.Of<RunView>(query.Day, (int?)query.Kind), view => new[] { view.Row }), Actor.Staff);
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

    private static TimelineStep StepOf(RunKind kind) => kind switch
    {
        RunKind.DayAhead => TimelineStep.DayAheadCleared,
        RunKind.Rac => TimelineStep.RacRun,
        RunKind.Aso => TimelineStep.AsoRun,
        _ => TimelineStep.ScedRun,
    };
}

internal sealed record RunView(string Id, RunRow Row) : IView;

internal sealed record CommitmentsView(string Id, IReadOnlyList<CommitmentRow> Rows) : IView;

internal sealed record PeriodView(string Id, SystemTotalsRow Totals, ConstraintRow[] Constraints) : IView;

internal sealed record PricesView(string Id, DateTimeOffset Start, NodePrices Prices) : IView
{
    public IEnumerable<PriceRow> Rows(long? pnodeId) =>
        from i in Enumerable.Range(0, Prices.PnodeIds.Length)
        where pnodeId is null || Prices.PnodeIds[i] == pnodeId
        select new PriceRow(Start, Prices.PnodeIds[i], Prices.Energy[i] + Prices.Congestion[i] + Prices.Loss[i], Prices.Energy[i], Prices.Congestion[i], Prices.Loss[i]);
}
