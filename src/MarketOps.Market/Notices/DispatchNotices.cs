using MarketOps.Market.Runs;

namespace MarketOps.Market.Notices;

/// <summary>Tells each resource what to do, and everyone when a run has fallen back.</summary>
internal sealed class DispatchNotices : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Notice<InstructionIssued>(e => [Notice.To(e.Participant, new InstructionNotice(e.Day, e.ToRow()))]);

        // The reason may name a rival's unit, so it stays in the operator's query.
        catalog.Notice<RunFellBack>(e => [Notice.On(Topics.Alerts, new FallbackNotice(e.Day, e.Fallback.Run, e.Fallback.Start, e.Fallback.Action))]);
    }
}
