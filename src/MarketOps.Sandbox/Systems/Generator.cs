using MarketOps.Contracts;

namespace MarketOps.Sandbox;

/// <summary>A generating unit as its owner knows it.</summary>
internal sealed record Generator
{
    public required string Id { get; init; }

    public required string Owner { get; init; }

    public required long Bus { get; init; }

    public required Technology Technology { get; init; }

    public string? Fuel { get; init; }

    public required decimal MaxMw { get; init; }

    public decimal MinMw { get; init; }

    public required decimal RampMwPerMinute { get; init; }

    /// <summary>What it truly costs, before any markup.</summary>
    public OfferSchedule Costs { get; init; } = new();

    /// <summary>What its owner adds to its price-based offer because the grid needs it, as a part of its cost.</summary>
    public decimal LocalMarkup { get; init; }

    /// <summary>Whether it often strays far from its base point.</summary>
    public bool FollowsPoorly { get; init; }

    /// <summary>For a turbine that can hold Tier 2 as a condenser.</summary>
    public CondenserTerms? Condenser { get; init; }

    /// <summary>For pumped storage. A battery's pace of charging is its negative minimum.</summary>
    public PumpedStorageOffer? Pumps { get; init; }

    /// <summary>Whether its owner runs it in every hour, whatever the price.</summary>
    public bool SelfScheduled { get; init; }

    /// <summary>What wind, sun or water allow; null for a unit that can always reach its maximum.</summary>
    public Profile? Available { get; init; }

    /// <summary>The output that it cannot go below, where that changes by the hour.</summary>
    public Profile? MustTake { get; init; }

    /// <summary>Null for a unit that never trips.</summary>
    public Reliability? Reliability { get; init; }

    /// <summary>Its state as the first operating day begins.</summary>
    public InitialStatus? Initial { get; init; }

    /// <summary>Whether its owner offers it for regulation and reserves.</summary>
    public bool IsFlexible => Available is null && !SelfScheduled && Technology != Technology.Nuclear;

    public decimal ForecastMaxMw(DateTimeOffset hour) => Math.Min(MaxMw, Available?.ForecastMw(hour) ?? MaxMw);
}

internal sealed record Reliability(double MeanHoursToFailure, double MeanHoursToRepair);
