namespace MarketOps.Contracts;

/// <summary>Participant: bids to buy at one location in the day-ahead market. A revision with no hours withdraws the bid.</summary>
public sealed record SubmitDemandBid : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    /// <summary>A zone in which the sender serves load, an aggregate or a bus in it, or an aggregate that the sender is registered for.</summary>
    public required long PnodeId { get; init; }

    /// <summary>The sender's own count, from 1, for this day and location.</summary>
    public required long Revision { get; init; }

    public required IReadOnlyList<DemandHour> Hours { get; init; }
}

/// <summary>One hour's demand, without losses.</summary>
public sealed record DemandHour
{
    public required DateTimeOffset HourBeginning { get; init; }

    /// <summary>Bought at any price.</summary>
    public decimal FixedMw { get; init; }

    /// <summary>Blocks that are each bought at or below their price.</summary>
    public IReadOnlyList<BidBlock> PriceSensitive { get; init; } = [];
}

/// <summary>A divisible block, in MW and $/MWh.</summary>
public sealed record BidBlock(decimal Mw, decimal Price);

/// <summary>The demand bids that stand for a day.</summary>
public sealed record DemandBidsQuery : Query<DemandBidRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

public sealed record DemandBidRow(
    DateOnly OperatingDay, string Participant, long PnodeId, long Revision, DateTimeOffset SubmittedAt, IReadOnlyList<DemandHour> Hours);

/// <summary>Public: the demand that was bid in each hour, whether or not it cleared, once the day-ahead market is posted.</summary>
public sealed record DemandBidTotalsQuery : Query<DemandBidTotalRow>
{
    public required DateOnly Day { get; init; }
}

public sealed record DemandBidTotalRow(DateTimeOffset HourBeginning, decimal FixedMw, decimal PriceSensitiveMw, decimal DecrementMw, decimal TotalMw);
