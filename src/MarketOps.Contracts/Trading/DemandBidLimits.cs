namespace MarketOps.Contracts;

/// <summary>Operator: gives a load server a share of a zone's load, which sets its demand bid limit while it has no recent metered share.</summary>
public sealed record AssignLoadShare : ICommand
{
    public required string Participant { get; init; }

    public required string Zone { get; init; }

    /// <summary>From 0 to 1.</summary>
    public required decimal Share { get; init; }
}

/// <summary>Operator: lets a load server bid above its limit in a zone for one day. It replaces any earlier allowance.</summary>
public sealed record AllowDemandAboveLimit : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public required string Participant { get; init; }

    public required string Zone { get; init; }

    /// <summary>Added to the limit.</summary>
    public required decimal AllowanceMw { get; init; }

    public required string Reason { get; init; }
}

/// <summary>The most that each load server may bid in any hour of a day, by zone, and how it was found.</summary>
public sealed record DemandBidLimitsQuery : Query<DemandBidLimitRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

/// <summary>The limit includes the allowance. With no peak for the zone, there is no limit.</summary>
public sealed record DemandBidLimitRow(
    DateOnly OperatingDay, string Participant, string Zone, decimal LoadShare, LoadShareBasis Basis, decimal? ZonePeakMw, decimal AllowanceMw, decimal? LimitMw);

public enum LoadShareBasis
{
    /// <summary>Its highest hourly share in the last seven settled days.</summary>
    Metered,

    /// <summary>The operator gave it.</summary>
    Assigned,

    /// <summary>What the others' metered and assigned shares leave of the zone.</summary>
    Unclaimed,
}
