namespace MarketOps.Contracts;

/// <summary>Participant: a distribution company's forecast of its zone's load. It binds nobody; RAC uses it where it is above the operator's.</summary>
public sealed record SubmitDistributionForecast : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public required string Zone { get; init; }

    /// <summary>The sender's own count, from 1, for this day and zone.</summary>
    public required long Revision { get; init; }

    /// <summary>The load, without losses, in each of the day's 23, 24 or 25 hours.</summary>
    public required IReadOnlyList<decimal> HourlyMw { get; init; }
}

/// <summary>The distribution companies' forecasts that stand for a day.</summary>
public sealed record DistributionForecastsQuery : Query<DistributionForecastRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

public sealed record DistributionForecastRow(DateTimeOffset HourBeginning, string Participant, string Zone, decimal Mw);

/// <summary>Participant: a distribution company says how a zone's or an aggregate's load lies on its buses for one day.</summary>
public sealed record SubmitBusDistribution : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    /// <summary>The sender's zone, or an aggregate in it.</summary>
    public required long PnodeId { get; init; }

    /// <summary>The sender's own count, from 1, for this day and node.</summary>
    public required long Revision { get; init; }

    /// <summary>Buses of that zone or aggregate. With none, the default holds again.</summary>
    public required IReadOnlyList<BusWeight> Buses { get; init; }
}

/// <summary>Public: the factors that spread each zone's and aggregate's load over its buses on a day, and weight its prices.</summary>
public sealed record BusDistributionsQuery : Query<BusDistributionRow>
{
    public required DateOnly Day { get; init; }

    public long? PnodeId { get; init; }
}

/// <summary>A node's factors sum to one.</summary>
public sealed record BusDistributionRow(long PnodeId, long Bus, double Factor, DistributionSource Source);

public enum DistributionSource
{
    /// <summary>The distribution company sent it.</summary>
    Submitted,

    /// <summary>The bus loads that were metered at 08:00 a week before.</summary>
    WeekBefore,

    /// <summary>The network model's weights.</summary>
    Model,
}
