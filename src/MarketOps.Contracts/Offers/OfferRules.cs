namespace MarketOps.Contracts;

public sealed partial record MarketRules
{
    /// <summary>The highest price at which a verified offer is used. Where it is no more than the offer cap, offers above that are refused.</summary>
    public decimal VerifiedOfferCap { get; init; } = 2_000;

    /// <summary>Whether offers may be updated after RAC.</summary>
    public bool AllowOfferUpdates { get; init; } = true;

    /// <summary>When offer updates open, on the day before the operating day.</summary>
    public TimeOnly OfferUpdatesOpen { get; init; } = new(18, 30);

    /// <summary>How long before an hour its offers lock.</summary>
    public int OfferLockMinutes { get; init; } = 65;

    /// <summary>What the screen of offers adds to the cost of fuel, and then to the whole cost, as a percentage.</summary>
    public decimal OfferScreenAdderPercent { get; init; } = 10;
}

public static partial class FaultCodes
{
    /// <summary>An offer needs an available cost-based schedule. A price-based resource needs a price-based one too, and if it is a capacity resource, a parameter-limited one. Manual 11, 2.3.3.2.</summary>
    public const string ScheduleMissing = "schedule-missing";

    /// <summary>Only a resource that elected to be price-based may send a price-based schedule, or choose its start-up fees. Manual 11, 2.3.3.</summary>
    public const string NotPriceBased = "not-price-based";

    /// <summary>A capacity resource's cost-based and parameter-limited schedules must be as flexible as its limits, with their exceptions. Manual 11, 2.3.4.1.</summary>
    public const string ParameterLimit = "parameter-limit";

    /// <summary>A price-based schedule's start-up and no-load fees must be those elected for the half year, or with none elected, no more than a cost-based schedule's. Manual 11, 2.3.3.2.</summary>
    public const string StartupFeesLocked = "startup-fees-locked";

    /// <summary>The field is not for this kind of resource: weather curves are for turbines, modes for the storage model, pumps for pumped storage, and start-up and no-load costs are not for storage or for part of an external resource. Manual 11, 2.3.3.2, 2.3.4B and 2.3.7.</summary>
    public const string NotForResource = "not-for-resource";

    /// <summary>Storage in the storage model, and hydro that is a capacity resource, can only be self-scheduled or unavailable. Manual 11, 2.3.3 and 2.3.3.1.</summary>
    public const string MustSelfSchedule = "must-self-schedule";

    /// <summary>Storage's limits must have the signs of its mode. It needs a ramp to charge or to discharge, and can have none in continuous mode. Manual 11, 2.3.4B.</summary>
    public const string StorageModeMismatch = "storage-mode-mismatch";

    /// <summary>A combined-cycle unit and its turbines cannot both be available on a day. Manual 11, 2.3.3.2.</summary>
    public const string CombinedCycleConflict = "combined-cycle-conflict";

    /// <summary>A unit that is part of an aggregate is offered only as that aggregate. Manual 11, 2.3.3.3.</summary>
    public const string UnitAggregated = "unit-aggregated";

    /// <summary>A capacity resource whose notification, start-up and minimum run times add up to more than 24 hours cannot raise a price-based offer once it is sent. Manual 11, 2.3.3.1.</summary>
    public const string OfferBinding = "offer-binding";

    /// <summary>An hour's offer locks 65 minutes before it begins. Manual 11, 2.3.1.</summary>
    public const string HourLocked = "hour-locked";

    /// <summary>An election, or a request for an exception, came after its deadline. Manual 11, 2.3.3.2, 2.3.4.2, 2.3.4.3 and 2.3.4B.</summary>
    public const string DeadlinePassed = "deadline-passed";

    /// <summary>A warning, not a refusal: the offer stands, but a price above $1,000 that was not verified is used at a lower one. Manual 11, 2.3.3.2 and 2.3.6.2.</summary>
    public const string OfferCapped = "offer-capped";

    /// <summary>A warning, not a refusal: the offer stands, but it shows that capacity was withheld from the day-ahead market, so the resource has a derate ticket. Manual 11, 2.3.3.2.</summary>
    public const string CapacityWithheld = "capacity-withheld";
}
