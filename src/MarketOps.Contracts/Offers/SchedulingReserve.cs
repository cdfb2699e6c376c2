namespace MarketOps.Contracts;

/// <summary>Participant: prices a resource's 30-minute scheduling reserve, by the day-ahead close. With no offer it holds all that it can, at $0.</summary>
public sealed record SubmitSchedulingReserveOffer : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public required string Resource { get; init; }

    /// <summary>The sender's own count, from 1, for this day and resource.</summary>
    public required long Revision { get; init; }

    /// <summary>$/MWh held, for every hour of the day.</summary>
    public required decimal Price { get; init; }

    /// <summary>The most that it will hold. Left out, what its ramp and limits allow.</summary>
    public decimal? MaxMw { get; init; }
}

/// <summary>The scheduling reserve offers that stand for a day.</summary>
public sealed record SchedulingReserveOffersQuery : Query<SchedulingReserveOfferRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

public sealed record SchedulingReserveOfferRow(string Participant, string Resource, long Revision, decimal Price, decimal? MaxMw);

/// <summary>Public: each hour's load forecast and scheduling reserve objective, and once the day is posted, what cleared.</summary>
public sealed record SchedulingReserveQuery : Query<SchedulingReserveRow>
{
    public required DateOnly Day { get; init; }
}

/// <param name="HourBeginning">The hour.</param>
/// <param name="LoadForecastMw">The forecast that stands, over all zones.</param>
/// <param name="ObjectiveMw">The reserve that the day-ahead market sought, or until its posting, will seek on this forecast.</param>
/// <param name="ShortMw">How much of the objective was not met; null until the hour is posted.</param>
/// <param name="Price">The current price in $/MWh; null until the hour is posted.</param>
public sealed record SchedulingReserveRow(DateTimeOffset HourBeginning, decimal LoadForecastMw, decimal ObjectiveMw, decimal? ShortMw, decimal? Price);
