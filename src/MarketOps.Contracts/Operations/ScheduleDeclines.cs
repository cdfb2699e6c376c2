namespace MarketOps.Contracts;

/// <summary>Participant: asks not to run a resource's day-ahead schedule (Manual 11, section 2.3.3). The award stands whatever follows.</summary>
public sealed record RequestScheduleDecline : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public required string Resource { get; init; }

    /// <summary>Only the scheduled hours from this one on; all of the day's when absent.</summary>
    public DateTimeOffset? From { get; init; }

    public string? Reason { get; init; }
}

/// <summary>Operator: finds whether a resource whose owner asks not to run it is needed for reliability.</summary>
public sealed record ReviewScheduleDecline : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public required string Resource { get; init; }

    public required bool Needed { get; init; }

    public string? Reason { get; init; }
}

/// <summary>Participant: after the operator's finding, declines the schedule or keeps it. Declining a needed one is a forced outage.</summary>
public sealed record ConcludeScheduleDecline : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public required string Resource { get; init; }

    /// <summary>True not to run; false to keep the schedule, which needs no finding.</summary>
    public required bool Decline { get; init; }
}

public enum DeclineStatus
{
    Requested,

    /// <summary>The operator has made its finding, and the owner is to choose.</summary>
    Reviewed,
    Declined,
    Kept,

    /// <summary>The scheduled hours passed with no choice.</summary>
    Lapsed,
}

/// <summary>Each resource's latest request not to run its schedule for a day.</summary>
public sealed record ScheduleDeclinesQuery : Query<ScheduleDeclineRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

/// <summary>An unbroken stretch of scheduled operation.</summary>
public sealed record ScheduledSpan(DateTimeOffset Start, DateTimeOffset End);

/// <param name="Participant">The owner.</param>
/// <param name="Resource">The resource.</param>
/// <param name="Status">Its status now.</param>
/// <param name="Spans">The scheduled operation that the request covers.</param>
/// <param name="RequestedAt">When notice was given.</param>
/// <param name="NoticeDue">The last instant at which it could be.</param>
/// <param name="Needed">The operator's finding, once it is made.</param>
public sealed record ScheduleDeclineRow(
    string Participant, string Resource, DeclineStatus Status, IReadOnlyList<ScheduledSpan> Spans, DateTimeOffset RequestedAt, DateTimeOffset NoticeDue, bool? Needed);

public sealed partial record MarketRules
{
    /// <summary>The notice for declining the schedule of a unit that has no notification or start-up time.</summary>
    public int DeclineNoticeMinutes { get; init; } = 45;
}

public static partial class FaultCodes
{
    /// <summary>Only hours of a posted day-ahead schedule can be declined (Manual 11, section 2.3.3).</summary>
    public const string NotScheduled = "not-scheduled";
}
