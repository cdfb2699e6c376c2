namespace MarketOps.Contracts;

/// <summary>Operator, auditor and settlement: each supplier's result in the three pivotal supplier tests of binding constraints.</summary>
public sealed record EnergyPivotalTestsQuery : Query<EnergyPivotalTestRow>
{
    public required DateOnly Day { get; init; }

    public RunKind? Run { get; init; }
}

/// <param name="RunStart">The beginning of the run's first period.</param>
/// <param name="Start">The beginning of the period in which the constraint binds.</param>
/// <param name="ReliefMw">The flow that had to be taken off it.</param>
/// <param name="ReliefPrice">The price that clears that relief, for each MW of it.</param>
/// <param name="SupplyMw">The relief that the supplier offers at no more than 1.5 times that price.</param>
/// <param name="ResidualSupplyIndex">What is left without it and the two largest, over the relief. At 1 or less the supplier fails.</param>
public sealed record EnergyPivotalTestRow(
    RunKind Run,
    DateTimeOffset RunStart,
    DateTimeOffset Start,
    string Facility,
    string? Contingency,
    decimal ReliefMw,
    decimal ReliefPrice,
    string Participant,
    decimal SupplyMw,
    decimal ResidualSupplyIndex,
    bool Passed);

/// <summary>When resources are held to the cheapest of their cost-based and price-based schedules.</summary>
public sealed record CappedOffersQuery : Query<OfferCapRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

/// <param name="Run">What decided it.</param>
/// <param name="OnCost">Whether a cost-based schedule was the cheapest. It then stays on cost, whatever it offers later.</param>
public sealed record OfferCapRow(string Participant, string Resource, DateTimeOffset Start, DateTimeOffset End, RunKind Run, bool OnCost);
