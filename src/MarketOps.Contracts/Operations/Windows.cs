namespace MarketOps.Contracts;

/// <summary>A time in which the market takes submissions for a day.</summary>
public enum Window
{
    DayAhead,
    Rebid,

    /// <summary>For what settles without clearing: meter readings and real-time bilaterals.</summary>
    Settlement,
}

/// <summary>Operator: moves a window's close later, before it comes. The steps that follow it move too, as far as they must.</summary>
public sealed record ExtendGate : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public required Window Window { get; init; }

    /// <summary>The new close.</summary>
    public required DateTimeOffset Until { get; init; }

    /// <summary>Published in the day's timeline: 1 to 200 characters on one line.</summary>
    public required string Reason { get; init; }
}

/// <summary>A close that was moved, by the operator or after an outage of the service.</summary>
public sealed record GateExtension(Window Window, DateTimeOffset Until, string Reason);

/// <summary>Public: a day's windows as they stand, with every extension. There are none on a day when the market does not operate.</summary>
public sealed record WindowsQuery : Query<WindowRow>
{
    public required DateOnly Day { get; init; }
}

/// <param name="Window">Which window.</param>
/// <param name="Opens">When it opens. The rebid window opens as day-ahead results are posted.</param>
/// <param name="Closes">The first instant at which it is shut.</param>
/// <param name="ScheduledClose">The rulebook's close, before any extension.</param>
/// <param name="IsOpen">Whether it takes submissions now.</param>
public sealed record WindowRow(Window Window, DateTimeOffset Opens, DateTimeOffset Closes, DateTimeOffset ScheduledClose, bool IsOpen);

public sealed partial record MarketRules
{
    /// <summary>The least time from an extended day-ahead close to the posting.</summary>
    public int ClearingMinutes { get; init; } = 60;

    /// <summary>How long a window stays open once the service is back from an outage that spanned its close; 0 for no extension.</summary>
    public int ServiceOutageExtensionMinutes { get; init; } = 30;

    /// <summary>How far the operator may extend the settlement window.</summary>
    public int MaxSettlementExtensionDays { get; init; } = 7;
}

public static partial class FaultCodes
{
    /// <summary>An extension must let RAC run before the day's first ASO, or for the settlement window be within the rulebook's days.</summary>
    public const string ExtensionTooLong = "extension-too-long";
}
