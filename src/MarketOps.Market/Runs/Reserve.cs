using MarketOps.Engine;
using MarketOps.Market.Offers;

namespace MarketOps.Market.Runs;

/// <summary>A run's reserve product: what a unit can add within so many minutes.</summary>
/// <param name="CountsOffline">Whether a unit that can start in time may hold it while off.</param>
internal sealed record Reserve(string Name, int Minutes, bool CountsOffline)
{
    public static readonly Reserve Scheduling = new("scheduling", 30, CountsOffline: true);
    public static readonly Reserve Synchronized = new("synchronized", 10, CountsOffline: false);

    public static bool CanBeHeldBy(Technology technology) => technology is not (Technology.Wind or Technology.Solar or Technology.Nuclear);

    public ReserveOffer[] From(RegisterResource resource, HourOffer offer, HourLimits limits)
    {
        if (!CanBeHeldBy(resource.Technology))
            return [];

        var minutesLeft = Minutes - (decimal)offer.Schedule.ColdStart.Lead().TotalMinutes;
        var onlineMw = Math.Min(Minutes * offer.RampMwPerMinute, limits.MaxMw - limits.MinMw);
        var offlineMw = CountsOffline && minutesLeft >= 0 && limits.MinMw >= 0 ? Math.Min(limits.MinMw + (minutesLeft * offer.RampMwPerMinute), limits.MaxMw) : 0;
        return [new(0, (double)onlineMw, (double)offlineMw)];
    }

    public ClearingProblem RequireIn(ClearingProblem problem, MarketRules rules, Func<int, decimal> mwInPeriod) => problem with
    {
        ReserveProducts = [new(Name)],
        ReserveRequirements =
        [
            new(Name, [0], null, [.. Enumerable.Range(0, problem.PeriodCount).Select(t => new DemandStep[] { new((double)mwInPeriod(t), (double)rules.ReservePenalty) })]),
        ],
    };
}
