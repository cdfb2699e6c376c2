namespace MarketOps.Market.Rulebook;

/// <summary>The bounds on a rulebook's values for dispatch, pricing and mitigation.</summary>
internal sealed class DispatchValues : IRulebookCheck
{
    public void Check(MarketRules rules, Faults faults)
    {
        faults.Between("rules.asoPostingMinutes", rules.AsoPostingMinutes, 0, 240);
        faults.Between("rules.scedLoadBiasPercent", rules.ScedLoadBiasPercent, 0, 50);
        faults.Between("rules.scedApprovalSeconds", rules.ScedApprovalSeconds, 5, 240);
        faults.Between("rules.basePointDeadbandPercent", rules.BasePointDeadbandPercent, 0, 100);
        faults.Mw("rules.basePointDeadbandMw", rules.BasePointDeadbandMw);
        faults.Between("rules.fastStartMinutes", rules.FastStartMinutes, 0, 1_440);
        faults.Between("rules.pivotalPriceFactor", rules.PivotalPriceFactor, 1, 100);
        faults.Between("rules.pivotalFactorPercent", rules.PivotalFactorPercent, 0.1m, 100);
        faults.Between("rules.selfScheduleUntestedMinutes", rules.SelfScheduleUntestedMinutes, 0, 1_440);
    }
}
