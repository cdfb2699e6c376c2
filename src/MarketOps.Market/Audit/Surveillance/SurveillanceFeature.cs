namespace MarketOps.Market.Audit;

internal sealed class SurveillanceFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Screen<WithholdingScreenQuery, WithholdingRow>(WithholdingScreen.RowsAsync);
        catalog.Screen<MustOfferScreenQuery, MustOfferScreenRow>(MustOfferScreen.RowsAsync);
        catalog.Screen<PivotalScreenQuery, PivotalScreenRow>(MarketPowerScreens.PivotalAsync);
        catalog.Screen<CappedHoursScreenQuery, CappedHoursRow>(MarketPowerScreens.CappedHoursAsync);
        catalog.Screen<OffDispatchScreenQuery, OffDispatchRow>(OffDispatchScreen.RowsAsync);
        catalog.Screen<InterventionsQuery, InterventionRow>(InterventionView.RowsAsync);
        Interventions.Project(catalog.View<InterventionView>());
    }
}
