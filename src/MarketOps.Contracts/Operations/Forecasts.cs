namespace MarketOps.Contracts;

/// <summary>Operator: forecasts each zone's load, without losses, for every hour of a day. The latest forecast stands.</summary>
public sealed record SubmitLoadForecast : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    /// <summary>The sender's own count, from 1, for this day.</summary>
    public required long Revision { get; init; }

    public required IReadOnlyList<ZoneForecast> Zones { get; init; }
}

/// <summary>A zone's load in each of the day's 23, 24 or 25 hours.</summary>
public sealed record ZoneForecast(string Zone, IReadOnlyList<decimal> HourlyMw);

/// <summary>Public: the load forecast that stands for a day.</summary>
public sealed record LoadForecastsQuery : Query<LoadForecastRow>
{
    public required DateOnly Day { get; init; }
}

public sealed record LoadForecastRow(DateTimeOffset HourBeginning, string Zone, decimal Mw);
