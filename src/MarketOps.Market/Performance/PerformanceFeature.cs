namespace MarketOps.Market.Performance;

internal sealed class PerformanceFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Command<QualifyForRegulation>(QualificationRules.HandleAsync, Role.Operator);
        catalog.Command<RequireRegulationRetest>(QualificationRules.HandleAsync, Role.Operator);
    }
}
