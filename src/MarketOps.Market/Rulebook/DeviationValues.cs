namespace MarketOps.Market.Rulebook;

/// <summary>The bounds on a rulebook's values for following dispatch.</summary>
internal sealed class DeviationValues : IRulebookCheck
{
    public void Check(MarketRules rules, Faults faults)
    {
        faults.Between("rules.dispatchLookAheadMinutes", rules.DispatchLookAheadMinutes, 5, 60);
        faults.Between("rules.followingDispatchPercent", rules.FollowingDispatchPercent, 0, 100);
        faults.Between("rules.rampLimitedTolerancePercent", rules.RampLimitedTolerancePercent, 0, 100);
        faults.Between("rules.farOffDispatchPercent", rules.FarOffDispatchPercent, 0, 100);
        faults.Between("rules.narrowedLimitPercent", rules.NarrowedLimitPercent, 0, 100);
        faults.Mw("rules.narrowedLimitMw", rules.NarrowedLimitMw);
        faults.Mw("rules.deviationThresholdMwh", rules.DeviationThresholdMwh);
        faults.Between("rules.desiredPriceTolerance", rules.DesiredPriceTolerance, 0, 10);
    }
}
