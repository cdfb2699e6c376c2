using MarketOps.Engine;

namespace MarketOps.Market.Runs;

/// <summary>An offer's schedule in the engine's terms.</summary>
internal static class OfferTerms
{
    /// <summary>Whether being on costs nothing and takes no time, so that there is nothing to commit.</summary>
    public static bool StartsFreely(this OfferSchedule schedule) =>
        schedule is { NoLoadCost: 0, ColdStart: { Cost: 0, NotificationHours: 0, StartupHours: 0 } };

    public static StartTerms StartAfter(this OfferSchedule schedule, double hoursOff) =>
        hoursOff >= (double)schedule.HotToColdHours ? schedule.ColdStart
        : hoursOff >= (double)schedule.HotToWarmHours ? schedule.WarmStart
        : schedule.HotStart;

    /// <summary>From the call to the economic minimum, to the nearest minute, so that 0.1667 hours is ten minutes.</summary>
    public static TimeSpan Lead(this StartTerms start) => TimeSpan.FromMinutes((long)Math.Round(60 * (start.NotificationHours + start.StartupHours)));

    public static StartCost[] StartCosts(this OfferSchedule schedule) =>
    [
        .. new[] { 0, (double)schedule.HotToWarmHours, (double)schedule.HotToColdHours }
            .Distinct()
            .Select(hoursOff => new StartCost(hoursOff, (double)schedule.StartAfter(hoursOff).Cost)),
    ];

    /// <param name="weight">The share of the offered prices that the run counts.</param>
    public static CostCurve CostCurve(this OfferSchedule schedule, double weight = 1)
    {
        List<CostSegment> segments = [];
        OfferPoint? before = null;
        foreach (var point in schedule.Curve)
        {
            var fromPrice = schedule.UseSlope ? (before ?? point).Price : point.Price;
            if (point.Mw > 0)
                segments.Add(new((double)(before?.Mw ?? 0), (double)point.Mw, weight * (double)fromPrice, weight * (double)point.Price));
            before = point;
        }

        // A lone point at 0 MW still sets the price of all that is above it.
        return new(segments.Count == 0 && before is { Price: var price } ? [new(0, 1, weight * (double)price, weight * (double)price)] : [.. segments]);
    }
}
