namespace MarketOps.Contracts;

/// <summary>Operator, for every turbine, or a participant, for one of its own weather points: forecasts a day's temperatures in °F.</summary>
public sealed record SubmitTemperatureForecast : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    /// <summary>A participant names one; the operator does not.</summary>
    public string? WeatherPoint { get; init; }

    /// <summary>The sender's own count, from 1, for this day and point.</summary>
    public required long Revision { get; init; }

    /// <summary>From 08:00 to 20:00.</summary>
    public required decimal DaytimeF { get; init; }

    public required decimal NighttimeF { get; init; }
}

public enum AlertKind
{
    HotWeatherAlert,
    ColdWeatherAlert,
    MaximumGenerationAlert,

    /// <summary>Units run to their emergency maximums, and those offered for emergencies only are available.</summary>
    MaximumGenerationEmergency,

    /// <summary>Units run down to their emergency minimums.</summary>
    MinimumGenerationEmergency,

    /// <summary>This and the kinds after it inform, and by themselves change no price.</summary>
    PrimaryReserveAlert,
    VoltageReductionAlert,
    PrimaryReserveWarning,
    VoltageReductionWarning,
    ManualLoadDumpWarning,
}

/// <summary>Operator: declares an alert, a warning or an emergency for some hours of a day, in place of any earlier one of its kind.</summary>
public sealed record DeclareAlert : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public required AlertKind Kind { get; init; }

    /// <summary>The beginning of each hour. None lifts it.</summary>
    public required IReadOnlyList<DateTimeOffset> Hours { get; init; }

    public required string Reason { get; init; }
}

/// <summary>Public: the alerts and emergencies that stand for a day.</summary>
public sealed record AlertsQuery : Query<AlertRow>
{
    public required DateOnly Day { get; init; }
}

public sealed record AlertRow(AlertKind Kind, IReadOnlyList<DateTimeOffset> Hours, string Reason);
