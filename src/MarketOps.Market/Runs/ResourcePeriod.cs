using MarketOps.Market.Offers;

namespace MarketOps.Market.Runs;

/// <summary>One resource in one period of a real-time run. A fleet is one of these for each resource, in the order of the problem's first units.</summary>
/// <param name="Limits">As offered, within its outages, the weather and any stability limit, and before room is made for regulation.</param>
/// <param name="State">What it does unless the run starts it or keeps it on.</param>
internal sealed record ResourcePeriod(ResourceOutlook Outlook, DateTimeOffset Start, TimeSpan Length, HourOffer? Offer, HourLimits Limits, UnitState State)
{
    public RegisterResource Resource => Outlook.Resource;

    public bool IsAvailable => Offer is not null && Limits.Status != CommitStatus.Unavailable;

    /// <summary>Its output as the run begins; null where that is not known, or the period lies further ahead.</summary>
    public decimal? MeasuredMw { get; init; }

    /// <summary>The regulation that it is assigned, on each side of its base point.</summary>
    public decimal RegulationMw { get; init; }

    /// <summary>The share of its ramp that is left for energy however much it regulates.</summary>
    public decimal MinRampPercent { get; init; }

    /// <summary>Where the operator has told it to be. It then holds no reserve, does not regulate and sets no price.</summary>
    public decimal? ManualMw { get; init; }

    /// <summary>Whether a stability limit has lowered its maximum.</summary>
    public bool IsStabilityLimited { get; init; }
}
