using System.Collections.Immutable;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Regulation;

/// <summary>A resource's duty to follow a signal.</summary>
/// <param name="NotifiedAt">When its owner was told of this signal and MW: the hour's posting, or the reassignment that changed them.</param>
internal sealed record RegulationAssignment(string Participant, string Resource, RegulationSignal Signal, decimal Mw, bool SelfScheduled, DateTimeOffset NotifiedAt)
{
    /// <summary>As it was when the resource was assigned. It holds for the hour, as does the score.</summary>
    public decimal BenefitsFactor { get; init; } = 1;

    public decimal HistoricScore { get; init; } = 1;

    public RegulationAssignmentRow Row(DateTimeOffset start, DateTimeOffset end) => new(start, end, Participant, Resource, Signal, Mw, SelfScheduled, NotifiedAt);
}

/// <summary>
/// All the assignments that hold from an instant until the end of its hour, or until a later event of that hour. An hour with no event has none.
/// The next hour clears while this one runs, so the stream is not in the order of <paramref name="From"/>.
/// </summary>
[StoredAs("regulation_assigned_v1")]
internal sealed record RegulationAssigned(DateOnly Day, DateTimeOffset HourBeginning, DateTimeOffset From, IReadOnlyList<RegulationAssignment> Assignments)
{
    /// <summary>ASO's are secret until they are posted. SCED's are told at once.</summary>
    public RunKind Run { get; init; } = RunKind.Aso;

    /// <summary>Its state is the last event. Scan it for them all.</summary>
    public static StreamId<Latest<RegulationAssigned>> Stream(DateOnly day) => new($"regulation-assignments/{day.Iso()}");
}

/// <summary>Each set of assignments of a day, by hour and then in order.</summary>
internal sealed record RegulationAssignments(ImmutableSortedDictionary<DateTimeOffset, ImmutableList<RegulationAssigned>> ByHour) : IStreamState<RegulationAssignments>
{
    public static RegulationAssignments Empty { get; } = new(ImmutableSortedDictionary<DateTimeOffset, ImmutableList<RegulationAssigned>>.Empty);

    public static StreamId<RegulationAssignments> Stream(DateOnly day) => new(RegulationAssigned.Stream(day).Key);

    public ImmutableList<RegulationAssigned> Of(DateTimeOffset hour) => ByHour.GetValueOrDefault(hour, []);

    /// <summary>An hour's latest set.</summary>
    public IReadOnlyList<RegulationAssignment> Standing(DateTimeOffset hour) => Of(hour).LastOrDefault()?.Assignments ?? [];

    /// <summary>One row for each stretch of an hour in which an assignment did not change.</summary>
    public IEnumerable<RegulationAssignmentRow> Rows(DateTimeOffset hour)
    {
        List<RegulationAssignmentRow> ended = [];
        Dictionary<RegulationAssignment, DateTimeOffset> since = [];
        foreach (var set in Of(hour).Append(new(default, hour, hour + OperatingDay.Hour, [])))
        {
            ended.AddRange(since.ExceptBy(set.Assignments, open => open.Key).Select(open => open.Key.Row(open.Value, set.From)));
            since = set.Assignments.ToDictionary(assignment => assignment, assignment => since.GetValueOrDefault(assignment, set.From));
        }

        return ended.Where(row => row.Start < row.End).OrderBy(row => row.Start).ThenBy(row => row.Resource, StringComparer.Ordinal);
    }

    public RegulationAssignments Evolve(object @event) => @event is RegulationAssigned e ? new(ByHour.SetItem(e.HourBeginning, Of(e.HourBeginning).Add(e))) : this;
}
