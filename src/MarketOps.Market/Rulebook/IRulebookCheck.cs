namespace MarketOps.Market.Rulebook;

/// <summary>The bounds on some of a rulebook's values. Every class that implements it is applied to a rulebook that is to be adopted.</summary>
internal interface IRulebookCheck
{
    void Check(MarketRules rules, Faults faults);
}
