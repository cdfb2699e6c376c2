using MarketOps.Engine;
using MarketOps.Market.Offers;

namespace MarketOps.Market.Runs;

/// <summary>An offer's schedule in the engine's terms.</summary>
internal static class OfferTerms
{
    /// <summary>Whether being on costs nothing and takes no time, so that there is nothing to commit.</summary>
    public static bool StartsFreely(this OfferSchedule schedule) =>
        schedule is { NoLoadCost: 0, MaxRunHours: null, MaxDailyStarts: null, MaxWeeklyStarts: null, ColdStart: { Cost: 0, NotificationHours: 0, StartupHours: 0 } };

    public static StartCost[] StartCosts(this OfferSchedule schedule) =>
    [
        .. new[] { 0, (double)schedule.HotToWarmHours, (double)schedule.HotToColdHours }
            .Distinct()
            .Select(hoursOff => new StartCost(hoursOff, (double)schedule.StartAfter(hoursOff).Cost)),
    ];

    /// <summary>The curve for a dispatch run.</summary>
    /// <param name="weight">The share of the offered prices that the run counts.</param>
    public static CostCurve CostCurve(this HourOffer offer, double weight = 1) =>
        (offer.MeritCurve is { } curve ? offer.Schedule with { Curve = curve } : offer.Schedule).CostCurve(weight);

    /// <param name="weight">The share of the offered prices that the run counts.</param>
    public static CostCurve CostCurve(this OfferSchedule schedule, double weight = 1)
    {
        // The engine extends the first price down and the last one up, so the first segment only needs some width.
        return new([.. schedule.Curve.Select((point, i) =>
        {
            var before = i > 0 ? schedule.Curve[i - 1] : point with { Mw = point.Mw - 1 };
            return new CostSegment((double)before.Mw, (double)point.Mw, weight * (double)(schedule.UseSlope ? before : point).Price, weight * (double)point.Price);
        })]);
    }
}
