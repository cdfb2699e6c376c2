namespace MarketOps.Market.Rulebook;

/// <summary>The bounds on a rulebook's values for regulation performance.</summary>
internal sealed class PerformanceValues : IRulebookCheck
{
    // A five-minute window must fit at its longest shift, which is five minutes too.
    private const int ShortestScoredMinutes = 10;

    public void Check(MarketRules rules, Faults faults)
    {
        faults.Between("rules.regulationScoringDelayMinutes", rules.RegulationScoringDelayMinutes, 0, 55);
        faults.Between("rules.regulationSufficientMinutes", rules.RegulationSufficientMinutes, ShortestScoredMinutes, 60);
        faults.Between("rules.regulationNoticeMinutes", rules.RegulationNoticeMinutes, 0, 60);
        faults.Between("rules.regulationRecoveryMinutes", rules.RegulationRecoveryMinutes, 0, 60);
        faults.Between("rules.regulationFlatSignalShare", rules.RegulationFlatSignalShare, 0.000001m, 1);
        faults.Between("rules.regulationHistoryHours", rules.RegulationHistoryHours, 1, 1_000);
        faults.Between("rules.regulationPassingScore", rules.RegulationPassingScore, 0.01m, 1);
        faults.Between("rules.regulationDisqualifyingScore", rules.RegulationDisqualifyingScore, 0.01m, Math.Max(0.01m, rules.RegulationPassingScore));
        faults.Between("rules.regulationTestMinutes", rules.RegulationTestMinutes, ShortestScoredMinutes, 60);
        faults.Between("rules.regulationTestsToQualify", rules.RegulationTestsToQualify, 1, 10);
        faults.Between("rules.regulationSelfTestsPerDay", rules.RegulationSelfTestsPerDay, 0, 24);
        faults.Between("rules.regulationAdministeredTestsPerDay", rules.RegulationAdministeredTestsPerDay, 1, 24);
        faults.Mw("rules.performanceGroupAcrossZonesMw", rules.PerformanceGroupAcrossZonesMw);
        faults.Between("rules.mileageHistoryDays", rules.MileageHistoryDays, 1, 90);
        faults.Between("rules.defaultRegAMileage", rules.DefaultRegAMileage, 0.01m, 3_600);
        faults.Between("rules.defaultRegDMileage", rules.DefaultRegDMileage, 0.01m, 3_600);
    }
}
