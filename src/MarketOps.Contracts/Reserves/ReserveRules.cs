namespace MarketOps.Contracts;

public sealed partial record MarketRules
{
    /// <summary>The 10-minute reserve, synchronized or not, that ASO and SCED hold. Synchronized reserve counts toward it.</summary>
    public decimal PrimaryReserveMw { get; init; }

    /// <summary>The cost of reserve short of an extended requirement: the second step of each demand curve. The first step's is its ceiling.</summary>
    public decimal ExtendedReservePenalty { get; init; } = 300;

    /// <summary>When the on-peak hours of reserve requirements begin. They last until midnight.</summary>
    public TimeOnly ReserveOnPeakStart { get; init; } = new(5, 0);

    /// <summary>The percentage of an unusually large contingency that synchronized reserve covers off peak.</summary>
    public decimal OffPeakContingencyPercent { get; init; } = 75;

    /// <summary>When synchronized reserve offers close, on the day before the operating day.</summary>
    public TimeOnly ReserveOfferClose { get; init; } = new(18, 0);

    /// <summary>How far a Tier 2 offer may be above the resource's approved operating cost.</summary>
    public decimal ReserveOfferMargin { get; init; } = 7.5m;

    /// <summary>The smallest Tier 2 offer, other than zero.</summary>
    public decimal MinReserveOfferMw { get; init; } = 0.1m;

    /// <summary>The percentage of its ten minutes' ramp that a capacity resource must offer as Tier 2.</summary>
    public decimal ReserveMustOfferPercent { get; init; } = 90;

    /// <summary>The most of a synchronized requirement that demand resources may meet, as a percentage.</summary>
    public decimal DemandReservePercent { get; init; } = 33;

    /// <summary>The most of a synchronized requirement that batch load may meet, as a percentage.</summary>
    public decimal BatchLoadReservePercent { get; init; } = 20;

    /// <summary>How long a resource has to give its synchronized or non-synchronized reserve.</summary>
    public int ReserveResponseMinutes { get; init; } = 10;

    /// <summary>How long after the call a response must be kept up, if the event lasts.</summary>
    public int ReserveSustainMinutes { get; init; } = 30;

    /// <summary>How long after that the market waits for telemetry before it measures the responses.</summary>
    public int ReserveTelemetryWaitMinutes { get; init; } = 5;

    /// <summary>Within how many business days after an event's day a demand resource's load data is due.</summary>
    public int ReserveLoadDataBusinessDays { get; init; } = 2;
}

public static partial class FaultCodes
{
    /// <summary>A reserve sub-zone lies within its parent, holds its own sub-zones, and shares no bus with another (Manual 11, section 4.2.2).</summary>
    public const string ReserveZoneNotNested = "reserve-zone-not-nested";

    /// <summary>A reserve requirement is extended only on peak, on a day with a weather alert or an emergency procedure (Manual 11, section 4.2.2).</summary>
    public const string ExtensionNotAllowed = "extension-not-allowed";

    /// <summary>A warning, not a refusal: the offer stands, but a capacity resource must offer Tier 2 of 90% of what it can ramp in ten minutes (Manual 11, section 4.2.1).</summary>
    public const string ReserveUnderOffered = "reserve-under-offered";
}
