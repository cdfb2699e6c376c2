namespace MarketOps.Contracts;

/// <summary>
/// Participant: offers to sell, or bids to buy, day-ahead energy that is bought or sold back in real time. A revision with no hours withdraws it.
/// </summary>
public sealed record SubmitVirtualBid : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public required VirtualKind Kind { get; init; }

    /// <summary>A location that is eligible for virtual bids.</summary>
    public required long PnodeId { get; init; }

    /// <summary>The sender's own count, from 1, for this day, kind and location.</summary>
    public required long Revision { get; init; }

    public required IReadOnlyList<BidHour> Hours { get; init; }
}

public enum VirtualKind
{
    /// <summary>Each block sells when the LMP is at or above its price.</summary>
    Increment,

    /// <summary>Each block buys when the LMP is at or below its price.</summary>
    Decrement,
}

/// <summary>One hour's blocks. Each clears by itself, so their MW add up.</summary>
public sealed record BidHour(DateTimeOffset HourBeginning, IReadOnlyList<BidBlock> Blocks);

/// <summary>The increments and decrements that stand for a day.</summary>
public sealed record VirtualBidsQuery : Query<VirtualBidRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

public sealed record VirtualBidRow(DateOnly OperatingDay, string Participant, VirtualKind Kind, long PnodeId, long Revision, IReadOnlyList<BidHour> Hours);

/// <summary>
/// Participant: bids to move day-ahead energy along a path. A block clears when the sink's LMP less the source's is at or below its price.
/// A revision with no hours withdraws it.
/// </summary>
public sealed record SubmitUpToCongestionBid : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public required long SourcePnodeId { get; init; }

    public required long SinkPnodeId { get; init; }

    /// <summary>The sender's own count, from 1, for this day and path.</summary>
    public required long Revision { get; init; }

    public required IReadOnlyList<BidHour> Hours { get; init; }
}

/// <summary>The up-to congestion bids that stand for a day.</summary>
public sealed record UpToCongestionBidsQuery : Query<UpToCongestionBidRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

public sealed record UpToCongestionBidRow(
    DateOnly OperatingDay, string Participant, long SourcePnodeId, long SinkPnodeId, long Revision, IReadOnlyList<BidHour> Hours);
