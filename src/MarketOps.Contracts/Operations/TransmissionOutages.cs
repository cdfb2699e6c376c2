namespace MarketOps.Contracts;

/// <summary>
/// Participant or operator: asks for an outage of branches, or revises the ticket. A participant may name only branches that it owns.
/// An unplanned outage needs no approval.
/// </summary>
public sealed record SubmitTransmissionTicket : ICommand, IOutageTerms
{
    /// <summary>The sender's own name for the ticket, of the same form as a participant's id.</summary>
    public required string Ticket { get; init; }

    /// <summary>The sender's own count, from 1.</summary>
    public required long Revision { get; init; }

    /// <summary>The names of the branches that are out together.</summary>
    public required IReadOnlyList<string> Branches { get; init; }

    public required OutageKind Kind { get; init; }

    public required DateTimeOffset Start { get; init; }

    public required DateTimeOffset End { get; init; }

    /// <summary>Waives the notice, but not the approval. It needs a reason.</summary>
    public bool Emergency { get; init; }

    public string? Reason { get; init; }
}

/// <summary>
/// The transmission tickets that touch a day, with their status now. Approved, active and completed ones are public, without their reasons.
/// </summary>
public sealed record TransmissionOutagesQuery : AsOfQuery<TransmissionOutageRow>
{
    public required DateOnly Day { get; init; }
}

/// <param name="Participant">Who holds the ticket; <c>market:operator</c> for the operator's own.</param>
/// <param name="Status">Its status now.</param>
/// <param name="Ticket">Its latest terms.</param>
public sealed record TransmissionOutageRow(string Participant, OutageStatus Status, SubmitTransmissionTicket Ticket);

public sealed partial record MarketRules
{
    /// <summary>The notice that a transmission outage needs, unless it is unplanned or an emergency.</summary>
    public int TransmissionNoticeBusinessDays { get; init; } = 3;
}

public static partial class FaultCodes
{
    /// <summary>
    /// A transmission outage needs three business days' notice unless it is unplanned or an emergency. Declining a day-ahead schedule
    /// needs the unit's notification and start-up time, or 45 minutes if that is zero (Manual 11, section 2.3.3).
    /// A black start test needs three business days' notice, a substitution 40 days', and a termination a year's (Manual 12, sections 4.56.14 to 4.56.16).
    /// </summary>
    public const string NoticeTooShort = "notice-too-short";

    /// <summary>Tickets whose ids begin with <c>market-</c> are raised by the market. No participant may submit, revise or end one.</summary>
    public const string ReservedTicket = "reserved-ticket";

    /// <summary>A network model must keep each branch that an open transmission ticket names.</summary>
    public const string BranchTicketed = "branch-ticketed";
}
