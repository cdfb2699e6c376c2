using MarketOps.Market.Offers;

namespace MarketOps.Market.Regulation;

/// <summary>The energy schedule by which lost opportunity is measured. Manual 11 (2015), section 3.2.7.</summary>
internal static class OpportunitySchedule
{
    /// <summary>The lesser of the price-based schedule and the dearest cost-based one, by their cost over the unit's range. Null with no curve.</summary>
    public static EnergyCurve? Of(StandingOffer standing, DateTimeOffset hour, decimal minMw, decimal maxMw, MarketRules rules)
    {
        if (standing.At(hour) is not { } version)
            return null;
        var curves = version.Offer.Schedules.Where(schedule => schedule.Available).ToLookup(
            schedule => schedule.Kind == ScheduleKind.Cost, schedule => new EnergyCurve(OfferScreen.UsedCurve(version, schedule, hour, rules), schedule.UseSlope));
        var priceBased = hour >= standing.OnCostFrom ? [] : curves[false];
        return priceBased.Concat(curves[true].OrderByDescending(CostOf).Take(1)).Where(curve => curve.Points.Count > 0).MinBy(CostOf);

        decimal CostOf(EnergyCurve curve) => curve.Cost(minMw, maxMw);
    }
}
