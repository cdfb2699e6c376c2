namespace MarketOps.Contracts;

public sealed partial record MarketRules
{
    /// <summary>The highest price in an offer of scheduling reserve.</summary>
    public decimal SchedulingReserveOfferCap { get; init; } = 1_000;

    /// <summary>How many further RAC runs the operator may order for one day.</summary>
    public int MaxFurtherRacRuns { get; init; } = 48;

    /// <summary>How many times one period's prices may be corrected.</summary>
    public int MaxPriceCorrections { get; init; } = 20;
}
