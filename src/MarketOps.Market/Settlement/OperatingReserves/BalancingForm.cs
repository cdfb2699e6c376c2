using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

/// <summary>A form whose rows are the periods of balancing settlement: intervals, or hours under the older presets.</summary>
internal sealed class BalancingForm(string name, Func<Form, Form> design)
{
    public const string MinutesMeaning = "The length of the period";

    private readonly Form _byInterval = design(new(name, Cadence.Interval)), _byHour = design(new($"hourly {name}", Cadence.Hour));

    public Form Under(MarketRules rules) => rules.HourlyBalancing ? _byHour : _byInterval;

    public bool IsNamed(string form) => form == name || form == $"hourly {name}";
}

internal static class BalancingPeriods
{
    /// <summary>The intervals in one period of balancing settlement.</summary>
    public static int BalancingLength(this MarketRules rules) => rules.HourlyBalancing ? OperatingDay.IntervalsPerHour : 1;
}
