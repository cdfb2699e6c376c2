namespace MarketOps.Contracts;

public sealed partial record MarketRules
{
    /// <summary>How long before its hour ASO's results are posted. They are posted as it ends, if it runs later than that.</summary>
    public int AsoPostingMinutes { get; init; } = 30;

    /// <summary>How far SCED's low and high cases move the load, as a percentage. At 0 there is one case.</summary>
    public decimal ScedLoadBiasPercent { get; init; } = 1;

    /// <summary>How long after an interval begins the operator may approve one of its cases, where approval is not automatic.</summary>
    public int ScedApprovalSeconds { get; init; } = 120;

    /// <summary>A regulating unit's base point waits for it while it is further away than this percentage of its output, and than the MW.</summary>
    public decimal BasePointDeadbandPercent { get; init; } = 5;

    public decimal BasePointDeadbandMw { get; init; } = 5;

    /// <summary>Whether the pricing runs let eligible fast-start resources set prices with their start-up and no-load costs.</summary>
    public bool FastStartPricing { get; init; } = true;

    /// <summary>The longest time to start, and the longest minimum run, of a fast-start resource.</summary>
    public int FastStartMinutes { get; init; } = 60;

    /// <summary>The energy TPS test counts relief offered at up to so many times the price that clears it.</summary>
    public decimal PivotalPriceFactor { get; init; } = 1.5m;

    /// <summary>It counts a resource that takes at least this percentage of each MW off the constraint.</summary>
    public decimal PivotalFactorPercent { get; init; } = 3;

    /// <summary>How long a unit that schedules itself in real time runs before it is tested.</summary>
    public int SelfScheduleUntestedMinutes { get; init; } = 60;
}
