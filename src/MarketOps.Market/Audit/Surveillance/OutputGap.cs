using MarketOps.Market.Offers;
using MarketOps.Market.Regulation;

namespace MarketOps.Market.Audit;

/// <summary>What a resource's costs would have run at a price, against what its price-based offer did.</summary>
internal static class OutputGap
{
    /// <summary>So that the rounding of an LMP does not carry a marginal offer to the end of its step.</summary>
    private const decimal Cent = 0.01m;

    /// <param name="limits">Those in use, within its outages.</param>
    /// <param name="runMw">Its award or base point.</param>
    public static (decimal ExpectedMw, decimal WithheldMw) Of(OfferSchedule used, OfferSchedule cost, HourLimits limits, decimal lmp, decimal runMw, MarketRules rules)
    {
        var isOn = runMw > 0 || limits.Status == CommitStatus.MustRun;
        var expectedMw = RunsAt(cost, limits, lmp - rules.OutputGapMargin, isOn);

        // MW that were offered below the LMP and still not run were held back by a ramp, reserve or the operator, and not by their price.
        return (expectedMw, Math.Max(0, expectedMw - Math.Max(runMw, RunsAt(used, limits, lmp - Cent, isOn))));
    }

    /// <summary>A unit that is off runs only if the price also pays for its no-load cost, and for a cold start over its shortest run.</summary>
    private static decimal RunsAt(OfferSchedule schedule, HourLimits limits, decimal price, bool isOn)
    {
        var curve = new EnergyCurve(schedule.Curve, schedule.UseSlope);
        var mw = curve.BestAt(price, limits.MinMw, limits.MaxMw).LeastMw;
        return isOn || price * mw > curve.Cost(0, mw) + schedule.NoLoadCost + (schedule.ColdStart.Cost / Math.Max(schedule.MinRunHours, 1)) ? mw : 0;
    }
}
