using MarketOps.Market.Bids;
using MarketOps.Market.Performance;

namespace MarketOps.Market.Balancing;

internal sealed class AreaRecordsFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Command<ReportResourceOutput>(OutputTelemetry.HandleAsync, Role.Participant, Role.Operator);
        catalog.Command<RegisterDynamicTransfer>(DynamicTransferRule.HandleAsync, Role.Operator);
        catalog.Add<PseudoTieCheck>(DynamicTransferRule.CheckAsync);
        catalog.Query<DynamicTransfersQuery, DynamicTransferRow>(TransferReports.AnswerAsync);

        catalog.Command<OrderTimeCorrection>(TimeCorrections.HandleAsync, Role.Operator);
        catalog.Command<EndTimeCorrection>(TimeCorrections.HandleAsync, Role.Operator);
        catalog.Query<TimeCorrectionsQuery, TimeCorrectionRow>((query, scope) => TimeCorrections.Book.PageAsync(query.Day, scope));

        catalog.Command<SchedulePayback>(Paybacks.HandleAsync, Role.Operator);
        catalog.Command<EndPayback>(Paybacks.HandleAsync, Role.Operator);
        catalog.Query<PaybacksQuery, PaybackRow>((query, scope) => Paybacks.Book.PageAsync(query.Day, scope), Actor.Staff);

        catalog.Command<ActivateSharedReserve>(SharedReserves.HandleAsync, Role.Operator);
        catalog.Command<ReleaseSharedReserve>(SharedReserves.HandleAsync, Role.Operator);
        catalog.Query<SharedReservesQuery, SharedReserveRow>((query, scope) => SharedReserves.Book.PageAsync(query.Day, scope), Actor.Staff);

        catalog.Add<BeforeScoring>(AreaAccounting.RecordAsync);
        catalog.View<AreaHourView>().From<AreaHourAccounted>((e, _) => AreaHourView.Of(e)).From<InadvertentAccumulated>((e, _) => AreaHourView.Of(e));
        catalog.Query<InadvertentHoursQuery, InadvertentHourRow>(AccountReports.AnswerAsync, Actor.Staff);
        catalog.Query<InadvertentAccountsQuery, InadvertentAccountRow>(AccountReports.AnswerAsync, Actor.Staff);
        catalog.Query<TimeErrorQuery, TimeErrorRow>(AccountReports.AnswerAsync);
    }
}
