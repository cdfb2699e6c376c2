namespace MarketOps.Contracts;

/// <summary>
/// Why a node's price in one period is what it is: one row, or none if the period has no price. It is worked out again from what the
/// run read and what the solver answered. A participant gets the parts of the price, and nothing of any offer or bid.
/// </summary>
public sealed record WhyPriceQuery : Query<WhyPriceRow>
{
    public required MarketKind Market { get; init; }

    /// <summary>A bus, zone, hub, aggregate or interface.</summary>
    public required long PnodeId { get; init; }

    /// <summary>Any instant in the hour or five-minute interval.</summary>
    public required DateTimeOffset At { get; init; }

    /// <summary>The current one when left out. Version 1 is what the market's run posted.</summary>
    public int? Version { get; init; }
}

/// <summary>Where a period's first prices came from.</summary>
public enum PriceSource
{
    /// <summary>The period's own run.</summary>
    Run,

    /// <summary>The period's run fell back, and the prices of the last approved case stood.</summary>
    StandingCase,

    /// <summary>No run priced the period, and the operator posted all of the price as a correction.</summary>
    Operator,
}

/// <summary>The LMP is exactly energy + cap or floor + each constraint's contribution + loss + rounding + correction, in $/MWh.</summary>
/// <param name="Start">The beginning of the period.</param>
public sealed record WhyPriceRow(MarketKind Market, DateTimeOffset Start, long PnodeId, int Version, decimal Lmp, PriceSource Source)
{
    /// <summary>What the run made the cost of one more MW of load, spread over the node's island as its load is.</summary>
    public decimal Energy { get; init; }

    /// <summary>What was added to hold that within the rulebook's cap and floor.</summary>
    public decimal CapOrFloor { get; init; }

    /// <summary>Every limit that bound, the largest contribution first.</summary>
    public IReadOnlyList<ConstraintContribution> Constraints { get; init; } = [];

    /// <summary>The marginal loss component. It is scaled with the energy component where that is held.</summary>
    public decimal Loss { get; init; }

    /// <summary>The posted congestion component less the contributions, each of which is rounded by itself.</summary>
    public decimal Rounding { get; init; }

    /// <summary>What the operator's corrections have added.</summary>
    public decimal Correction { get; init; }

    /// <summary>The corrections that changed this node's price.</summary>
    public IReadOnlyList<PriceCorrectionRow> Corrections { get; init; } = [];

    /// <summary>The shortages and overloads whose penalties are in the price.</summary>
    public IReadOnlyList<PricePenalty> Penalties { get; init; } = [];

    /// <summary>The offers and bids that set the prices of the node's island. Null for a participant.</summary>
    public IReadOnlyList<MarginalOffer>? Marginal { get; init; }

    /// <summary>The node's buses that no available resource could reach.</summary>
    public IReadOnlyList<DeadBus> DeadBuses { get; init; } = [];

    /// <summary>The node's live buses that are outside the largest island, and so have an energy price of their own.</summary>
    public IReadOnlyList<long> IslandedBuses { get; init; } = [];

    /// <summary>The run that made the price. Null for a participant, and where no run did.</summary>
    public PricingCase? Run { get; init; }
}

/// <param name="Contingency">The loss after which it binds; null for the intact network.</param>
/// <param name="DistributionFactor">The flow that a MW injected at the node, and withdrawn by its island's load, adds in the direction that binds.</param>
/// <param name="Contribution">Minus the shadow price times the factor.</param>
public sealed record ConstraintContribution(string Facility, string? Contingency, decimal FlowMw, decimal LimitMw, decimal ShadowPrice, decimal DistributionFactor, decimal Contribution);

public enum PenaltyKind
{
    UnservedLoad,

    /// <summary>Output that could not be backed down.</summary>
    Surplus,

    Overload,

    /// <summary>It reaches the LMP as the opportunity cost of a marginal resource.</summary>
    ReserveShortage,
}

/// <param name="Name">The facility or the reserve requirement.</param>
/// <param name="Mw">How far it fell short or over. Unserved load and surplus are those of the whole market.</param>
public sealed record PricePenalty(PenaltyKind Kind, string? Name, decimal Mw, decimal Price);

/// <summary>What a marginal resource gives up for one more MW.</summary>
public enum OpportunityKind
{
    /// <summary>A MW of reserve.</summary>
    Reserve,

    /// <summary>Room in its ramp to or from the next hour.</summary>
    Ramp,

    /// <summary>Stored energy.</summary>
    Storage,
}

/// <summary>An offer or bid at the margin. Its price, adder and opportunity cost add up to the run's price at its node, or its spread, within a cent.</summary>
/// <param name="PnodeId">Its node, or the source of its path.</param>
/// <param name="Mw">Its output in the pricing run, or what cleared of the bid's block.</param>
/// <param name="Price">As the run used it, after screening and capping. For a fast-start unit that is partly on, the mean up to its full output.</param>
public sealed record MarginalOffer(string Participant, AwardKind Kind, string? Resource, long PnodeId, decimal Mw, decimal Price)
{
    public long? SinkPnodeId { get; init; }

    /// <summary>Its MW in the dispatch run, from which awards and base points come.</summary>
    public decimal DispatchedMw { get; init; }

    /// <summary>Its start-up and no-load costs, spread over its output.</summary>
    public decimal FastStartAdder { get; init; }

    public decimal OpportunityCost { get; init; }

    public OpportunityKind? Opportunity { get; init; }
}

/// <param name="PricedAt">The nearest live bus, whose price it takes.</param>
public sealed record DeadBus(long PnodeId, long PricedAt);

/// <param name="Cause">Its name in the audit trail.</param>
/// <param name="Start">The beginning of its first period. For a standing case, an earlier interval.</param>
/// <param name="Case">In real time, the case that was approved.</param>
/// <param name="ApprovedBy"><c>market</c> where that was automatic.</param>
/// <param name="Fallbacks">What it did without, and for a standing case why the period's own run gave no price.</param>
public sealed record PricingCase(string Cause, DateTimeOffset Start, LoadCase? Case, string? ApprovedBy, IReadOnlyList<FallbackRow> Fallbacks);
