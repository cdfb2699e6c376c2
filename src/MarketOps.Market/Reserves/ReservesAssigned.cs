using System.Collections.Immutable;

namespace MarketOps.Market.Reserves;

/// <summary>ASO's inflexible reserve, which is locked for its hour, and what it expects of each zone.</summary>
[StoredAs("reserves_assigned_v1")]
internal sealed record ReservesAssigned(DateOnly Day, DateTimeOffset HourBeginning, ReserveAssignmentRow[] Assignments, ReservePostingRow[] Postings)
{
    public static StreamId<ReserveAssignments> Stream(DateOnly day) => new($"reserves-assigned/{day.Iso()}");
}

internal sealed record ReserveAssignments(ImmutableSortedDictionary<DateTimeOffset, ReservesAssigned> ByHour) : IStreamState<ReserveAssignments>
{
    public static ReserveAssignments Empty { get; } = new(ImmutableSortedDictionary<DateTimeOffset, ReservesAssigned>.Empty);

    public ReserveAssignmentRow[] In(DateTimeOffset hour) => ByHour.GetValueOrDefault(hour)?.Assignments ?? [];

    public ReserveAssignments Evolve(object @event) => @event is ReservesAssigned e ? new(ByHour.SetItem(e.HourBeginning, e)) : this;
}
