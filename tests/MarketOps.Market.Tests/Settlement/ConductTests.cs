using MarketOps.Market.Settlement;

namespace MarketOps.Market.Tests.Settlement;

public sealed class ConductTests
{
    /// <summary>On its way from 100 to 130 MW, so that its ramp-limited desired MW is 115.</summary>
    private static readonly Conduct Rising = new()
    {
        ScheduledMw = 90,
        InitialMw = 100,
        BasePointMw = 130,
        LmpDesiredMw = 140,
        MinMw = 50,
        MaxMw = 200,
        DayAheadMinMw = 50,
        DayAheadMaxMw = 200,
    };

    [Theory]
    [InlineData(120, DeviationRule.Following, 120)]
    [InlineData(103.5, DeviationRule.Following, 103.5)] // 10% under 115
    [InlineData(103.499, DeviationRule.OffDispatch, 115)]
    [InlineData(92, DeviationRule.OffDispatch, 115)] // 20% under
    [InlineData(91.999, DeviationRule.FarOffDispatch, 140)]
    [InlineData(143, DeviationRule.Following, 143)] // 10% over 130
    [InlineData(143.001, DeviationRule.OffDispatch, 115)]
    [InlineData(156.001, DeviationRule.FarOffDispatch, 140)]
    public void HowFarOffItIsDecidesWhatItIsHeldTo(decimal mw, DeviationRule rule, decimal desiredMw) =>
        Assert.Equal((rule, desiredMw), Judge(Rising with { RealTimeMw = mw }));

    [Theory]
    [InlineData(109.25, DeviationRule.Following)]
    [InlineData(109.249, DeviationRule.OffDispatch)]
    [InlineData(123, DeviationRule.Following)]
    public void WithNoOtherToleranceItFollowsBetweenTheTwoOrNearTheRampLimitedMw(decimal mw, DeviationRule rule) =>
        Assert.Equal(rule, (Rising with { RealTimeMw = mw }).Judge(Lossless with { FollowingDispatchPercent = 0 }).Rule);

    // The leeway is 10 MW at the maximum, which is 5%, and 5 MW at the minimum.
    [Theory]
    [InlineData(50, 190, 190, 200, DeviationRule.Following, 190)]
    [InlineData(50, 189, 189, 200, DeviationRule.NarrowedLimits, 200)]
    [InlineData(55, 200, 55, 50, DeviationRule.Following, 55)]
    [InlineData(56, 200, 56, 50, DeviationRule.NarrowedLimits, 50)]
    [InlineData(80, 150, 120, 120, DeviationRule.Following, 120)]
    [InlineData(120, 120, 120, 140, DeviationRule.FixedInRealTime, 140)]
    public void NarrowedLimitsDoNotExcuseWhatTheLmpAsks(decimal minMw, decimal maxMw, decimal mw, decimal lmpDesiredMw, DeviationRule rule, decimal desiredMw) =>
        Assert.Equal((rule, desiredMw), Judge(Steady(mw) with { MinMw = minMw, MaxMw = maxMw, LmpDesiredMw = lmpDesiredMw }));

    [Fact]
    public void ALimitOfTheOperatorsIsNoNarrowing() =>
        Assert.Equal((DeviationRule.Following, 60), Judge(Steady(60) with { MaxMw = 60, IsDirected = true }));

    [Fact]
    public void AUnitWithNothingToFollowIsHeldToItsDayAheadMw()
    {
        var block = Steady(70) with { MinMw = 70, MaxMw = 70, DayAheadMinMw = 70, DayAheadMaxMw = 70 };

        Assert.Equal((DeviationRule.SelfScheduledAtMinimum, 90), Judge(Steady(50) with { IsSelfScheduled = true }));
        Assert.Equal((DeviationRule.Following, 51), Judge(Steady(51) with { IsSelfScheduled = true }));
        Assert.Equal((DeviationRule.NotDispatchable, 90), Judge(block with { IsSelfScheduled = true }));
        Assert.Equal((DeviationRule.Following, 70), Judge(block));
        Assert.Equal((DeviationRule.NotDispatchable, 90), Judge(block with { RealTimeMw = 40 }));
        Assert.Equal((DeviationRule.Tripped, 90), Judge(Rising with { IsTripped = true }));
    }

    [Theory]
    [InlineData(150, DeviationExemption.Regulation)]
    [InlineData(150.001, null)]
    [InlineData(95, DeviationExemption.Regulation)]
    [InlineData(94.999, null)]
    public void RegulationExcusesItsOwnBand(decimal mw, DeviationExemption? exemption) =>
        Assert.Equal(exemption, (Rising with { RealTimeMw = mw, RegulationMw = 20 }).Judge(Lossless).Exemption);

    [Fact]
    public void NoReserveExcusesATrip() => Assert.Null((Rising with { IsTripped = true, HoldsPoolTier2 = true, RespondsToEvent = true }).Judge(Lossless).Exemption);

    private static Conduct Steady(decimal mw) => Rising with { RealTimeMw = mw, InitialMw = mw, BasePointMw = mw, LmpDesiredMw = mw };

    private static (DeviationRule, decimal) Judge(Conduct conduct) => conduct.Judge(Lossless) is var verdict ? (verdict.Rule, verdict.DesiredMw) : default;
}
