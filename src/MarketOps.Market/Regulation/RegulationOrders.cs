using System.Collections.Immutable;
using MarketOps.Market.Forecasts;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Regulation;

[StoredAs("regulation_requirement_set_v1")]
internal sealed record RegulationRequirementSet(SetRegulationRequirement Order);

[StoredAs("regulation_reassigned_v1")]
internal sealed record RegulationReassigned(string Participant, ReassignRegulation Order);

[StoredAs("regulation_suspended_v1")]
internal sealed record RegulationSuspended(SuspendRegulation Order);

/// <summary>What the operator has laid down for a day's regulation.</summary>
internal sealed record RegulationOrders(
    ImmutableDictionary<DateTimeOffset, RegulationRequirementRow> Requirements,
    ImmutableDictionary<(DateTimeOffset Hour, string Resource), RegulationReassigned> Reassignments,
    ImmutableSortedDictionary<string, SuspendRegulation> Suspensions) : IStreamState<RegulationOrders>
{
    public static RegulationOrders Empty { get; } = new([], [], ImmutableSortedDictionary.Create<string, SuspendRegulation>(StringComparer.Ordinal));

    public IEnumerable<RegulationOrderRow> Rows => Reassignments.Values
        .Select(e => new RegulationOrderRow(e.Order.HourBeginning, e.Order.HourBeginning + OperatingDay.Hour, e.Participant, e.Order.Resource, e.Order.Mw ?? 0, e.Order.Reason))
        .Concat(Suspensions.Values.SelectMany(order => order.Resources.DefaultIfEmpty(), (order, resource) => new RegulationOrderRow(order.Start, order.End, order.Participant, resource, 0, order.Reason)))
        .OrderBy(row => row.Start).ThenBy(row => row.Participant, StringComparer.Ordinal).ThenBy(row => row.Resource, StringComparer.Ordinal);

    public static StreamId<RegulationOrders> Stream(DateOnly day) => new($"regulation-orders/{day.Iso()}");

    /// <summary>The operator's requirement for an hour, or else the rulebook's.</summary>
    public RegulationRequirementRow Requirement(OperatingDay day, DateTimeOffset hour, LoadForecast forecast) =>
        Requirements.GetValueOrDefault(hour) ?? new(hour, RegulationRequirement.Mw(day, hour, forecast), null);

    /// <summary>The MW at which the operator fixed a resource, if any.</summary>
    public decimal? FixedMw(DateTimeOffset hour, string resource) => Reassignments.GetValueOrDefault((hour, resource))?.Order.Mw;

    public bool Suspends(Regulator regulator, DateTimeOffset start, DateTimeOffset end) => Suspensions.Values.Any(order =>
        order.Participant == regulator.Participant && order.Start < end && order.End > start && (order.Resources.Count == 0 || order.Resources.Contains(regulator.Resource)));

    public RegulationOrders Evolve(object @event) => @event switch
    {
        RegulationRequirementSet { Order: var order } => this with
        {
            Requirements = order.Hours.Aggregate(Requirements, (all, hour) =>
                hour.Mw is { } mw ? all.SetItem(hour.HourBeginning, new(hour.HourBeginning, mw, order.Reason)) : all.Remove(hour.HourBeginning)),
        },
        RegulationReassigned { Order: { Mw: null } order } => this with { Reassignments = Reassignments.Remove((order.HourBeginning, order.Resource)) },
        RegulationReassigned e => this with { Reassignments = Reassignments.SetItem((e.Order.HourBeginning, e.Order.Resource), e) },
        RegulationSuspended e => this with { Suspensions = Suspensions.SetItem(e.Order.Suspension, e.Order) },
        _ => this,
    };
}
