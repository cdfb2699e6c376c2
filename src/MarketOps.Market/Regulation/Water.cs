using System.Runtime.CompilerServices;
using MarketOps.Market.DayAhead;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Regulation;

/// <summary>What a hydro unit's water is worth. Manual 11 (2015), section 3.2.8.</summary>
internal static class Water
{
    // A run values each of hundreds of units, and would search the whole fleet for each.
    private static readonly ConditionalWeakTable<ResourceOutlook[], ILookup<(string Owner, long Bus), ResourceOutlook>> Plants = [];

    public static async Task<WaterTerms> ReadAsync(Regulator unit, Outlook outlook, DateTimeOffset hour, History history)
    {
        var day = outlook.Day;
        var awarded = (await history.ReadAsync(DayAheadAwarded.Stream(day.Date, unit.Participant))).Event;
        var lmps = await history.ReadAsync(DayAheadLmps.Stream(day.Date));
        var awards = (awarded?.Awards ?? []).Where(award => award.PnodeId == unit.Bus).ToLookup(award => award.Resource);
        var plant = Plants.GetValue(outlook.Resources, PlantsOf)[(unit.Participant, unit.Bus)];
        var valued = ValuedHours(day, hour, at => plant.Any(other => ScheduledMw(other.Resource.Resource, at) <= 0 && other.OfferAt(at) is { Limits.Status: not CommitStatus.Unavailable }));
        return new(ScheduledMw(unit.Resource, hour), Math.Round(valued.Average(at => lmps.At(at, unit.Bus)) ?? 0, 6), valued);

        decimal ScheduledMw(string resource, DateTimeOffset at) => awards[resource].FirstOrDefault()?.Mw[day.HourOf(at)] ?? 0;
    }

    /// <summary>A plant is an owner's hydro units at one bus.</summary>
    private static ILookup<(string Owner, long Bus), ResourceOutlook> PlantsOf(ResourceOutlook[] fleet) =>
        fleet.Where(unit => unit.Resource.Technology == Technology.Hydro).ToLookup(unit => (unit.Resource.Owner, unit.Resource.Bus));

    /// <summary>The hours of the same period in which the water could be used instead. For a plant that never has a unit to spare, the whole period.</summary>
    private static DateTimeOffset[] ValuedHours(OperatingDay day, DateTimeOffset hour, Func<DateTimeOffset, bool> hasUnitToSpare)
    {
        var period = day.Hours.Where(other => IsOnPeak(other) == IsOnPeak(hour)).ToArray();
        return period.Where(hasUnitToSpare).ToArray() is { Length: > 0 } spare ? spare : period;

        bool IsOnPeak(DateTimeOffset at) => at >= day.At(0, day.Rules.HydroOnPeakStart) && at < day.At(0, day.Rules.HydroOnPeakEnd);
    }
}
