namespace MarketOps.Contracts;

/// <summary>How flexible a resource is. As limits, a schedule must be at least this flexible, and a value that is left out is no limit.</summary>
public sealed record OperatingParameters
{
    /// <summary>The economic maximum over the economic minimum.</summary>
    public decimal? TurnDownRatio { get; init; }

    public decimal? MinDownHours { get; init; }

    public decimal? MinRunHours { get; init; }

    public decimal? MaxRunHours { get; init; }

    public int? MaxDailyStarts { get; init; }

    public int? MaxWeeklyStarts { get; init; }

    public decimal? StartupHours { get; init; }

    public decimal? NotificationHours { get; init; }
}

/// <summary>Operator: sets a capacity resource's unit-specific parameter limits from a day on.</summary>
public sealed record SetParameterLimits : ICommand
{
    public required string Resource { get; init; }

    public required DateOnly FirstDay { get; init; }

    public required OperatingParameters Limits { get; init; }
}

public enum ParameterExceptionKind
{
    /// <summary>Up to 30 days within a delivery year, which begins on June 1. It counts at once, unless it is denied.</summary>
    Temporary,

    /// <summary>From 31 days to the whole of one delivery year.</summary>
    Period,

    /// <summary>A year or more.</summary>
    Persistent,

    /// <summary>A lasting change of the unit-specific limits, from a June 1.</summary>
    Adjustment,
}

public enum ParameterExceptionStatus
{
    Requested,
    Approved,
    Denied,
    Revoked,
    Ended,
}

/// <summary>Participant: asks for looser parameter limits. All kinds but a temporary one are due by February 28 before their delivery year.</summary>
public sealed record RequestParameterException : ICommand
{
    public required string Resource { get; init; }

    /// <summary>The sender's own name for the request, new for the resource, of the same form as a participant's id.</summary>
    public required string Request { get; init; }

    public required ParameterExceptionKind Kind { get; init; }

    public required DateOnly FirstDay { get; init; }

    /// <summary>Required, except of an adjustment.</summary>
    public DateOnly? LastDay { get; init; }

    /// <summary>The limits that change.</summary>
    public required OperatingParameters Limits { get; init; }

    /// <summary>The physical limitation, and the data that show it.</summary>
    public required string Reason { get; init; }
}

/// <summary>Operator: approves or denies a request. Denying one that was approved revokes it, after three business days.</summary>
public sealed record DecideParameterException : ICommand
{
    public required string Resource { get; init; }

    public required string Request { get; init; }

    public required bool Approve { get; init; }

    public string? Reason { get; init; }
}

/// <summary>Participant: says that an exception is no longer needed. It ends with today.</summary>
public sealed record EndParameterException : ICommand
{
    public required string Resource { get; init; }

    public required string Request { get; init; }
}

/// <summary>Participant: after the day-ahead close, says what a resource can really do for the rest of a day, whatever its limits.</summary>
public sealed record SubmitRealTimeValues : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public required string Resource { get; init; }

    /// <summary>The sender's own count, from 1, for this day's real-time values.</summary>
    public required long Revision { get; init; }

    /// <summary>Any but the starts. None at all withdraws the values.</summary>
    public required OperatingParameters Values { get; init; }

    /// <summary>The physical limitation.</summary>
    public required string Reason { get; init; }
}

/// <summary>Requests for exceptions and adjustments.</summary>
public sealed record ParameterExceptionsQuery : Query<ParameterExceptionRow>
{
    public string? Participant { get; init; }
}

/// <param name="LastDay">The last day on which it counts, which an end or a revocation brings forward.</param>
public sealed record ParameterExceptionRow(string Participant, RequestParameterException Request, ParameterExceptionStatus Status, DateOnly? LastDay);
