namespace MarketOps.Market.Rulebook;

/// <summary>The bounds of a rulebook's notices and extensions.</summary>
internal sealed class DeadlineValues : IRulebookCheck
{
    public void Check(MarketRules rules, Faults faults)
    {
        faults.Between("rules.clearingMinutes", rules.ClearingMinutes, 1, 720);
        faults.Between("rules.serviceOutageExtensionMinutes", rules.ServiceOutageExtensionMinutes, 0, 720);
        faults.Between("rules.maxSettlementExtensionDays", rules.MaxSettlementExtensionDays, 0, 60);
        faults.Between("rules.transmissionNoticeBusinessDays", rules.TransmissionNoticeBusinessDays, 0, 260);
        faults.Between("rules.declineNoticeMinutes", rules.DeclineNoticeMinutes, 0, 1_440);
        faults.Between("rules.maxAncillaryBilateralDays", rules.MaxAncillaryBilateralDays, 1, 3_660);
    }
}
