namespace MarketOps.Contracts;

/// <summary>Participant: offers a resource for one operating day, before the day-ahead close or in the rebid window.</summary>
public sealed record SubmitOffer : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public required string Resource { get; init; }

    /// <summary>The sender's own count, from 1. An offer replaces the one before whole, and only if its revision is higher.</summary>
    public required long Revision { get; init; }

    public required GenerationOffer Offer { get; init; }
}

/// <summary>A resource's limits and costs for a day.</summary>
public sealed record GenerationOffer
{
    public CommitStatus Status { get; init; } = CommitStatus.Economic;

    public required decimal EconomicMinMw { get; init; }

    public required decimal EconomicMaxMw { get; init; }

    public decimal RampMwPerMinute { get; init; } = 9_999;

    public required OfferSchedule Schedule { get; init; }

    /// <summary>Hours whose status or limits differ from the day's.</summary>
    public IReadOnlyList<OfferHour> Hours { get; init; } = [];
}

public enum CommitStatus
{
    /// <summary>The market decides whether it runs.</summary>
    Economic,

    /// <summary>Self-scheduled: it runs, and the market dispatches it between its limits.</summary>
    MustRun,

    Unavailable,
}

/// <summary>Offered costs, and the times that limit commitment.</summary>
public sealed record OfferSchedule
{
    /// <summary>Rising MW at prices that never fall. The last price extends to the unit's maximum; no point at all means $0.</summary>
    public IReadOnlyList<OfferPoint> Curve { get; init; } = [];

    /// <summary>Whether the price slopes from point to point. Otherwise each price holds for the step up to its MW.</summary>
    public bool UseSlope { get; init; }

    /// <summary>$/h while running, on top of the curve.</summary>
    public decimal NoLoadCost { get; init; }

    public StartTerms HotStart { get; init; } = new();

    public StartTerms WarmStart { get; init; } = new();

    public StartTerms ColdStart { get; init; } = new();

    /// <summary>The time off after which a start is warm.</summary>
    public decimal HotToWarmHours { get; init; }

    /// <summary>The time off after which a start is cold.</summary>
    public decimal HotToColdHours { get; init; }

    public decimal MinRunHours { get; init; }

    public decimal MinDownHours { get; init; }
}

/// <summary>A point of an offer curve, in MW and $/MWh.</summary>
public sealed record OfferPoint(decimal Mw, decimal Price);

/// <summary>What a start costs, and how long it takes from the call until the unit is at its economic minimum.</summary>
public sealed record StartTerms(decimal Cost = 0, decimal NotificationHours = 0, decimal StartupHours = 0);

/// <summary>What differs in one hour. A value that is left out is the day's.</summary>
public sealed record OfferHour
{
    public required DateTimeOffset HourBeginning { get; init; }

    public CommitStatus? Status { get; init; }

    public decimal? EconomicMinMw { get; init; }

    public decimal? EconomicMaxMw { get; init; }
}

/// <summary>The offers that stand for a day.</summary>
public sealed record OffersQuery : Query<OfferRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }

    public string? Resource { get; init; }
}

public sealed record OfferRow(DateOnly OperatingDay, string Participant, string Resource, long Revision, DateTimeOffset SubmittedAt, GenerationOffer Offer);
