namespace MarketOps.Market.Rulebook;

/// <summary>The bounds on a rulebook's values for settling regulation and reserve.</summary>
internal sealed class AncillarySettlementValues : IRulebookCheck
{
    /// <summary>After that, a day's scores are folded into the historic ones.</summary>
    public const int MostLateRegulationDays = 2;

    public void Check(MarketRules rules, Faults faults)
    {
        faults.Between("rules.regulationScoreFloor", rules.RegulationScoreFloor, 0, 1);
        faults.Between("rules.minRegulationMileage", rules.MinRegulationMileage, 0.01m, 3_600);
        faults.Between("rules.lateRegulationDays", rules.LateRegulationDays, 0, MostLateRegulationDays);
        faults.Between("rules.tier1Premium", rules.Tier1Premium, 0, rules.ImbalancePenalty);
        faults.Between("rules.tier1ResponseLimitPercent", rules.Tier1ResponseLimitPercent, 0, 1_000);
        faults.Between("rules.reserveRefundDays", rules.ReserveRefundDays, 0, 90);
    }
}
