using MarketOps.Market.Offers;

namespace MarketOps.Market.Reserves;

/// <summary>The Tier 2 must-offer requirement. Manual 11, section 4.2.1.</summary>
internal static class MustOffer
{
    /// <summary>The least that a resource must offer; null if it need send no offer at all.</summary>
    public static decimal? RequiredMw(DayOffer energy)
    {
        if (energy.Resource is not { IsCapacityResource: true, External: null } || energy.Daily is not { Limits.Status: not CommitStatus.Unavailable } offer)
            return null;
        if (energy.Resource.Technology is Technology.Nuclear or Technology.Wind or Technology.Solar or Technology.Storage)
            return 0;
        var (rules, segments) = (energy.Day.Rules, offer.Ramp.Segments);
        var top = segments.FirstOrDefault(segment => segment.UpToMw >= offer.Limits.MaxMw, segments[^1]);
        return Math.Round(rules.ReserveMustOfferPercent / 100 * Math.Min(rules.ReserveResponseMinutes * top.MwPerMinute, offer.Limits.MaxMw - offer.Limits.MinMw), 3);
    }

    public static decimal OfferedMw(SubmitReserveOffer offer) => offer.Status == ReserveOfferStatus.Unavailable ? 0 : offer.OfferMw;

    public static IEnumerable<ReserveMustOfferBreachRow> Breaches(IEnumerable<DayOffer> energy, Func<string, SubmitReserveOffer?> offerOf) =>
        from unit in energy
        let requiredMw = RequiredMw(unit)
        let offeredMw = offerOf(unit.Resource.Resource) is { } offer ? OfferedMw(offer) : (decimal?)null
        where requiredMw is not null && !(offeredMw >= requiredMw)
        select new ReserveMustOfferBreachRow(unit.Resource.Owner, unit.Resource.Resource, offeredMw, requiredMw.GetValueOrDefault());
}
