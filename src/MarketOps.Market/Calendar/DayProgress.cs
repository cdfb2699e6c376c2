using System.Collections.Immutable;

namespace MarketOps.Market.Calendar;

[StoredAs("gate_extended_v1")]
internal sealed record GateExtended(DateOnly Day, Window Window, DateTimeOffset Until, string Reason);

[StoredAs("gate_closed_v1")]
internal sealed record GateClosed(DateOnly Day, Window Window);

[StoredAs("rebid_opened_v1")]
internal sealed record RebidOpened(DateOnly Day);

[StoredAs("day_ahead_posted_v1")]
internal sealed record DayAheadPosted(DateOnly Day);

/// <summary>How far an operating day has come. The lock on this stream is the day's gate lock.</summary>
internal sealed record DayProgress(ImmutableHashSet<Window> Closed, bool Posted, bool RebidOpened) : IStreamState<DayProgress>
{
    public static DayProgress Empty { get; } = new([], false, false);

    public ImmutableDictionary<Window, DateTimeOffset> ExtendedTo { get; init; } = ImmutableDictionary<Window, DateTimeOffset>.Empty;

    public static StreamId<DayProgress> Stream(DateOnly day) => new($"day/{day.Iso()}");

    public DayProgress Evolve(object @event) => @event switch
    {
        GateExtended e => this with { ExtendedTo = ExtendedTo.SetItem(e.Window, e.Until) },
        GateClosed e => this with { Closed = Closed.Add(e.Window) },
        Calendar.RebidOpened => this with { RebidOpened = true },
        DayAheadPosted => this with { Posted = true },
        _ => this,
    };
}
