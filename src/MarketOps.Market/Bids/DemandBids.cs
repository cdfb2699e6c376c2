using System.Collections.Immutable;

namespace MarketOps.Market.Bids;

[StoredAs("demand_bid_submitted_v1")]
internal sealed record DemandBidSubmitted(DateOnly Day, string Participant, long PnodeId, string Zone, long Revision, IReadOnlyList<DemandHour> Hours);

/// <summary>A participant's demand bids for a day, by location, and their running totals by zone and hour.</summary>
internal sealed record DemandBids(
    ImmutableSortedDictionary<long, DemandBidSubmitted> ByNode, ImmutableDictionary<(string Zone, DateTimeOffset Hour), decimal> TotalMw) : IStreamState<DemandBids>
{
    public static DemandBids Empty { get; } = new(ImmutableSortedDictionary<long, DemandBidSubmitted>.Empty, ImmutableDictionary<(string, DateTimeOffset), decimal>.Empty);

    public static StreamId<DemandBids> Stream(DateOnly day, string participant) => new($"demand/{day.Iso()}/{participant}");

    public DemandBids Evolve(object @event)
    {
        if (@event is not DemandBidSubmitted bid)
            return this;
        var totals = TotalMw.ToBuilder();
        if (ByNode.TryGetValue(bid.PnodeId, out var replaced))
            Count(replaced, -1);
        Count(bid, 1);
        return new(ByNode.SetItem(bid.PnodeId, bid), totals.ToImmutable());

        void Count(DemandBidSubmitted counted, int sign)
        {
            foreach (var hour in counted.Hours)
            {
                var key = (counted.Zone, hour.HourBeginning);
                totals[key] = totals.GetValueOrDefault(key) + (sign * (Math.Clamp(hour.FixedMw, 0, Faults.MostMw) + Blocks.TotalMw(hour.PriceSensitive)));
            }
        }
    }
}
