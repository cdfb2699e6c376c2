namespace MarketOps.Market.Rulebook;

/// <summary>The bounds on a rulebook's values for the state estimator.</summary>
internal sealed class EstimatorValues : IRulebookCheck
{
    public void Check(MarketRules rules, Faults faults)
    {
        faults.Between("rules.meterErrorPercent", rules.MeterErrorPercent, 0, 100);
        faults.Between("rules.pseudoMeasurementErrorPercent", rules.PseudoMeasurementErrorPercent, 1, 100);
        faults.Between("rules.minMeasurementErrorMw", rules.MinMeasurementErrorMw, 0.01m, 1_000);
        faults.Between("rules.badReadingResidual", rules.BadReadingResidual, 3, 1_000);
        faults.Between("rules.maxBadReadings", rules.MaxBadReadings, 0, 1_000);
        faults.Between("rules.snapshotSeconds", rules.SnapshotSeconds, 0, 3_600);
    }
}
