using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

internal sealed record FtrHoldingsView(string Id, FtrHoldingRow[] Rows) : IView;

internal sealed class FtrsFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Command<RecordFtrHoldings>(FtrInputRules.HandleAsync, Role.Operator, Role.Settlement);
        catalog.ResettlesEach<FtrHoldingsRecorded>(e => e.ChangedDays, "FTR holdings were corrected.");
        catalog.View<FtrHoldingsView>().From<FtrHoldingsRecorded>((e, _) => new(ViewId.Of(e.Month, e.Participant), e.Holdings));
        catalog.BooksQuery<FtrHoldingsQuery, FtrHoldingRow>((query, scope) =>
            scope.PageAsync(scope.Of<FtrHoldingsView>(Month.Of(query.Month).First, scope.Owner(query.Participant)), view => view.Rows));

        catalog.Command<RecordArrDeficiencies>(
            (command, scope) => FtrInputRules.HandleAsync(new YearClaimsRecorded(command.Year, YearClaim.ArrDeficiencies, command.Revision, [.. command.Amounts]), scope),
            Role.Operator,
            Role.Settlement);
        catalog.Command<RecordDemandCharges>(
            (command, scope) => FtrInputRules.HandleAsync(new YearClaimsRecorded(command.Year, YearClaim.DemandCharges, command.Revision, [.. command.Amounts]), scope),
            Role.Operator,
            Role.Settlement);
        catalog.Resettles<YearClaimsRecorded>(e => new(e.Year, 12, 31), "The year's ARR deficiencies or demand charges were recorded.");
        catalog.BooksQuery<ArrDeficienciesQuery, YearAmountRow>((query, scope) => ClaimsAsync(query.Year, YearClaim.ArrDeficiencies, scope.Owner(query.Participant), scope));
        catalog.BooksQuery<DemandChargesQuery, YearAmountRow>((query, scope) => ClaimsAsync(query.Year, YearClaim.DemandCharges, scope.Owner(query.Participant), scope));

        catalog.Saga<ExcessSaga>(Lane.Settlement, (id, now) => new ExcessTick(id, now));
        catalog.Add<SagasAfterSettlement>((settled, now) => [new ExcessSaga { Id = $"excess/{settled.Day.Iso()}/{settled.Version}", Day = settled.Day, DueAt = now }]);
        catalog.BooksQuery<CongestionExcessQuery, CongestionExcessRow>(async (query, scope) =>
            scope.Page<CongestionExcessRow>((await scope.History.ReadAsync(ExcessDistributed.Stream(Month.Of(query.Month)))).Event is { } month ? [month.Totals] : []));
    }

    private static async Task<Page<YearAmountRow>> ClaimsAsync(int year, YearClaim claim, string? participant, QueryScope scope)
    {
        var recorded = (await scope.History.ReadAsync(YearClaimsRecorded.Stream(year, claim))).Event;
        return scope.Page(
            from own in recorded?.Amounts ?? []
            where (participant ?? own.Participant) == own.Participant
            select new YearAmountRow(year, recorded!.Revision, own.Participant, own.Amount));
    }
}
