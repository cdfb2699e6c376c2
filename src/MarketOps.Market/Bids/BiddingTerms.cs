using System.Collections.Frozen;
using System.Collections.Immutable;

namespace MarketOps.Market.Bids;

[StoredAs("eligible_locations_posted_v1")]
internal sealed record EligibleLocationsPosted(LocationUse Use, IReadOnlyList<long>? PnodeIds);

[StoredAs("eligible_paths_posted_v1")]
internal sealed record EligiblePathsPosted(IReadOnlyList<BidPath>? Paths);

[StoredAs("bid_counts_limited_v1")]
internal sealed record BidCountsLimited(bool Virtual, bool UpToCongestion, string Reason);

[StoredAs("pseudo_tie_registered_v1")]
internal sealed record PseudoTieRegistered(PseudoTieRow Tie);

[StoredAs("load_response_registered_v1")]
internal sealed record LoadResponseRegistered(LoadResponseResourceRow Resource);

[StoredAs("load_share_assigned_v1")]
internal sealed record LoadShareAssigned(string Participant, string Zone, decimal Share);

/// <summary>What the operator has laid down for bidding. A list that is null has not been posted, and its default holds.</summary>
internal sealed record BiddingTerms : IStreamState<BiddingTerms>
{
    public static readonly StreamId<BiddingTerms> Stream = new("bidding-terms");

    public static BiddingTerms Empty { get; } = new();

    public FrozenSet<long>? DemandLocations { get; private init; }

    public FrozenSet<long>? VirtualLocations { get; private init; }

    public FrozenSet<BidPath>? Paths { get; private init; }

    public bool VirtualCountLimited { get; private init; }

    public bool UpToCongestionCountLimited { get; private init; }

    public ImmutableSortedDictionary<string, PseudoTieRow> PseudoTies { get; private init; } = ImmutableSortedDictionary.Create<string, PseudoTieRow>(StringComparer.Ordinal);

    public ImmutableSortedDictionary<string, LoadResponseResourceRow> LoadResponse { get; private init; } =
        ImmutableSortedDictionary.Create<string, LoadResponseResourceRow>(StringComparer.Ordinal);

    public ImmutableDictionary<(string Participant, string Zone), decimal> AssignedShares { get; private init; } = ImmutableDictionary<(string, string), decimal>.Empty;

    public BiddingTerms Evolve(object @event) => @event switch
    {
        EligibleLocationsPosted { Use: LocationUse.Demand } e => this with { DemandLocations = e.PnodeIds?.ToFrozenSet() },
        EligibleLocationsPosted e => this with { VirtualLocations = e.PnodeIds?.ToFrozenSet() },
        EligiblePathsPosted e => this with { Paths = e.Paths?.ToFrozenSet() },
        BidCountsLimited e => this with { VirtualCountLimited = e.Virtual, UpToCongestionCountLimited = e.UpToCongestion },
        PseudoTieRegistered e => this with { PseudoTies = PseudoTies.SetItem(e.Tie.Resource, e.Tie) },
        LoadResponseRegistered e => this with { LoadResponse = LoadResponse.SetItem(e.Resource.Resource, e.Resource) },
        LoadShareAssigned e => this with { AssignedShares = AssignedShares.SetItem((e.Participant, e.Zone), e.Share) },
        _ => this,
    };
}
