namespace MarketOps.Contracts;

public sealed partial record MarketRules
{
    /// <summary>A resource whose score for an hour is below this is paid nothing for its regulation in that hour.</summary>
    public decimal RegulationScoreFloor { get; init; } = 0.25m;

    /// <summary>The least mileage that a signal has in the mileage ratio, so that an hour in which RegA stands still has one.</summary>
    public decimal MinRegulationMileage { get; init; } = 0.1m;

    /// <summary>For how many days after an operating day its regulation signals and responses may still be sent, at most two. A changed score resettles the day.</summary>
    public int LateRegulationDays { get; init; } = 2;

    /// <summary>What Tier 1 with no obligation earns for responding to an event, in $/MWh on top of the LMP.</summary>
    public decimal Tier1Premium { get; init; } = 50;

    /// <summary>The percentage of its estimate up to which such a response is paid, and of all the estimates up to which all responses are.</summary>
    public decimal Tier1ResponseLimitPercent { get; init; } = 110;

    /// <summary>For how many days before an event a resource that fell short refunds the shortfall: the mean number of days between events.</summary>
    public int ReserveRefundDays { get; init; } = 14;
}
