using System.Collections.Immutable;
using MarketOps.Market.Offers;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Reserves;

[StoredAs("reserve_requirement_set_v1")]
internal sealed record ReserveRequirementSet(SetReserveRequirement Change);

/// <summary>The operator's changes to a day's requirements.</summary>
internal sealed record RequirementChanges(ImmutableDictionary<(string Zone, DateTimeOffset Hour), (ReserveRequirementHour Hour, string Reason)> ByHour)
    : IStreamState<RequirementChanges>
{
    public static RequirementChanges Empty { get; } = new(ImmutableDictionary<(string, DateTimeOffset), (ReserveRequirementHour, string)>.Empty);

    public static StreamId<RequirementChanges> Stream(DateOnly day) => new($"reserve-requirements/{day.Iso()}");

    public RequirementChanges Evolve(object @event) => @event is ReserveRequirementSet { Change: var e }
        ? new(ByHour.SetItems(e.Hours.Select(hour => KeyValuePair.Create((e.ReserveZone, hour.HourBeginning), (hour, e.Reason)))))
        : this;
}

/// <summary>A day's synchronized and primary requirements by zone. Manual 11, sections 2.5 and 4.2.2.</summary>
internal sealed record Requirements(OperatingDay Day, ReserveZones Zones, RequirementChanges Changes, DayConditions Conditions)
{
    public static async Task<Requirements> ReadAsync(DateOnly date, History history)
    {
        await history.PrefetchAsync(Rulebooks.Stream, ReserveZones.Stream, RequirementChanges.Stream(date), DayConditions.Stream(date));
        return new(
            (await history.ReadAsync(Rulebooks.Stream)).Day(date),
            await history.ReadAsync(ReserveZones.Stream),
            await history.ReadAsync(RequirementChanges.Stream(date)),
            await history.ReadAsync(DayConditions.Stream(date)));
    }

    /// <summary>Each zone's requirements in the hour that holds an instant, in the order of the zones' names.</summary>
    public ReserveRequirementRow[] At(DateTimeOffset instant) => [.. Zones.Names.Select(zone => Of(zone, Day.HourStart(Day.HourOf(instant))))];

    public bool MayExtend(DateTimeOffset hour) => Conditions.AllowsExtendedReserve && IsOnPeak(hour);

    private bool IsOnPeak(DateTimeOffset hour) => hour >= Day.At(0, Day.Rules.ReserveOnPeakStart);

    private ReserveRequirementRow Of(string zone, DateTimeOffset hour)
    {
        var (rules, standing) = (Day.Rules, Zones.Find(zone));
        var (change, reason) = Changes.ByHour.GetValueOrDefault((zone, hour));
        var contingencyMw = Math.Ceiling((change?.LargestContingencyMw ?? 0) * (IsOnPeak(hour) ? 1 : rules.OffPeakContingencyPercent / 100));
        var extendedMw = MayExtend(hour)
            ? Zones.Names.Where(inner => Zones.IsWithin(inner, zone)).Sum(inner => Changes.ByHour.GetValueOrDefault((inner, hour)).Hour?.ExtendedMw ?? 0)
            : 0;
        return new(
            hour,
            zone,
            Math.Max(change?.SynchronizedMw ?? standing?.SynchronizedMw ?? rules.SynchronizedReserveMw, contingencyMw),
            change?.PrimaryMw ?? standing?.PrimaryMw ?? rules.PrimaryReserveMw,
            extendedMw,
            reason);
    }
}
