namespace MarketOps.Contracts;

/// <summary>Operator: registers load that a participant can curtail for a price, or changes its capability for the bids that follow.</summary>
public sealed record RegisterLoadResponse : ICommand
{
    /// <summary>Its id, of the same form as a participant's.</summary>
    public required string Resource { get; init; }

    /// <summary>The curtailment service provider, which need not be the load's server.</summary>
    public required string Participant { get; init; }

    public required long Bus { get; init; }

    /// <summary>The most that it may offer in an hour.</summary>
    public required decimal CapabilityMw { get; init; }
}

/// <summary>The registered load response resources.</summary>
public sealed record LoadResponseResourcesQuery : Query<LoadResponseResourceRow>
{
    public string? Participant { get; init; }
}

public sealed record LoadResponseResourceRow(string Participant, string Resource, long Bus, decimal CapabilityMw);

/// <summary>Participant: offers to reduce load in the day-ahead market. A revision with no hours withdraws the bid.</summary>
public sealed record SubmitLoadResponseBid : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public required string Resource { get; init; }

    /// <summary>The sender's own count, from 1, for this day and resource.</summary>
    public required long Revision { get; init; }

    /// <summary>Dollars for each time that a reduction begins.</summary>
    public decimal ShutdownCost { get; init; }

    /// <summary>The shortest reduction. The end of the day, or an hour with no blocks, may cut it short.</summary>
    public int MinDownHours { get; init; }

    /// <summary>The least reduction while it is committed.</summary>
    public decimal MinReductionMw { get; init; }

    public required IReadOnlyList<BidHour> Hours { get; init; }
}

/// <summary>Participant: reports by how much a resource's load was below its baseline, in hours that have ended. It replaces the day's last report.</summary>
public sealed record ReportLoadReduction : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public required string Resource { get; init; }

    /// <summary>The sender's own count, from 1, for this day and resource.</summary>
    public required long Revision { get; init; }

    public required IReadOnlyList<HourlyMw> Hours { get; init; }
}

/// <summary>The load response bids that stand for a day, each with the reductions reported for it.</summary>
public sealed record LoadResponseBidsQuery : Query<LoadResponseBidRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

public sealed record LoadResponseBidRow(string Participant, long Bus, SubmitLoadResponseBid Bid, IReadOnlyList<HourlyMw> Reductions);
