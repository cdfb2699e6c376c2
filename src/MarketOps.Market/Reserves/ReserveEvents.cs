using System.Collections.Immutable;

namespace MarketOps.Market.Reserves;

/// <param name="Day">The operating day of the call.</param>
/// <param name="Buses">The zone's buses at the call, by pricing node id; null for the whole market.</param>
[StoredAs("reserve_event_called_v1")]
internal sealed record ReserveEventCalled(DateOnly Day, string Event, string ReserveZone, long[]? Buses, DateTimeOffset Start, int Percent, string Reason)
{
    /// <summary>The calls of a day, and their ends even if those come after midnight.</summary>
    public static StreamId<ReserveEvents> Stream(DateOnly day) => new($"reserve-events/{day.Iso()}");
}

/// <param name="Day">The operating day of the call.</param>
[StoredAs("reserve_event_ended_v1")]
internal sealed record ReserveEventEnded(DateOnly Day, string Event, DateTimeOffset End)
{
    /// <inheritdoc cref="ReserveEventCalled.Stream"/>
    public static StreamId<ReserveEvents> Stream(DateOnly day) => ReserveEventCalled.Stream(day);
}

internal sealed record ReserveEvent(ReserveEventCalled Call, DateTimeOffset? End)
{
    public ReserveEventRow Row => new(Call.Event, Call.ReserveZone, Call.Percent, Call.Start, End, Call.Reason);
}

/// <summary>The reserve events that were called on one day, in order.</summary>
internal sealed record ReserveEvents(ImmutableList<ReserveEvent> All) : IStreamState<ReserveEvents>
{
    public static ReserveEvents Empty { get; } = new([]);

    public ReserveEvent? Find(string id) => All.Find(known => known.Call.Event == id);

    public ReserveEvents Evolve(object @event) => @event switch
    {
        ReserveEventCalled e => new(All.Add(new(e, null))),
        ReserveEventEnded e => new(All.ConvertAll(known => known.Call.Event == e.Event ? known with { End = e.End } : known)),
        _ => this,
    };
}
