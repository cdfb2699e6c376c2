namespace MarketOps.Market.Rulebook;

/// <summary>The bounds on a rulebook's values for the day-ahead market, RAC and price corrections.</summary>
internal sealed class SchedulingValues : IRulebookCheck
{
    public void Check(MarketRules rules, Faults faults)
    {
        faults.Between("rules.schedulingReserveOfferCap", rules.SchedulingReserveOfferCap, 0, 1_000_000);
        faults.Between("rules.maxFurtherRacRuns", rules.MaxFurtherRacRuns, 0, 1_000);
        faults.Between("rules.maxPriceCorrections", rules.MaxPriceCorrections, 0, 1_000);
    }
}
