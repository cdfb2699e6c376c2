namespace MarketOps.Contracts;

public sealed partial record MarketRules
{
    /// <summary>When regulation offers lock, on the day before the operating day. A rebid window that closes later holds them open.</summary>
    public TimeOnly RegulationOfferClose { get; init; } = new(18, 0);

    /// <summary>How long before an hour its regulation market closes. It closes no later than ASO runs.</summary>
    public int RegulationCloseMinutes { get; init; } = 60;

    /// <summary>The least regulation that may be offered or assigned.</summary>
    public decimal MinRegulationOfferMw { get; init; } = 0.1m;

    /// <summary>What a cost-based regulation offer may add to its capability cost.</summary>
    public decimal RegulationMarginAdder { get; init; } = 12;

    /// <summary>The share of its heat input that a regulating generator is taken to lose by moving.</summary>
    public decimal RegulationHeatLossPercent { get; init; } = 0.35m;

    /// <summary>The most that a price-based regulation offer may come to.</summary>
    public decimal RegulationOfferCap { get; init; } = 100;

    /// <summary>Which hours have the high regulation requirement, and how it is sized.</summary>
    public RegulationRequirementBasis RegulationBasis { get; init; } = RegulationRequirementBasis.RampHours;

    /// <summary>Effective MW of regulation in ramp hours, or on-peak.</summary>
    public decimal RegulationHighMw { get; init; } = 800;

    /// <summary>Effective MW of regulation in the other hours.</summary>
    public decimal RegulationLowMw { get; init; } = 525;

    /// <summary>For a requirement that follows the forecast: its share of the day's peak on-peak, and of its valley off-peak.</summary>
    public decimal RegulationForecastPercent { get; init; } = 1.1m;

    /// <summary>When the on-peak requirement begins. It lasts until midnight.</summary>
    public TimeOnly RegulationOnPeakStart { get; init; } = new(5, 0);

    /// <summary>The ramp hours of each season. A month that is in none has no ramp hours.</summary>
    public IReadOnlyList<RampSeason> RegulationRampSeasons { get; init; } = RampSeason.Defaults;

    /// <summary>The benefits factor of RegD by its rising share of the requirement. It lies on a line between points, and is level beyond the ends.</summary>
    public IReadOnlyList<BenefitsPoint> RegulationBenefitsCurve { get; init; } = BenefitsPoint.Defaults;

    /// <summary>A RegD offer with a lower benefits factor is not assigned, as dividing by it would make any price.</summary>
    public decimal MinRegulationBenefitsFactor { get; init; } = 0.1m;

    /// <summary>The share of the regulation requirement that demand resources may provide.</summary>
    public decimal RegulationDemandResourcePercent { get; init; } = 25;

    /// <summary>The regulation TPS test counts offers up to this multiple of the price that cost-based offers would clear at.</summary>
    public decimal RegulationEligibleMultiple { get; init; } = 1.5m;

    /// <summary>An excess of regulation is taken off once it reaches this share of the requirement, and the MW below.</summary>
    public decimal RegulationExcessPercent { get; init; }

    /// <summary>The least excess of regulation that is taken off.</summary>
    public decimal RegulationExcessMw { get; init; } = 15;

    /// <summary>When the on-peak period begins over which a hydro unit's water is valued.</summary>
    public TimeOnly HydroOnPeakStart { get; init; } = new(7, 0);

    /// <summary>When that period ends.</summary>
    public TimeOnly HydroOnPeakEnd { get; init; } = new(23, 0);
}

public enum RegulationRequirementBasis
{
    /// <summary>The high MW in the season's ramp hours, and the low MW in the others.</summary>
    RampHours,

    /// <summary>The high MW on-peak, and the low MW off-peak.</summary>
    OnPeak,

    /// <summary>A share of the day's forecast peak on-peak, and of its valley off-peak.</summary>
    Forecast,
}

/// <summary>The hours in which load changes fastest, in some months.</summary>
/// <param name="Months">From 1 to 12.</param>
/// <param name="Hours">The wall-clock hours at which they begin, from 0 to 23.</param>
public sealed record RampSeason(IReadOnlyList<int> Months, IReadOnlyList<int> Hours)
{
    internal static readonly RampSeason[] Defaults =
    [
        new([12, 1, 2], [4, 5, 6, 7, 8, 16, 17, 18, 19, 20, 21, 22, 23]),
        new([3, 4, 5, 9, 10, 11], [5, 6, 7, 17, 18, 19, 20, 21, 22, 23]),
        new([6, 7, 8], [5, 6, 7, 8, 9, 10, 11, 12, 13, 18, 19, 20, 21, 22, 23]),
    ];
}

/// <summary>A point of the benefits factor function.</summary>
/// <param name="RegDPercent">The RegD MW so far, times their scores, as a percentage of the requirement.</param>
/// <param name="Factor">How many MW of RegA the last of them is worth.</param>
public sealed record BenefitsPoint(decimal RegDPercent, decimal Factor)
{
    internal static readonly BenefitsPoint[] Defaults = [new(0, 2.9m), new(40, 1), new(60, 0)];
}

public static partial class FaultCodes
{
    /// <summary>A cost-based regulation offer cannot be above the cost that its basis supports, plus the margin on its capability price. Manual 11 (2015), 3.2.1.</summary>
    public const string AboveRegulationCost = "above-regulation-cost";

    /// <summary>A warning, not a refusal: the offer stands, but after a self-scheduled hour the market does not choose the resource again that day. Manual 12, 4.34.3.</summary>
    public const string RegulationSelfScheduled = "regulation-self-scheduled";

    /// <summary>Once an hour's regulation market has closed, a resource may only withdraw, lower its capability or narrow its limits. Manual 11 (2015), 3.2.2.</summary>
    public const string RegulationClosed = "regulation-closed";
}
