namespace MarketOps.Market.Rulebook;

/// <summary>The bounds on a rulebook's values for meters, resettlement and disputes.</summary>
internal sealed class SettlementValues : IRulebookCheck
{
    public void Check(MarketRules rules, Faults faults)
    {
        faults.Between("rules.lateMeterDays", rules.LateMeterDays, 0, 1_100);
        faults.Between("rules.resettlementDelayMinutes", rules.ResettlementDelayMinutes, 0, 10_080);
        faults.Between("rules.finalStatementDays", rules.FinalStatementDays, 1, 1_100);
        faults.Between("rules.disputeDays", rules.DisputeDays, 1, 1_100);
        faults.Between("rules.meterTolerancePercent", rules.MeterTolerancePercent, 0, 100);
        faults.Mw("rules.meterToleranceMw", rules.MeterToleranceMw);
    }
}
