using MarketOps.Engine;

namespace MarketOps.Market.Reserves;

/// <summary>Condensers and demand resources, which ASO commits for a whole hour. Manual 11, sections 4.2.6 and 4.2.8.</summary>
internal static class InflexibleReserve
{
    /// <summary>Makes reserve that needs no commitment win a tie. It is in no price, as only the runs that look ahead see it.</summary>
    private const double TieBreak = 0.01;

    /// <summary>In $/MWh: the offer, with a condenser's running costs and any start spread over its MW.</summary>
    public static double MeritPrice(HourReserveOffer offer, double mw, double lmp, bool starts) => (double)offer.Price + (offer.Daily?.Condenser is { } condenser
        ? ((double)(condenser.HourlyCost + (starts ? condenser.StartupCost : 0)) + (Math.Max(0, lmp) * (double)condenser.EnergyUseMw)) / Math.Max(mw, 0.1)
        : 0);

    /// <summary>Null where the generator cannot condense in the period.</summary>
    public static ReserveOffer? Condenser(GeneratorReserve generator, double forecastLmp)
    {
        var (hour, id) = (generator.Hour, generator.Period.Resource.Resource);
        var offer = hour.OfferOf(id);
        if (generator.CondensingMw(offer) is not (> 0 and var mw))
            return null;
        if (hour.Locked is { } locked)
            return Firm(Math.Min(mw, Array.Find(locked, row => row.Resource == id)?.Mw ?? 0));

        // Its owner learns of the hour at the posting.
        var starts = !Array.Exists(hour.Before, row => row.Resource == id);
        return offer.IsSelfScheduled ? Firm(mw)
            : starts && 60 * offer.Daily!.Condenser!.NotificationHours > Math.Min(hour.Rules.AsoPostingMinutes, hour.Rules.AsoLeadMinutes) ? null
            : Candidate(mw, MeritPrice(offer, (double)mw, forecastLmp, starts));
    }

    /// <param name="regulating">These offer none: a load's one reduction cannot serve both, and regulation comes first.</param>
    public static IEnumerable<(LoadResponseResourceRow Load, ReserveOffer Offer)> Loads(ReserveHour hour, IReadOnlySet<string> regulating, Func<long, string> zoneOfBus)
    {
        var offered =
            from load in hour.Fleet.Loads
            let offer = hour.OfferOf(load.Resource)
            let mw = Math.Min(offer.OfferMw ?? 0, load.CapabilityMw)
            where mw > 0 && !regulating.Contains(load.Resource)
            orderby offer.IsSelfScheduled descending, offer.Price
            select (Load: load, Offer: offer, Mw: mw);
        if (hour.Locked is null)
            return WithinLimits(offered, hour, zoneOfBus);
        return offered.Join(hour.Locked, load => load.Load.Resource, row => row.Resource, (load, row) => (load.Load, Firm(Math.Min(load.Mw, row.Mw))));
    }

    /// <summary>Offers are taken in merit order until demand, or batch load, has its share of a requirement that it would count toward.</summary>
    private static IEnumerable<(LoadResponseResourceRow, ReserveOffer)> WithinLimits(
        IEnumerable<(LoadResponseResourceRow Load, HourReserveOffer Offer, decimal Mw)> offered, ReserveHour hour, Func<long, string> zoneOfBus)
    {
        var limited = hour.Required.Where((row, z) => z == 0 || row.SynchronizedMw > 0).ToArray();
        var demandMw = Array.ConvertAll(limited, row => row.SynchronizedMw * hour.Rules.DemandReservePercent / 100);
        var batchMw = Array.ConvertAll(limited, row => row.SynchronizedMw * hour.Rules.BatchLoadReservePercent / 100);
        foreach (var (load, offer, offerMw) in offered)
        {
            var isBatch = hour.Fleet.Terms.Of(load.Resource).BatchLoad;
            int[] zones = [.. Enumerable.Range(0, limited.Length).Where(z => hour.Zones.IsWithin(zoneOfBus(load.Bus), limited[z].ReserveZone))];
            var mw = Math.Min(offerMw, zones.Min(z => isBatch ? Math.Min(demandMw[z], batchMw[z]) : demandMw[z]));
            foreach (var z in zones)
                (demandMw[z], batchMw[z]) = (demandMw[z] - mw, batchMw[z] - (isBatch ? mw : 0));
            if (mw > 0)
                yield return (load, offer.IsSelfScheduled ? Firm(mw) : Candidate(mw, (double)offer.Price));
        }
    }

    private static ReserveOffer Firm(decimal mw) => new(ReserveProducts.Firm, 0, (double)mw);

    private static ReserveOffer Candidate(decimal mw, double price) => new(ReserveProducts.Inflexible, 0, (double)mw, price + TieBreak);
}
