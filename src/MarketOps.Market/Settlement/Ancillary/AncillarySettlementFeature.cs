using MarketOps.Market.Performance;
using MarketOps.Market.Reserves;

namespace MarketOps.Market.Settlement;

internal sealed class AncillarySettlementFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Resettles<ReserveResponsesMeasured>(e => e.Day, "A demand resource sent its data on a reserve event.");
        catalog.ResettlesAfterStep(e => (e as ReserveResponsesMeasured)?.Day, "Responses to a reserve event were measured late.");
        catalog.ResettlesAfterStep(e => (e as RegulationScored)?.Day ?? (e as RegulationMileageMeasured)?.Day, "Regulation was scored again.");
    }
}
