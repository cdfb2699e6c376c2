using System.Collections.Immutable;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Runs;

/// <param name="Start">The beginning of the run's first period.</param>
[StoredAs("units_committed_v1")]
internal sealed record UnitsCommitted(DateOnly Day, RunKind Run, DateTimeOffset Start, IReadOnlyList<CommitmentRow> Commitments);

/// <summary>The owner declined its schedule, and no run is to use the resource in these spans.</summary>
[StoredAs("unit_released_v1")]
internal sealed record UnitReleased(DateOnly Day, string Participant, string Resource, IReadOnlyList<ScheduledSpan> Spans);

/// <summary>The operator took commitments back. A later run may commit the resource again.</summary>
[StoredAs("commitment_cancelled_v1")]
internal sealed record CommitmentCancelled(DateOnly Day, CancellationRow Cancellation);

/// <summary>When each resource is to run, by the runs of one operating day. A later run adds to them; a release or a cancellation takes some away.</summary>
internal sealed record Commitments(ImmutableDictionary<string, ImmutableList<CommitmentRow>> ByResource) : IStreamState<Commitments>
{
    public static Commitments Empty { get; } = new(ImmutableDictionary<string, ImmutableList<CommitmentRow>>.Empty);

    public ImmutableDictionary<string, IReadOnlyList<ScheduledSpan>> Released { get; init; } = ImmutableDictionary<string, IReadOnlyList<ScheduledSpan>>.Empty;

    public static StreamId<Commitments> Stream(DateOnly day) => new($"commitments/{day.Iso()}");

    /// <summary>The event for a run's commitments, if it made any.</summary>
    public static IEnumerable<PendingEvent> Record(DateOnly day, RunKind run, DateTimeOffset start, IEnumerable<CommitmentRow> commitments) =>
        commitments.ToArray() is { Length: > 0 } rows ? [Stream(day).Append(new UnitsCommitted(day, run, start, rows))] : [];

    /// <summary>One commitment for each unbroken stretch of a day's hours.</summary>
    public static IEnumerable<CommitmentRow> OfHours(RegisterResource resource, RunKind run, OperatingDay day, Func<int, bool> isCommitted)
    {
        for (var hour = 0; hour < day.HourCount; hour++)
        {
            var first = hour;
            while (hour < day.HourCount && isCommitted(hour))
                hour++;
            if (hour > first)
                yield return new(resource.Owner, resource.Resource, day.HourStart(first), day.HourStart(hour), run);
        }
    }

    public ImmutableList<CommitmentRow> Of(string resource) => ByResource.GetValueOrDefault(resource, []);

    /// <summary>What is left of a commitment outside its resource's releases.</summary>
    public IEnumerable<CommitmentRow> Standing(CommitmentRow row) => Outside(row, Released.GetValueOrDefault(row.Resource, []));

    /// <summary>To a run, a release is a full outage: it also holds off a unit that schedules itself or could be started again.</summary>
    public IEnumerable<SubmitOutageTicket> ReleasesOf(string resource) => Released.GetValueOrDefault(resource, []).Select(span =>
        new SubmitOutageTicket { Ticket = "release", Revision = 1, Resource = resource, Kind = OutageKind.Unplanned, Start = span.Start, End = span.End });

    public Commitments Evolve(object @event) => @event switch
    {
        UnitsCommitted e => this with
        {
            ByResource = ByResource.SetItems(e.Commitments.GroupBy(row => row.Resource, (resource, rows) => KeyValuePair.Create(resource, Of(resource).AddRange(rows)))),
        },
        UnitReleased e => (this with { Released = Released.SetItem(e.Resource, e.Spans) }).Cut(e.Resource, e.Spans),
        CommitmentCancelled { Cancellation: var e } => Cut(e.Resource, [new(e.Commitments.Min(row => row.Start), e.Commitments.Max(row => row.End))]),
        _ => this,
    };

    /// <param name="spans">In order, and apart.</param>
    private static IEnumerable<CommitmentRow> Outside(CommitmentRow row, IEnumerable<ScheduledSpan> spans)
    {
        foreach (var span in spans.Where(span => span.Start < row.End && span.End > row.Start))
        {
            if (span.Start > row.Start)
                yield return row with { End = span.Start };
            row = row with { Start = span.End };
        }

        if (row.Start < row.End)
            yield return row;
    }

    private Commitments Cut(string resource, IReadOnlyList<ScheduledSpan> spans) =>
        this with { ByResource = ByResource.SetItem(resource, [.. Of(resource).SelectMany(row => Outside(row, spans))]) };
}
