using System.Collections.Immutable;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Runs;

/// <param name="Start">The beginning of the run's first period.</param>
[StoredAs("units_committed_v1")]
internal sealed record UnitsCommitted(DateOnly Day, RunKind Run, DateTimeOffset Start, IReadOnlyList<CommitmentRow> Commitments);

/// <summary>When each resource is to run, by the runs of one operating day. A later run adds to them and takes nothing away.</summary>
internal sealed record Commitments(ImmutableDictionary<string, ImmutableList<CommitmentRow>> ByResource) : IStreamState<Commitments>
{
    public static Commitments Empty { get; } = new(ImmutableDictionary<string, ImmutableList<CommitmentRow>>.Empty);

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

    public Commitments Evolve(object @event) => @event is UnitsCommitted e
        ? new(ByResource.SetItems(e.Commitments.GroupBy(row => row.Resource, (resource, rows) => KeyValuePair.Create(resource, Of(resource).AddRange(rows)))))
        : this;
}
