using System.Collections.Immutable;

namespace MarketOps.Market.Bids;

[StoredAs("virtual_bid_submitted_v1")]
internal sealed record VirtualBidSubmitted(DateOnly Day, string Participant, VirtualKind Kind, long PnodeId, long Revision, IReadOnlyList<BidHour> Hours);

[StoredAs("up_to_congestion_bid_submitted_v1")]
internal sealed record UpToCongestionBidSubmitted(DateOnly Day, string Participant, long SourcePnodeId, long SinkPnodeId, long Revision, IReadOnlyList<BidHour> Hours);

[StoredAs("pseudo_tie_bid_submitted_v1")]
internal sealed record PseudoTieBidSubmitted(
    DateOnly Day, string Participant, string Resource, long SourcePnodeId, long SinkPnodeId, long Revision, IReadOnlyList<BidHour> Hours);

/// <summary>
/// A participant's financial bids for a day. They are sorted, so that no run depends on their order of arrival, and their blocks are
/// counted as they come, so that one more bid costs the same however many stand.
/// </summary>
internal sealed record BidBook(
    ImmutableSortedDictionary<(long PnodeId, VirtualKind Kind), VirtualBidSubmitted> Virtuals,
    ImmutableSortedDictionary<(long Source, long Sink), UpToCongestionBidSubmitted> UpToCongestion,
    ImmutableSortedDictionary<string, PseudoTieBidSubmitted> PseudoTies,
    int VirtualSegments,
    int UpToCongestionTransactions) : IStreamState<BidBook>
{
    public static BidBook Empty { get; } = new(
        ImmutableSortedDictionary<(long, VirtualKind), VirtualBidSubmitted>.Empty,
        ImmutableSortedDictionary<(long, long), UpToCongestionBidSubmitted>.Empty,
        ImmutableSortedDictionary.Create<string, PseudoTieBidSubmitted>(StringComparer.Ordinal),
        0,
        0);

    public static StreamId<BidBook> Stream(DateOnly day, string participant) => new($"bids/{day.Iso()}/{participant}");

    public static int BlocksIn(IReadOnlyList<BidHour>? hours) => hours?.Sum(hour => hour.Blocks.Count) ?? 0;

    public BidBook Evolve(object @event) => @event switch
    {
        VirtualBidSubmitted e => this with
        {
            Virtuals = Virtuals.SetItem((e.PnodeId, e.Kind), e),
            VirtualSegments = VirtualSegments + BlocksIn(e.Hours) - BlocksIn(Virtuals.GetValueOrDefault((e.PnodeId, e.Kind))?.Hours),
        },
        UpToCongestionBidSubmitted e => this with
        {
            UpToCongestion = UpToCongestion.SetItem((e.SourcePnodeId, e.SinkPnodeId), e),
            UpToCongestionTransactions =
                UpToCongestionTransactions + BlocksIn(e.Hours) - BlocksIn(UpToCongestion.GetValueOrDefault((e.SourcePnodeId, e.SinkPnodeId))?.Hours),
        },
        PseudoTieBidSubmitted e => this with { PseudoTies = PseudoTies.SetItem(e.Resource, e) },
        _ => this,
    };
}
