using System.Collections.Immutable;
using NodaTime;

namespace MarketOps.Market.Rulebook;

/// <summary>The rules are stored whole, so a later change of a default does not change the past.</summary>
[StoredAs("rulebook_adopted_v1")]
internal sealed record RulebookAdopted(DateOnly EffectiveDay, MarketRules Rules);

[StoredAs("market_opened_v1")]
internal sealed record MarketOpened(DateOnly FirstDay, DateOnly? LastDay);

/// <summary>Every version of the rules, and the days on which the market runs.</summary>
internal sealed record Rulebooks(ImmutableList<RulebookRow> Versions, MarketOpened? Opened) : IStreamState<Rulebooks>
{
    public static readonly StreamId<Rulebooks> Stream = new("rulebook");

    private static readonly MarketRules Defaults = new();

    // Nearly every command asks for the same day as the one before it.
    private Tuple<ImmutableList<RulebookRow>, OperatingDay>? _lastAsked;

    public static Rulebooks Empty { get; } = new([], null);

    public string TimeZone => (Versions.LastOrDefault()?.Rules ?? Defaults).TimeZone;

    /// <summary>A day under the version with the latest effective day that has come; of two such, the one adopted later.</summary>
    public OperatingDay Day(DateOnly date)
    {
        if (_lastAsked is var (versions, known) && versions == Versions && known.Date == date)
            return known;
        OperatingDay day = Versions.Where(version => version.EffectiveDay <= date).MaxBy(version => (version.EffectiveDay, version.Version)) is { } standing
            ? new(date, standing.Rules, standing.Version)
            : new(date, Defaults with { TimeZone = TimeZone }, 0);
        _lastAsked = new(Versions, day);
        return day;
    }

    public OperatingDay DayOf(DateTimeOffset instant) =>
        Day(Instant.FromDateTimeOffset(instant).InZone(DateTimeZoneProviders.Tzdb[TimeZone]).Date.ToDateOnly());

    public bool Operates(DateOnly date) => date >= Opened?.FirstDay && !(date > Opened.LastDay);

    public Rulebooks Evolve(object @event) => @event switch
    {
        RulebookAdopted e => this with { Versions = Versions.Add(new(Versions.Count + 1, e.EffectiveDay, e.Rules)) },
        MarketOpened e => this with { Opened = e },
        _ => this,
    };
}
