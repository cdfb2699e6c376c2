using MarketOps.Market.Performance;

namespace MarketOps.Market.Notices;

/// <summary>Tells an owner that its resource may no longer regulate.</summary>
internal sealed class PerformanceNotices : IFeature
{
    public void Register(Catalog catalog) => catalog.Notice<RegulationDisqualified>(e =>
        [Notice.To(e.Participant, new RegulationDisqualificationNotice(e.Resource, e.Signal, e.HourBeginning, e.HistoricScore))]);
}
