using MarketOps.Market.Calendar;

namespace MarketOps.Market.Settlement;

internal sealed class SettlementFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Saga<SettlementSaga>(Lane.Settlement, (id, now) => new SettlementTick(id, now));
        catalog.Add<DaySagas>(day => [new SettlementSaga { Id = day.Date.Iso(), Day = day.Date, DueAt = day.SettlementClose }]);
        catalog.View<TimelineView>().From<DaySettled>((e, stored) => TimelineView.Of(stored, e.Day, TimelineStep.Settled));

        catalog.View<LedgerView>().From<StatementIssued>((e, _) =>
            new(ViewId.Of(e.Day, e.Account), [.. e.Lines.Select(line => new LedgerRow(e.Day, e.Account, line.LineItem, line.Amount))]));
        catalog.Query<LedgerQuery, LedgerRow>((query, scope) =>
            scope.PageAsync(scope.Of<LedgerView>(query.Day, scope.Owner(query.Account, "account")), view => view.Rows));

        catalog.View<PositionsView>().From<StatementIssued>((e, _) => new(ViewId.Of(e.Day, e.Account), e.Start, e.Account, e.Positions));
        catalog.Query<PositionsQuery, PositionRow>((query, scope) =>
            scope.PageAsync(scope.Of<PositionsView>(query.Day, scope.Owner(query.Participant)), view => view.Rows(query.Market)));
    }
}
