using MarketOps.Engine;
using MarketOps.Market.Forecasts;
using MarketOps.Market.Offers;

namespace MarketOps.Market.DayAhead;

/// <summary>The reserve of the day-ahead market and RAC: what a unit can add within 30 minutes, running or not.</summary>
internal static class SchedulingReserve
{
    private const string Name = "scheduling";
    private const int Minutes = 30;

    public static bool CanBeHeldBy(Technology technology) => technology is not (Technology.Wind or Technology.Solar or Technology.Nuclear);

    public static decimal ObjectiveMw(LoadForecast forecast, int hour, MarketRules rules) => forecast.TotalMw(hour) * rules.SchedulingReservePercent / 100;

    /// <param name="offered">Null for a resource with no reserve offer, which holds all that it can for nothing.</param>
    /// <param name="weight">The share of the offered price that the run counts.</param>
    public static ReserveOffer[] From(RegisterResource resource, HourOffer offer, HourLimits limits, SchedulingReserveOfferRow? offered, double weight)
    {
        if (!CanBeHeldBy(resource.Technology))
            return [];

        var minutesLeft = Minutes - (decimal)offer.Schedule.ColdStart.Lead().TotalMinutes;
        var onlineMw = Math.Min(Minutes * offer.RampMwPerMinute, limits.MaxMw - limits.MinMw);
        var offlineMw = minutesLeft >= 0 && limits.MinMw >= 0 ? Math.Min(limits.MinMw + (minutesLeft * offer.RampMwPerMinute), limits.MaxMw) : 0;
        var mostMw = offered?.MaxMw ?? decimal.MaxValue;
        return [new(0, (double)Math.Min(onlineMw, mostMw), (double)Math.Min(offlineMw, mostMw), weight * (double)(offered?.Price ?? 0))];
    }

    /// <param name="firstHour">The hour of the day that is the problem's first period.</param>
    public static ClearingProblem RequireIn(ClearingProblem problem, LoadForecast forecast, int firstHour, MarketRules rules)
    {
        var steps = Enumerable.Range(firstHour, problem.PeriodCount).Select(hour => new DemandStep[] { new((double)ObjectiveMw(forecast, hour, rules), (double)rules.ReservePenalty) });
        return problem with { ReserveProducts = [new(Name)], ReserveRequirements = [new(Name, [0], null, [.. steps])] };
    }
}
