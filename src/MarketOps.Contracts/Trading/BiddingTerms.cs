namespace MarketOps.Contracts;

/// <summary>Operator: posts where one kind of bid is taken from now on. Bids that were accepted stand.</summary>
public sealed record PostEligibleLocations : ICommand
{
    public required LocationUse Use { get; init; }

    /// <summary>The whole list. When absent, the default holds again.</summary>
    public IReadOnlyList<long>? PnodeIds { get; init; }
}

public enum LocationUse
{
    /// <summary>By default every zone, aggregate and bus.</summary>
    Demand,

    /// <summary>By default every hub, zone, aggregate and interface, and each bus that has a resource or a load weight.</summary>
    Virtual,
}

/// <summary>Public: where one kind of bid is taken.</summary>
public sealed record EligibleLocationsQuery : Query<PnodeRow>
{
    public required LocationUse Use { get; init; }
}

/// <summary>Operator: posts the paths on which up-to congestion bids are taken from now on. Bids that were accepted stand.</summary>
public sealed record PostEligiblePaths : ICommand
{
    /// <summary>The whole list. When absent, any two locations that take virtual bids make a path.</summary>
    public IReadOnlyList<BidPath>? Paths { get; init; }
}

/// <summary>A path has a direction: the way back is another path.</summary>
public sealed record BidPath(long SourcePnodeId, long SinkPnodeId);

/// <summary>Public: the posted up-to congestion paths. <c>bidding-terms</c> says whether a list is posted.</summary>
public sealed record EligiblePathsQuery : Query<BidPath>;

/// <summary>Operator: switches the rulebook's limits on each participant's count of bids on or off, at once. Both are off at first.</summary>
public sealed record LimitBidCounts : ICommand
{
    public required bool Virtual { get; init; }

    public required bool UpToCongestion { get; init; }

    public required string Reason { get; init; }
}

/// <summary>Public: which of the operator's lists and limits are in force. It has one row.</summary>
public sealed record BiddingTermsQuery : Query<BiddingTermsRow>;

public sealed record BiddingTermsRow(
    bool DemandLocationsPosted, bool VirtualLocationsPosted, bool PathsPosted, bool VirtualCountLimited, bool UpToCongestionCountLimited);
