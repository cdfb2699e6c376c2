using System.Collections.Immutable;

namespace MarketOps.Market.Bids;

[StoredAs("demand_bid_submitted_v1")]
internal sealed record DemandBidSubmitted(DateOnly Day, string Participant, long PnodeId, long Revision, IReadOnlyList<DemandHour> Hours);

/// <summary>A participant's demand bids for a day, by location.</summary>
internal sealed record DemandBids(ImmutableSortedDictionary<long, DemandBidSubmitted> ByNode) : IStreamState<DemandBids>
{
    public static DemandBids Empty { get; } = new(ImmutableSortedDictionary<long, DemandBidSubmitted>.Empty);

    public static StreamId<DemandBids> Stream(DateOnly day, string participant) => new($"demand/{day.Iso()}/{participant}");

    public DemandBids Evolve(object @event) => @event is DemandBidSubmitted e ? new(ByNode.SetItem(e.PnodeId, e)) : this;
}
