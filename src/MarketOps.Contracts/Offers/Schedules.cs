namespace MarketOps.Contracts;

public enum ScheduleKind
{
    /// <summary>A capacity resource's must keep to its parameter limits.</summary>
    Cost,

    /// <summary>Price-based, and within the parameter limits.</summary>
    ParameterLimited,

    /// <summary>Price-based, with any parameters.</summary>
    Price,
}

/// <summary>One set of offered costs, with the times that limit commitment.</summary>
public sealed record OfferSchedule
{
    /// <summary>The sender's own name for it, of the same form as a participant's id.</summary>
    public string Id { get; init; } = "cost";

    public ScheduleKind Kind { get; init; } = ScheduleKind.Cost;

    public bool Available { get; init; } = true;

    public string? Fuel { get; init; }

    public decimal? EconomicMinMw { get; init; }

    public decimal? EconomicMaxMw { get; init; }

    public decimal? EmergencyMinMw { get; init; }

    public decimal? EmergencyMaxMw { get; init; }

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

    /// <summary>The longest that the market may run it. No limit when left out, as for the starts.</summary>
    public decimal? MaxRunHours { get; init; }

    public int? MaxDailyStarts { get; init; }

    /// <summary>In the week from Monday.</summary>
    public int? MaxWeeklyStarts { get; init; }

    /// <summary>For a cost-based schedule above $1,000: $/MMBtu, which the screen uses with the resource's heat inputs.</summary>
    public decimal? FuelCost { get; init; }

    /// <summary>For the screen: variable operation and maintenance, in $/MWh.</summary>
    public decimal VariableOmCost { get; init; }

    /// <summary>For a price-based schedule above $1,000: the cost-based one that supports it.</summary>
    public string? ReferenceSchedule { get; init; }

    /// <summary>Hours whose costs or times differ from the day's.</summary>
    public IReadOnlyList<ScheduleHour> Hours { get; init; } = [];
}

/// <summary>A point of an offer curve, in MW and $/MWh.</summary>
public sealed record OfferPoint(decimal Mw, decimal Price);

/// <summary>What a start costs, and how long it takes from the call until the unit is at its economic minimum.</summary>
public sealed record StartTerms(decimal Cost = 0, decimal NotificationHours = 0, decimal StartupHours = 0);

/// <summary>What differs in one hour of a schedule. The day-ahead market and RAC use the curve and the no-load cost; real time uses all.</summary>
public sealed record ScheduleHour
{
    public required DateTimeOffset HourBeginning { get; init; }

    public IReadOnlyList<OfferPoint>? Curve { get; init; }

    public decimal? NoLoadCost { get; init; }

    public StartTerms? HotStart { get; init; }

    public StartTerms? WarmStart { get; init; }

    public StartTerms? ColdStart { get; init; }

    public decimal? MinRunHours { get; init; }
}
