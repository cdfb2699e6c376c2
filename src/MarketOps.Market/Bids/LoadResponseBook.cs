using System.Collections.Immutable;

namespace MarketOps.Market.Bids;

[StoredAs("load_response_bid_submitted_v1")]
internal sealed record LoadResponseBidSubmitted(string Participant, long Bus, SubmitLoadResponseBid Bid);

[StoredAs("load_reduction_reported_v1")]
internal sealed record LoadReductionReported(DateOnly Day, string Participant, string Resource, long Revision, IReadOnlyList<HourlyMw> Hours);

/// <summary>A provider's load response bids for a day, and the reductions that it reported, by resource.</summary>
internal sealed record LoadResponseBook(
    ImmutableSortedDictionary<string, LoadResponseBidSubmitted> Bids, ImmutableDictionary<string, LoadReductionReported> Reports) : IStreamState<LoadResponseBook>
{
    public static LoadResponseBook Empty { get; } = new(
        ImmutableSortedDictionary.Create<string, LoadResponseBidSubmitted>(StringComparer.Ordinal), ImmutableDictionary<string, LoadReductionReported>.Empty);

    public static StreamId<LoadResponseBook> Stream(DateOnly day, string participant) => new($"load-response/{day.Iso()}/{participant}");

    public IReadOnlyList<HourlyMw> ReductionsOf(string resource) => Reports.GetValueOrDefault(resource)?.Hours ?? [];

    public LoadResponseBook Evolve(object @event) => @event switch
    {
        LoadResponseBidSubmitted e => this with { Bids = Bids.SetItem(e.Bid.Resource, e) },
        LoadReductionReported e => this with { Reports = Reports.SetItem(e.Resource, e) },
        _ => this,
    };
}
