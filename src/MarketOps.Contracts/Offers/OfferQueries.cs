namespace MarketOps.Contracts;

/// <summary>Each resource's latest offer for a day, as it was sent.</summary>
public sealed record OffersQuery : AsOfQuery<OfferRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }

    public string? Resource { get; init; }
}

public enum OfferSource
{
    DayAhead,
    Rebid,
    Update,

    /// <summary>A capacity resource sent none, so the day before's stands.</summary>
    CarriedForward,
}

/// <param name="From">The first hour to which it applies.</param>
public sealed record OfferRow(
    DateOnly OperatingDay, string Participant, string Resource, long Revision, DateTimeOffset SubmittedAt, OfferSource Source, DateTimeOffset From, GenerationOffer Offer);

/// <summary>What the runs use for each resource and hour, after every rule but outages has been applied.</summary>
public sealed record OfferHoursQuery : AsOfQuery<OfferHourRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }

    public string? Resource { get; init; }
}

/// <param name="Schedule">The schedule in use, with the hour's values, its capped prices and its limited parameters.</param>
public sealed record OfferHourRow(
    DateTimeOffset HourBeginning, string Participant, string Resource, CommitStatus Status, decimal MinMw, decimal MaxMw, decimal RampMwPerMinute, OfferSchedule Schedule);

/// <summary>The capacity resources that had no offer, sent or carried forward, when the day-ahead market was due to close.</summary>
public sealed record MustOfferBreachesQuery : Query<MustOfferBreachRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

public sealed record MustOfferBreachRow(DateOnly OperatingDay, string Participant, string Resource);
