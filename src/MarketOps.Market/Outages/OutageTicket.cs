using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Outages;

[StoredAs("outage_ticket_submitted_v1")]
internal sealed record OutageTicketSubmitted(string Participant, SubmitOutageTicket Terms);

[StoredAs("outage_ticket_reviewed_v1")]
internal sealed record OutageTicketReviewed(long Revision, bool Approved, string? Reason);

[StoredAs("outage_ticket_cancelled_v1")]
internal sealed record OutageTicketCancelled;

[StoredAs("outage_ticket_completed_v1")]
internal sealed record OutageTicketCompleted(DateTimeOffset At);

internal sealed record OutageTicket : IStreamState<OutageTicket>, IView
{
    public static OutageTicket Empty => new();

    public string Id { get; set; } = "";

    public string Participant { get; init; } = "";

    public SubmitOutageTicket? Terms { get; init; }

    /// <summary>What was last decided. Whether an approved ticket is active or completed follows from the time.</summary>
    public OutageStatus Decided { get; init; }

    /// <summary>Indexed, so that finding a day's tickets does not read those that are over.</summary>
    public long EndTicks { get; init; }

    public static StreamId<OutageTicket> Stream(string participant, string ticket) => new($"outage/{participant}/{ticket}");

    /// <summary>The outages that take capacity away at some time in a span of days.</summary>
    public static async Task<ILookup<string, SubmitOutageTicket>> InEffectAsync(DateTimeOffset from, DateTimeOffset to, History history)
    {
        var tickets = await history.FindAsync<OutageTicket>(all => all.Where(ticket => ticket.EndTicks > from.UtcTicks));
        return tickets.Where(ticket => ticket.Decided == OutageStatus.Approved && ticket.Terms!.Start < to).ToLookup(ticket => ticket.Terms!.Resource, ticket => ticket.Terms!);
    }

    public bool Touches(OperatingDay day) => Terms?.Start < day.End && Terms.End > day.Start;

    public OutageStatus StatusAt(DateTimeOffset now) =>
        Decided != OutageStatus.Approved || now < Terms!.Start ? Decided : now < Terms.End ? OutageStatus.Active : OutageStatus.Completed;

    public OutageTicket Evolve(object @event) => @event switch
    {
        OutageTicketSubmitted e => WithTerms(e.Terms) with
        {
            Participant = e.Participant,
            Decided = e.Terms.Kind == OutageKind.Unplanned ? OutageStatus.Approved : Terms is null ? OutageStatus.Received : OutageStatus.Revised,
        },
        OutageTicketReviewed e => this with { Decided = e.Approved ? OutageStatus.Approved : OutageStatus.Denied },
        OutageTicketCancelled => this with { Decided = OutageStatus.Cancelled },
        OutageTicketCompleted e => WithTerms(Terms! with { End = e.At }),
        _ => this,
    };

    private OutageTicket WithTerms(SubmitOutageTicket terms) => this with { Terms = terms, EndTicks = terms.End.UtcTicks };
}
