using System.Diagnostics.CodeAnalysis;

namespace MarketOps.Contracts;

/// <summary>What generator and transmission tickets have in common. A sender's tickets of both sorts share one set of names.</summary>
[SuppressMessage("Naming", "CA1716", Justification = "End is the name of the commands' field.")]
public interface IOutageTerms
{
    string Ticket { get; }

    long Revision { get; }

    OutageKind Kind { get; }

    DateTimeOffset Start { get; }

    DateTimeOffset End { get; }
}

/// <summary>Participant: asks for an outage of its resource, or revises the ticket. An unplanned outage needs no approval.</summary>
public sealed record SubmitOutageTicket : ICommand, IOutageTerms
{
    /// <summary>The sender's own name for the ticket, of the same form as a participant's id.</summary>
    public required string Ticket { get; init; }

    /// <summary>The sender's own count, from 1.</summary>
    public required long Revision { get; init; }

    public required string Resource { get; init; }

    public required OutageKind Kind { get; init; }

    public required DateTimeOffset Start { get; init; }

    public required DateTimeOffset End { get; init; }

    /// <summary>The capacity that is lost; all of it when absent.</summary>
    public decimal? ReductionMw { get; init; }

    /// <summary>Whether only its governor is out. It then loses no capacity, and is excused from primary frequency response.</summary>
    public bool Governor { get; init; }

    public string? Reason { get; init; }
}

/// <summary>Operator: approves or denies a generator or transmission ticket.</summary>
public sealed record DecideOutageTicket : ICommand
{
    /// <summary>Who holds the ticket; <c>market:operator</c> for the operator's own.</summary>
    public required string Participant { get; init; }

    public required string Ticket { get; init; }

    /// <summary>The revision that was reviewed, so that a later one is not approved unseen.</summary>
    public required long Revision { get; init; }

    public required bool Approve { get; init; }

    public string? Reason { get; init; }
}

/// <summary>Participant or operator: cancels a ticket that has not begun, or completes one that has, as of now.</summary>
public sealed record EndOutageTicket : ICommand
{
    public required string Ticket { get; init; }

    /// <summary>Whose ticket the operator ends; the sender's own when absent.</summary>
    public string? Participant { get; init; }
}

public enum OutageKind
{
    Planned,
    Maintenance,
    Unplanned,
}

public enum OutageStatus
{
    Received,
    Revised,
    Approved,
    Denied,
    Active,
    Completed,
    Cancelled,
}

/// <summary>The generator tickets that touch a day, with their status now.</summary>
public sealed record GeneratorOutagesQuery : AsOfQuery<GeneratorOutageRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

public sealed record GeneratorOutageRow(string Participant, OutageStatus Status, SubmitOutageTicket Ticket);
