using MarketOps.Market.Calendar;
using MarketOps.Market.Offers;

namespace MarketOps.Market.Mitigation;

internal sealed class MitigationFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.View<EnergyTpsView>().From<EnergyPivotalTestsRun>((e, _) => new(ViewId.Of(e.Day, (int)e.Run, e.Start), e));
        catalog.Query<EnergyPivotalTestsQuery, EnergyPivotalTestRow>((query, scope) => scope.PageAsync(scope.Of<EnergyTpsView>(query.Day, (int?)query.Run), view => view.Rows()), Actor.Staff);

        catalog.Query<CappedOffersQuery, OfferCapRow>((query, scope) =>
        {
            var owner = scope.Owner(query.Participant);
            return scope.OncePostedAsync(query.Day, async () => scope.Page(
                (await scope.History.ReadAsync(OfferCaps.Stream(query.Day))).ByResource.Values.SelectMany(caps => caps).Where(cap => (owner ?? cap.Participant) == cap.Participant)));
        });
    }
}

internal sealed record EnergyTpsView(string Id, EnergyPivotalTestsRun Tested) : IView
{
    public IEnumerable<EnergyPivotalTestRow> Rows() =>
        from test in Tested.Tests
        from supplier in test.Suppliers
        select new EnergyPivotalTestRow(
            Tested.Run, Tested.Start, test.Start, test.Facility, test.Contingency, test.ReliefMw, test.ReliefPrice,
            supplier.Participant, supplier.SupplyMw, Math.Round(supplier.Index, 3), !supplier.Fails);
}
