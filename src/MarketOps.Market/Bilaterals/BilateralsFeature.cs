namespace MarketOps.Market.Bilaterals;

internal sealed class BilateralsFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Command<ReportBilateral>(BilateralRules.HandleAsync, Role.Participant);
        catalog.Command<ConfirmBilateral>(BilateralRules.HandleAsync, Role.Participant);
        catalog.Snapshot<Bilateral>(typeof(BilateralReported), typeof(BilateralConfirmed));
        catalog.Query<BilateralsQuery, BilateralRow>((query, scope) =>
        {
            var party = scope.Owner(query.Participant);
            var bilaterals = scope.Of<Bilateral>("bilateral", query.Day).WhereGiven(party, found => found.Row!.Terms.Seller == party || found.Row.Terms.Buyer == party);
            return scope.PageAsync(bilaterals, found => new[] { found.Row! });
        });
    }
}
