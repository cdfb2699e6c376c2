namespace MarketOps.Contracts;

/// <summary>Public: the area's control in each clock minute of a day that is over (Manual 12, section 3.1.1 and attachment E).</summary>
public sealed record ControlMinutesQuery : Query<ControlMinuteRow>
{
    public required DateOnly Day { get; init; }
}

/// <summary>A minute with too few samples is a gap: it has no means, and counts for nothing.</summary>
/// <param name="Samples">How many of its 30 had both ACE and the frequency.</param>
public sealed record ControlMinuteRow(DateTimeOffset Start, int Samples, decimal BiasMwPerTenthHz)
{
    public decimal? AceMw { get; init; }

    public decimal? FrequencyErrorHz { get; init; }

    /// <summary>CPS1 is 2 less its mean.</summary>
    public decimal? ComplianceFactor { get; init; }

    /// <summary>The limit on the side that would hurt the frequency. There is none while the frequency is on schedule.</summary>
    public decimal? BaalLimitMw { get; init; }

    public bool ExceedsBaal { get; init; }

    /// <summary>The minutes beyond the limit since the last one within it.</summary>
    public int ConsecutiveBaalMinutes { get; init; }
}

/// <summary>Public: the control standards for a day, and for its month, quarter and rolling year up to that day. An hour counts once it has been scored.</summary>
public sealed record ControlPerformanceQuery : Query<ControlPerformanceRow>
{
    public required DateOnly Day { get; init; }
}

public enum ControlPeriod
{
    Day,
    Month,
    Quarter,

    /// <summary>The day's month and the eleven before it.</summary>
    RollingYear,
}

/// <param name="Minutes">Those that were measured.</param>
/// <param name="GapMinutes">Those that were left out for want of telemetry.</param>
/// <param name="Cps1Percent">Null if no minute was measured.</param>
/// <param name="BaalMinutes">The minutes beyond the limit.</param>
/// <param name="BaalViolations">The times that ACE stayed beyond it for too long.</param>
/// <param name="Disturbances">The reportable ones that were judged.</param>
/// <param name="Recovered">Those of them that were recovered in time.</param>
/// <param name="RecoveryPercent">Their mean recovery; null if there were none.</param>
/// <param name="Excluded">The reportable ones that were excluded from the standard.</param>
/// <param name="ExcludedRecovered">Those of them that were recovered in time all the same.</param>
/// <param name="ExcludedRecoveryPercent">The mean recovery of those of them that were measured.</param>
public sealed record ControlPerformanceRow(
    ControlPeriod Period, DateOnly FirstDay, DateOnly LastDay, int Minutes, int GapMinutes, decimal? Cps1Percent, int BaalMinutes, int BaalViolations,
    int Disturbances, int Recovered, decimal? RecoveryPercent, int Excluded, int ExcludedRecovered, decimal? ExcludedRecoveryPercent);

/// <summary>Staff: what needs the operator's attention in a day's control, up to the last whole minute.</summary>
public sealed record ControlAlertsQuery : Query<ControlAlertRow>
{
    public required DateOnly Day { get; init; }
}

public enum ControlAlertKind
{
    TelemetryGap,

    /// <summary>ACE has been beyond its limit long enough that the operator must act.</summary>
    BaalWarning,

    BaalViolation,

    /// <summary>A reportable disturbance, whose recovery is timed.</summary>
    Disturbance,

    DisturbanceNotRecovered,

    /// <summary>CPS1 of the day or of the rolling year is below the standard.</summary>
    LowCps1,

    /// <summary>Synchronized reserve stayed short for too long after a reportable disturbance.</summary>
    ReserveNotRestored,
}

/// <param name="Message">For a person to read.</param>
public sealed record ControlAlertRow(DateTimeOffset At, ControlAlertKind Kind, string Message);
