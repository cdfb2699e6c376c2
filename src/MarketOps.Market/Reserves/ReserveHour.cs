using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Reserves;

/// <summary>What stands for reserve in one hour.</summary>
/// <param name="Required">By zone.</param>
/// <param name="Locked">ASO's assignments; null where the run is to choose them.</param>
/// <param name="Before">The assignments of the hour before.</param>
internal sealed record ReserveHour(
    DateTimeOffset Start, MarketRules Rules, ReserveZones Zones, ReserveFleet Fleet, ReserveOffers Offers, ReserveRequirementRow[] Required, ReserveAssignmentRow[]? Locked, ReserveAssignmentRow[] Before)
{
    public static async Task<ReserveHour> ReadAsync(DateTimeOffset start, bool isLocked, History history)
    {
        var rulebooks = await history.ReadAsync(Rulebooks.Stream);
        var (date, before) = (rulebooks.DayOf(start).Date, start - OperatingDay.Hour);
        var (fleet, requirements) = (await ReserveFleet.ReadAsync(history), await Requirements.ReadAsync(date, history));
        var assigned = await history.ReadAsync([ReservesAssigned.Stream(date), ReservesAssigned.Stream(rulebooks.DayOf(before).Date)]);
        var offers = await ReserveOffers.ReadAsync(date, fleet.Owners, history);
        return new(start, requirements.Day.Rules, requirements.Zones, fleet, offers, requirements.At(start), isLocked ? assigned[0].In(start) : null, assigned[1].In(before));
    }

    /// <summary>A resource that is unavailable or suspended offers no Tier 2.</summary>
    public HourReserveOffer OfferOf(string resource) => Offers.At(resource, Start) is var offer && (offer.Status == ReserveOfferStatus.Unavailable || Fleet.Terms.Of(resource).Suspended)
        ? offer with { OfferMw = 0 }
        : offer;
}
