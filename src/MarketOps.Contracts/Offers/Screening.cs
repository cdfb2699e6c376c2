namespace MarketOps.Contracts;

/// <summary>Participant: gives a resource's heat inputs, against which later cost-based offers above $1,000 are screened.</summary>
public sealed record SubmitHeatInputs : ICommand
{
    public required string Resource { get; init; }

    /// <summary>The sender's own count, from 1.</summary>
    public required long Revision { get; init; }

    /// <summary>At least two points of rising MW. Beyond the ends, the nearest slope goes on.</summary>
    public required IReadOnlyList<HeatInput> Curve { get; init; }

    /// <summary>Actual fuel burned over the curve's.</summary>
    public decimal PerformanceFactor { get; init; } = 1;

    /// <summary>What a start takes. Without it, the start's cost in a fast-start composite offer above $1,000 cannot be verified.</summary>
    public StartInputs? HotStart { get; init; }

    public StartInputs? WarmStart { get; init; }

    public StartInputs? ColdStart { get; init; }
}

/// <param name="OtherCost">Maintenance and station service, in dollars.</param>
public sealed record StartInputs(decimal FuelMmbtu, decimal OtherCost = 0);

public sealed record HeatInput(decimal Mw, decimal MmbtuPerHour);

/// <summary>Participant: asks that a cost-based schedule that failed the screen be verified from its documents.</summary>
public sealed record RequestOfferVerification : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public required string Resource { get; init; }

    public required string Schedule { get; init; }

    /// <summary>The fuel cost policy and the evidence of the cost, or where to find them.</summary>
    public required string Documentation { get; init; }
}

/// <summary>Operator: answers a request for verification. Runs from then on use the result.</summary>
public sealed record DecideOfferVerification : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public required string Resource { get; init; }

    public required string Schedule { get; init; }

    /// <summary>The offer's revision that was reviewed, so that a later one is not verified unseen.</summary>
    public required long Revision { get; init; }

    /// <summary><c>approved</c>, <c>denied</c> or <c>incomplete</c>.</summary>
    public required VerificationStatus Outcome { get; init; }

    /// <summary>With a denial: the highest price that was verified all the same.</summary>
    public decimal? VerifiedPrice { get; init; }

    public string? Reason { get; init; }
}

public enum VerificationStatus
{
    Requested,
    Incomplete,
    Approved,
    Denied,
}

/// <summary>How each standing curve above $1,000 fared in the screen.</summary>
public sealed record OfferScreensQuery : Query<OfferScreenRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

/// <param name="HourBeginning">Null for the day's curve.</param>
/// <param name="Verification">The state of the request for its schedule, if there is one.</param>
public sealed record OfferScreenRow(
    string Participant, string Resource, long Revision, string Schedule, DateTimeOffset? HourBeginning, IReadOnlyList<ScreenedSegment> Segments, VerificationStatus? Verification);

/// <param name="UsedPrice">The price in dispatch and in LMPs.</param>
public sealed record ScreenedSegment(decimal Mw, decimal OfferedPrice, decimal UsedPrice);
