using MarketOps.Market.Calendar;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Bilaterals;

internal sealed class BilateralsFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Command<ReportBilateral>(ReportRules.HandleAsync, Role.Participant);
        catalog.Command<ReportAncillaryBilateral>(ReportRules.HandleAsync, Role.Participant);
        catalog.Command<ConfirmBilateral>(BilateralRules.HandleAsync, Role.Participant);
        catalog.Command<RejectBilateral>(BilateralRules.HandleAsync, Role.Participant);
        catalog.Command<WithdrawBilateral>(BilateralRules.HandleAsync, Role.Participant);
        catalog.Command<EndBilateral>(BilateralRules.HandleAsync, Role.Participant);
        catalog.Snapshot<Bilateral>(
            typeof(BilateralReported), typeof(AncillaryBilateralReported), typeof(BilateralConfirmed), typeof(BilateralRejected), typeof(BilateralWithdrawn), typeof(BilateralEnded));
        catalog.StoreSetup.Add(options => options.Schema.For<Bilateral>().Index(bilateral => bilateral.EndTicks));

        catalog.Query<BilateralsQuery, BilateralRow>(async (query, scope) =>
        {
            var gate = await Gate.ReadAsync(query.Day, scope.History, scope.Now);
            return await scope.PageAsync<Bilateral, BilateralRow>(
                Of(scope.Owner(query.Participant), scope.Of<Bilateral>("bilateral", query.Day)),
                found => found.Energy is { } terms ? [new(found.ReportedBy!, found.StatusAt(gate), terms, found.EndedAt)] : []);
        });
        catalog.Query<AncillaryBilateralsQuery, AncillaryBilateralRow>(async (query, scope) =>
        {
            var gate = await Gate.ReadAsync(query.Day, scope.History, scope.Now);
            return await scope.PageAsync<Bilateral, AncillaryBilateralRow>(
                Of(scope.Owner(query.Participant), Reaching(gate.Day, scope)),
                found => found.Ancillary is { } report && report.Terms.Start < gate.Day.End ? [new(found.Buyer, found.StatusAt(gate), report.ConfirmBy, found.EndedAt, report.Terms)] : []);
        });
        catalog.Query<ObligationTransfersQuery, ObligationTransferRow>(async (query, scope) =>
        {
            var (party, day) = (scope.Owner(query.Participant), (await scope.History.ReadAsync(Rulebooks.Stream)).Day(query.Day));
            return await scope.PageAsync(Of(party, Reaching(day, scope)), found => found.Transfers(day).Where(row => (party ?? row.Participant) == row.Participant));
        });
    }

    private static IQueryable<Bilateral> Of(string? party, IQueryable<Bilateral> bilaterals) => bilaterals.WhereGiven(party, found => found.Seller == party || found.Buyer == party);

    private static IQueryable<Bilateral> Reaching(OperatingDay day, QueryScope scope)
    {
        var startTicks = day.Start.UtcTicks;
        return scope.Of<Bilateral>("bilateral").Where(found => found.EndTicks > startTicks);
    }
}
