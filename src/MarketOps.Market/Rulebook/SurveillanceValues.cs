namespace MarketOps.Market.Rulebook;

/// <summary>The bounds on a rulebook's thresholds for the withholding screen.</summary>
internal sealed class SurveillanceValues : IRulebookCheck
{
    public void Check(MarketRules rules, Faults faults)
    {
        faults.Mw("rules.withholdingScreenMw", rules.WithholdingScreenMw);
        faults.Between("rules.withholdingScreenPercent", rules.WithholdingScreenPercent, 0, 100);
        faults.Between("rules.outputGapMargin", rules.OutputGapMargin, 0, 1_000_000);
    }
}
