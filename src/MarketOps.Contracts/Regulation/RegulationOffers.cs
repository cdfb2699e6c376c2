namespace MarketOps.Contracts;

/// <summary>Participant: offers a generator's or a load response resource's regulation for one operating day, by 18:00 on the day before.</summary>
public sealed record SubmitRegulationOffer : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public required string Resource { get; init; }

    /// <summary>The sender's own count, from 1, for this day and resource. An offer replaces the one before whole, with its updates.</summary>
    public required long Revision { get; init; }

    public required RegulationOffer Offer { get; init; }
}

/// <summary>
/// Participant: changes some hours of a regulation offer. From 60 minutes before an hour until it ends, a change may only take
/// regulation away, unless the resource was unavailable for energy when the hour cleared.
/// </summary>
public sealed record UpdateRegulationOffer : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public required string Resource { get; init; }

    /// <summary>It goes on from the revisions of the day's regulation offers.</summary>
    public required long Revision { get; init; }

    /// <summary>A value that is left out stays as it stands.</summary>
    public required IReadOnlyList<RegulationHour> Hours { get; init; }
}

/// <summary>What a resource offers of regulation for a day.</summary>
public sealed record RegulationOffer
{
    public RegulationStatus Status { get; init; } = RegulationStatus.Available;

    /// <summary>How far it can move above its midpoint, and as far below: 0, or at least 0.1 MW.</summary>
    public required decimal CapabilityMw { get; init; }

    /// <summary>The lowest output at which it regulates. The economic minimum holds where that is higher, or this is left out.</summary>
    public decimal? RegulationMinMw { get; init; }

    /// <summary>The highest output at which it regulates. The economic maximum holds where that is lower, or this is left out.</summary>
    public decimal? RegulationMaxMw { get; init; }

    /// <summary>Its prices for one signal or both. It follows one signal in any hour.</summary>
    public required IReadOnlyList<SignalOffer> Signals { get; init; }

    /// <summary>What supports a generator's cost-based prices above the $12 margin.</summary>
    public RegulationCostBasis? CostBasis { get; init; }

    /// <summary>The share of its offered ramp that is left for energy however much it regulates.</summary>
    public decimal MinRampPercent { get; init; }

    /// <summary>Hours that differ from the day.</summary>
    public IReadOnlyList<RegulationHour> Hours { get; init; } = [];
}

public enum RegulationStatus
{
    /// <summary>The market decides whether it regulates.</summary>
    Available,

    /// <summary>It regulates at any price. In later hours of the day the market then takes it only if it is self-scheduled again.</summary>
    SelfScheduled,

    Unavailable,
}

/// <summary>The prices at which a resource follows one signal.</summary>
public sealed record SignalOffer
{
    public required RegulationSignal Signal { get; init; }

    /// <summary>No more than its cost basis supports, with the margin on the capability price alone. With no basis, it may come to $12/MWh in all.</summary>
    public required RegulationPrice CostBased { get; init; }

    /// <summary>Used unless the owner fails the three pivotal supplier test. At the signal's historic mileage it may come to $100/MWh.</summary>
    public RegulationPrice? PriceBased { get; init; }
}

/// <summary>The two parts of a regulation offer.</summary>
/// <param name="Capability">Dollars for each MW held for an hour.</param>
/// <param name="Performance">Dollars for each MW of movement.</param>
public sealed record RegulationPrice(decimal Capability, decimal Performance = 0);

/// <summary>What regulating costs a generator. A value that is left out is zero.</summary>
public sealed record RegulationCostBasis
{
    /// <summary>In Btu/kWh.</summary>
    public decimal HeatRateAtEconomicMax { get; init; }

    /// <summary>In Btu/kWh.</summary>
    public decimal HeatRateAtRegulationMin { get; init; }

    /// <summary>The added variable operation and maintenance, in dollars for each MWh of regulation.</summary>
    public decimal VariableOmCost { get; init; }

    /// <summary>In $/MMBtu.</summary>
    public decimal FuelCost { get; init; }
}

/// <summary>What differs in one hour of a regulation offer.</summary>
public sealed record RegulationHour
{
    public required DateTimeOffset HourBeginning { get; init; }

    public RegulationStatus? Status { get; init; }

    public decimal? CapabilityMw { get; init; }

    public decimal? RegulationMinMw { get; init; }

    public decimal? RegulationMaxMw { get; init; }

    /// <summary>For hydro: whether water that it does not use is spilled, and so is worth nothing later.</summary>
    public bool? Spilling { get; init; }

    /// <summary>New prices, only from a resource that was unavailable for energy when the hour cleared.</summary>
    public IReadOnlyList<SignalOffer>? Signals { get; init; }
}

/// <summary>The regulation offers that stand for a day, with their updates among their hours.</summary>
public sealed record RegulationOffersQuery : Query<RegulationOfferRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }

    public string? Resource { get; init; }
}

public sealed record RegulationOfferRow(DateOnly OperatingDay, string Participant, string Resource, long Revision, RegulationOffer Offer);
