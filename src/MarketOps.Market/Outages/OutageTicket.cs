using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Outages;

[StoredAs("outage_ticket_submitted_v1")]
internal sealed record OutageTicketSubmitted(string Participant, SubmitOutageTicket Terms);

[StoredAs("transmission_ticket_submitted_v1")]
internal sealed record TransmissionTicketSubmitted(string Participant, SubmitTransmissionTicket Terms);

[StoredAs("outage_ticket_decided_v1")]
internal sealed record OutageTicketDecided(long Revision, bool Approved, string? Reason);

[StoredAs("outage_ticket_cancelled_v1")]
internal sealed record OutageTicketCancelled;

[StoredAs("outage_ticket_completed_v1")]
internal sealed record OutageTicketCompleted(DateTimeOffset At);

/// <summary>A generator or transmission ticket. Both live the same life.</summary>
internal sealed record OutageTicket : IStreamState<OutageTicket>, IFindable
{
    public static string KeyPrefix => "outage/";

    /// <summary>Begins the id of each ticket that the market raises against a participant.</summary>
    public const string MarketPrefix = "market-";

    public static OutageTicket Empty => new();

    public string Id { get; set; } = "";

    public string Participant { get; init; } = "";

    /// <summary>The terms of a generator ticket.</summary>
    public SubmitOutageTicket? Terms { get; init; }

    public SubmitTransmissionTicket? Transmission { get; init; }

    /// <summary>What was last decided. Whether an approved ticket is active or completed follows from the time.</summary>
    public OutageStatus Decided { get; init; }

    /// <summary>Indexed, so that finding a day's tickets does not read those that are over.</summary>
    public long EndTicks { get; init; }

    public static StreamId<OutageTicket> Stream(string participant, string ticket) => new($"{KeyPrefix}{participant}/{ticket}");

    /// <summary>The operator's tickets are held by the desk, under a name that no participant can have.</summary>
    public static string HolderFor(Actor actor) => actor.Role == Role.Participant ? actor.Name : "market:operator";

    public static Task<OutageTicket[]> EndingAfterAsync(DateTimeOffset instant, History history)
    {
        var ticks = instant.UtcTicks;
        return history.FindAsync<OutageTicket>(all => all.Where(ticket => ticket.EndTicks > ticks));
    }

    /// <summary>By resource, the outages among some tickets that begin to take capacity away before a time.</summary>
    public static ILookup<string, SubmitOutageTicket> InEffect(OutageTicket[] tickets, DateTimeOffset to) =>
        tickets.Where(ticket => ticket.Decided == OutageStatus.Approved && ticket.Terms is { Governor: false } && ticket.Terms.Start < to)
            .ToLookup(ticket => ticket.Terms!.Resource, ticket => ticket.Terms!);

    /// <summary>The terms of either sort; null if there is no such ticket.</summary>
    public IOutageTerms? Asked() => Terms ?? (IOutageTerms?)Transmission;

    public bool Touches(OperatingDay day) => Asked() is { } terms && terms.Start < day.End && terms.End > day.Start;

    public OutageStatus StatusAt(DateTimeOffset now) =>
        Decided != OutageStatus.Approved || now < Asked()!.Start ? Decided : now.UtcTicks < EndTicks ? OutageStatus.Active : OutageStatus.Completed;

    public OutageTicket Evolve(object @event) => @event switch
    {
        OutageTicketSubmitted e => Submitted(e.Participant, e.Terms) with { Terms = e.Terms },
        TransmissionTicketSubmitted e => Submitted(e.Participant, e.Terms) with { Transmission = e.Terms },
        OutageTicketDecided e => this with { Decided = e.Approved ? OutageStatus.Approved : OutageStatus.Denied },
        OutageTicketCancelled => this with { Decided = OutageStatus.Cancelled },
        OutageTicketCompleted e when Terms is not null => this with { Terms = Terms with { End = e.At }, EndTicks = e.At.UtcTicks },
        OutageTicketCompleted e => this with { Transmission = Transmission! with { End = e.At }, EndTicks = e.At.UtcTicks },
        _ => this,
    };

    private OutageTicket Submitted(string participant, IOutageTerms terms) => this with
    {
        Participant = participant,
        EndTicks = terms.End.UtcTicks,
        Decided = terms.Kind == OutageKind.Unplanned ? OutageStatus.Approved : Asked() is null ? OutageStatus.Received : OutageStatus.Revised,
    };
}
