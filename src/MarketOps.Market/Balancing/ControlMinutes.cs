namespace MarketOps.Market.Balancing;

/// <summary>The clock-minute measures of NERC's BAL-001 (Manual 12, section 3.1.1 and attachment E).</summary>
internal static class ControlMinutes
{
    /// <param name="ace">Whole minutes.</param>
    /// <param name="baalMinutes">The count as they begin.</param>
    public static ControlMinuteRow[] Of(IEnumerable<AceRow> ace, AreaControl control, int baalMinutes, MarketRules rules) =>
        Counted(ace.Chunk(Ace.SamplesPerMinute).Select(minute => Of(minute, control.At(minute[0].At, rules).BiasMwPerTenthHz, rules)), baalMinutes);

    /// <summary>Only a minute within the limit starts the count again: a gap leaves it as it is.</summary>
    public static ControlMinuteRow[] Counted(IEnumerable<ControlMinuteRow> minutes, int baalMinutes) =>
        [.. minutes.Select(minute => minute with { ConsecutiveBaalMinutes = baalMinutes = minute.ExceedsBaal ? baalMinutes + 1 : minute.IsGap() ? baalMinutes : 0 })];

    public static bool IsGap(this ControlMinuteRow minute) => minute.ComplianceFactor is null;

    /// <summary>Whether this is the minute that takes the count to a number.</summary>
    public static bool Reaches(this ControlMinuteRow minute, int count) => minute.ExceedsBaal && minute.ConsecutiveBaalMinutes == count;

    public static bool ViolatesBaal(this ControlMinuteRow minute, MarketRules rules) => minute.Reaches(rules.BaalLimitMinutes + 1);

    private static ControlMinuteRow Of(AceRow[] minute, decimal bias, MarketRules rules)
    {
        var valid = Array.FindAll(minute, sample => sample.ReportingAceMw is not null);
        var row = new ControlMinuteRow(minute[0].At, valid.Length, bias);
        if (100 * valid.Length < rules.ControlSamplesPercent * minute.Length)
            return row;

        // The factor follows from the means as they are shown, so that a reader can check it.
        var (aceMw, errorHz) = (Ace.RoundMw(valid.Average(sample => sample.ReportingAceMw))!.Value, Round(valid.Average(sample => sample.FrequencyErrorHz!.Value)));
        var (mwPerHz, boundHz) = (-10 * bias, rules.FrequencyErrorBoundHz);
        var triggerHz = rules.BaalTriggerMultiple * boundHz;
        return row with
        {
            AceMw = aceMw,
            FrequencyErrorHz = errorHz,
            ComplianceFactor = Round(aceMw * errorHz / (mwPerHz * boundHz * boundHz)),
            BaalLimitMw = errorHz == 0 ? null : Ace.RoundMw(mwPerHz * triggerHz * triggerHz / errorHz),
            ExceedsBaal = aceMw * errorHz > mwPerHz * triggerHz * triggerHz,
        };
    }

    private static decimal Round(decimal value) => decimal.Round(value, 6, MidpointRounding.AwayFromZero);
}
