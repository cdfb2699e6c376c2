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

/// <summary>Participant: replaces an offer from an hour on. It may be sent from 18:30 on the day before, until 65 minutes before that hour.</summary>
public sealed record UpdateOffer : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public required string Resource { get; init; }

    /// <summary>It goes on from the revisions of the day's offers.</summary>
    public required long Revision { get; init; }

    /// <summary>The beginning of the first hour that changes.</summary>
    public required DateTimeOffset From { get; init; }

    public required GenerationOffer Offer { get; init; }
}

/// <summary>Participant: gives up a resource's price-based schedules for the rest of a day, for good.</summary>
public sealed record SwitchToCost : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public required string Resource { get; init; }

    /// <summary>The beginning of the first hour on cost. Left out, it is the whole day, and must be sent on the day before by the day-ahead close.</summary>
    public DateTimeOffset? From { get; init; }
}

/// <summary>A resource's limits and schedules for a day. An hour's limits come before a schedule's, and a schedule's before these.</summary>
public sealed record GenerationOffer
{
    public CommitStatus Status { get; init; } = CommitStatus.Economic;

    /// <summary>Negative for storage that charges: the most that it takes.</summary>
    public required decimal EconomicMinMw { get; init; }

    public required decimal EconomicMaxMw { get; init; }

    /// <summary>Used in a minimum generation emergency. The economic minimum when left out.</summary>
    public decimal? EmergencyMinMw { get; init; }

    /// <summary>Used in a maximum generation emergency. The economic maximum when left out.</summary>
    public decimal? EmergencyMaxMw { get; init; }

    /// <summary>9,999 when left out.</summary>
    public decimal? RampMwPerMinute { get; init; }

    /// <summary>Rates by output, which replace the single one. The last holds up to the maximum.</summary>
    public IReadOnlyList<RampSegment> RampSegments { get; init; } = [];

    /// <summary>At least one that is cost-based and available.</summary>
    public required IReadOnlyList<OfferSchedule> Schedules { get; init; }

    /// <summary>False has the market count no start-up or no-load cost.</summary>
    public bool UseStartupAndNoLoad { get; init; } = true;

    /// <summary>For a combustion turbine: its maximums by rising temperature. They cap the day's and the schedules' limits, but not an hour's.</summary>
    public IReadOnlyList<WeatherLimit> WeatherCurve { get; init; } = [];

    /// <summary>Required of a resource in the energy storage model, and of no other.</summary>
    public StorageMode? StorageMode { get; init; }

    /// <summary>Has the day-ahead market choose when a pumped storage plant pumps and generates.</summary>
    public PumpedStorageOffer? PumpedStorage { get; init; }

    /// <summary>Hours that differ from the day.</summary>
    public IReadOnlyList<OfferHour> Hours { get; init; } = [];
}

public enum CommitStatus
{
    /// <summary>The market decides whether it runs.</summary>
    Economic,

    /// <summary>Self-scheduled: it runs, and the market dispatches it between its limits.</summary>
    MustRun,

    /// <summary>Available only in a maximum generation emergency.</summary>
    Emergency,

    Unavailable,
}

public enum StorageMode
{
    /// <summary>Anywhere from its most charge to its most discharge, with no ramp.</summary>
    Continuous,

    /// <summary>Both limits are zero or less.</summary>
    Charge,

    /// <summary>Both limits are zero or more.</summary>
    Discharge,

    Unavailable,
}

/// <summary>The ramp rate up to an output.</summary>
public sealed record RampSegment(decimal UpToMw, decimal MwPerMinute);

/// <summary>A turbine's maximums at a temperature in °F. Between points they lie on a line.</summary>
public sealed record WeatherLimit(decimal TemperatureF, decimal EconomicMaxMw, decimal EmergencyMaxMw);

/// <summary>A plant's pumps and upper reservoir. Energy is counted as the MWh that it can generate.</summary>
public sealed record PumpedStorageOffer
{
    /// <summary>The least that it takes while pumping, as a positive figure.</summary>
    public decimal PumpMinMw { get; init; }

    public required decimal PumpMaxMw { get; init; }

    /// <summary>The MWh stored for each MWh pumped.</summary>
    public required decimal Efficiency { get; init; }

    public decimal MinMwh { get; init; }

    public required decimal MaxMwh { get; init; }

    public required decimal InitialMwh { get; init; }

    /// <summary>The least that it holds at the end of the day. It can be above the initial level only if the pumps have no minimum.</summary>
    public required decimal FinalMwh { get; init; }
}

/// <summary>What differs in one hour. A value that is left out is the day's.</summary>
public sealed record OfferHour
{
    public required DateTimeOffset HourBeginning { get; init; }

    public CommitStatus? Status { get; init; }

    public decimal? EconomicMinMw { get; init; }

    public decimal? EconomicMaxMw { get; init; }

    public decimal? EmergencyMinMw { get; init; }

    public decimal? EmergencyMaxMw { get; init; }

    public decimal? RampMwPerMinute { get; init; }

    public IReadOnlyList<RampSegment>? RampSegments { get; init; }

    public StorageMode? StorageMode { get; init; }
}
