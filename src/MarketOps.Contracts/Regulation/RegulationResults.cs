namespace MarketOps.Contracts;

/// <summary>Who regulates, and when. A participant sees an hour once it is posted.</summary>
public sealed record RegulationAssignmentsQuery : Query<RegulationAssignmentRow>
{
    public required DateOnly Day { get; init; }

    /// <summary>Only the assignments that hold at this instant.</summary>
    public DateTimeOffset? At { get; init; }

    public string? Participant { get; init; }

    public string? Resource { get; init; }
}

/// <summary>A stretch of one hour in which a resource is to follow a signal with so many MW above and below its base point.</summary>
public sealed record RegulationAssignmentRow(
    DateTimeOffset Start, DateTimeOffset End, string Participant, string Resource, RegulationSignal Signal, decimal Mw, bool SelfScheduled, DateTimeOffset NotifiedAt);

/// <summary>Public: how each hour's regulation market cleared, once it is posted. An hour with no offers has no row.</summary>
public sealed record RegulationResultsQuery : Query<RegulationResultRow>
{
    public required DateOnly Day { get; init; }
}

/// <param name="RequirementMw">In effective MW, as are the self-scheduled, the demand resources' and the deficiency.</param>
/// <param name="RegAMw">Assigned MW, before benefits factors and scores, as are RegD's.</param>
/// <param name="ClearingPrice">At forecast LMPs. Settlement uses the prices of real time.</param>
/// <param name="Continued">Whether the hour did not clear, so that the assignments of the hour before went on. Its prices are zero until it begins.</param>
public sealed record RegulationResultRow(
    DateTimeOffset HourBeginning, decimal RequirementMw, decimal EffectiveMw, decimal RegAMw, decimal RegDMw, decimal SelfScheduledMw, decimal DemandResourceMw,
    decimal DeficiencyMw, decimal ClearingPrice, decimal CapabilityPrice, decimal PerformancePrice, bool Continued);

/// <summary>How each offer ranked when its hour cleared, once the hour is posted.</summary>
public sealed record RegulationRanksQuery : Query<RegulationRankRow>
{
    public required DateOnly Day { get; init; }

    public DateTimeOffset? HourBeginning { get; init; }

    public string? Participant { get; init; }
}

/// <param name="OfferedMw">What fitted between its limits.</param>
/// <param name="Offer">The prices that were used.</param>
/// <param name="Capped">Whether its owner failed the three pivotal supplier test.</param>
/// <param name="Mileage">The signal's historic movement in an hour, for each MW.</param>
/// <param name="LostOpportunity">Dollars for each MW at forecast LMPs, with the shoulder hour.</param>
/// <param name="RankPrice">Its whole cost for each MW, over its benefits factor and its score; zero if it is self-scheduled.</param>
public sealed record RegulationRankRow(
    DateTimeOffset HourBeginning, string Participant, string Resource, RegulationSignal Signal, decimal OfferedMw, decimal AssignedMw, RegulationPrice Offer, bool Capped,
    decimal Mileage, decimal LostOpportunity, decimal BenefitsFactor, decimal Score, decimal RankPrice);

/// <summary>Each supplier's three pivotal supplier test for regulation, once the hour is posted.</summary>
public sealed record RegulationPivotalTestsQuery : Query<RegulationPivotalTestRow>
{
    public required DateOnly Day { get; init; }

    public DateTimeOffset? HourBeginning { get; init; }

    public string? Participant { get; init; }
}

/// <param name="SupplyMw">The supplier's eligible effective MW.</param>
/// <param name="ResidualSupplyIndex">What is left without it and the two largest, over the requirement. At 1 or less it fails.</param>
public sealed record RegulationPivotalTestRow(DateTimeOffset HourBeginning, string Participant, decimal SupplyMw, decimal ResidualSupplyIndex, bool Passed);

/// <summary>Public: the regulation prices of each five-minute interval in which there were offers.</summary>
public sealed record RegulationPricesQuery : Query<RegulationPriceRow>
{
    public required DateOnly Day { get; init; }
}

/// <param name="ClearingPrice">The sum of the capability and the performance price, in dollars for each MW held for an hour.</param>
/// <param name="RequirementMw">In effective MW.</param>
/// <param name="EffectiveMw">What was assigned, times its benefits factors and scores.</param>
public sealed record RegulationPriceRow(
    DateTimeOffset Start, decimal ClearingPrice, decimal CapabilityPrice, decimal PerformancePrice, decimal RequirementMw, decimal EffectiveMw);

/// <summary>Public: the hourly regulation prices, which are the means of the intervals priced so far.</summary>
public sealed record HourlyRegulationPricesQuery : Query<HourlyRegulationPriceRow>
{
    public required DateOnly Day { get; init; }
}

/// <param name="Intervals">How many were priced; twelve once the hour is over.</param>
public sealed record HourlyRegulationPriceRow(
    DateTimeOffset HourBeginning, decimal ClearingPrice, decimal CapabilityPrice, decimal PerformancePrice, decimal RequirementMw, decimal EffectiveMw, int Intervals);

/// <summary>What regulating cost each assigned resource in each interval.</summary>
public sealed record RegulationCostsQuery : Query<RegulationCostRow>
{
    public required DateOnly Day { get; init; }

    /// <summary>Only the interval that begins then.</summary>
    public DateTimeOffset? Start { get; init; }

    public string? Participant { get; init; }

    public string? Resource { get; init; }
}

/// <param name="Offer">The prices that were used.</param>
/// <param name="Lmp">At its bus.</param>
/// <param name="LostOpportunityPerHour">In dollars, at that LMP.</param>
public sealed record RegulationCostRow(
    DateTimeOffset Start, string Participant, string Resource, RegulationSignal Signal, decimal Mw, RegulationPrice Offer, decimal Lmp, decimal LostOpportunityPerHour);

/// <summary>Public: the log of intervals that were short of regulation after all that was available had been assigned.</summary>
public sealed record RegulationDeficienciesQuery : Query<RegulationDeficiencyRow>
{
    public required DateOnly Day { get; init; }
}

/// <param name="RequirementMw">In effective MW, as is the deficiency.</param>
public sealed record RegulationDeficiencyRow(DateTimeOffset Start, decimal RequirementMw, decimal DeficiencyMw);
