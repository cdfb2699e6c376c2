namespace MarketOps.Market.DayAhead;

[StoredAs("schedule_decline_requested_v1")]
internal sealed record ScheduleDeclineRequested(
    DateOnly Day, string Participant, string Resource, IReadOnlyList<ScheduledSpan> Spans, DateTimeOffset At, DateTimeOffset NoticeDue, string? Reason);

[StoredAs("schedule_decline_reviewed_v1")]
internal sealed record ScheduleDeclineReviewed(DateOnly Day, string Participant, string Resource, bool Needed, string? Reason);

[StoredAs("schedule_decline_decided_v1")]
internal sealed record ScheduleDeclineDecided(DateOnly Day, string Participant, string Resource, bool Declined);

/// <summary>An owner's latest request not to run a resource's day-ahead schedule.</summary>
internal sealed record ScheduleDecline : IStreamState<ScheduleDecline>, IFindable
{
    public static string KeyPrefix => "decline/";

    public static ScheduleDecline Empty => new();

    public string Id { get; set; } = "";

    public ScheduleDeclineRow? Row { get; init; }

    public static StreamId<ScheduleDecline> Stream(DateOnly day, string resource) => new($"{KeyPrefix}{day.Iso()}/{resource}");

    public ScheduleDeclineRow? RowAt(DateTimeOffset now) =>
        Row is { Status: DeclineStatus.Requested or DeclineStatus.Reviewed } && now >= Row.Spans[^1].End ? Row with { Status = DeclineStatus.Lapsed } : Row;

    public ScheduleDecline Evolve(object @event) => @event switch
    {
        ScheduleDeclineRequested e => this with { Row = new(e.Participant, e.Resource, DeclineStatus.Requested, e.Spans, e.At, e.NoticeDue, null) },
        ScheduleDeclineReviewed e => this with { Row = Row! with { Status = DeclineStatus.Reviewed, Needed = e.Needed } },
        ScheduleDeclineDecided e => this with { Row = Row! with { Status = e.Declined ? DeclineStatus.Declined : DeclineStatus.Kept } },
        _ => this,
    };
}
