using MarketOps.Engine;
using MarketOps.Market.Regulation;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Reserves;

/// <summary>The margin on energy that a unit gives up to hold Tier 2, in $/h. Manual 11, sections 4.2.6 and 4.2.7.</summary>
internal static class OpportunityCost
{
    /// <summary>The area between the LMP and its curve, from its base point to where that price would have it, as far as its Tier 2 and its ramp go.</summary>
    /// <param name="water">For hydro, in place of the curve.</param>
    public static decimal OfRunning(Solved dispatch, int i, decimal tier2Mw, double lmp, WaterTerms? water)
    {
        var (unit, mw) = (dispatch.Problem.Units[i], dispatch.Result.Units[i].Mw[0]);
        var (curve, wantedMw) = (unit.Periods[0].Curve, Math.Clamp(Supply.Of(unit, 0, dispatch.Problem.PeriodHours[0]).MwAt(lmp), mw, mw + (double)tier2Mw));
        return Margin(wantedMw - mw, lmp, water is null ? curve.CostAt(wantedMw) - curve.CostAt(mw) : (wantedMw - mw) * (double)water.AverageLmp);
    }

    /// <summary>A turbine gives up its whole output, and a hydro unit only what it was scheduled to make.</summary>
    public static decimal OfCondenser(ResourcePeriod unit, double lmp, WaterTerms? water) =>
        water is not null ? Margin((double)water.ScheduledMw, lmp, (double)(water.ScheduledMw * water.AverageLmp))
        : unit.Resource.Technology == Technology.CombustionTurbine ? Margin((double)unit.Limits.MaxMw, lmp, unit.Offer!.CostCurve().CostAt((double)unit.Limits.MaxMw))
        : 0;

    private static decimal Margin(double mw, double lmp, double cost) => Recorded.Dollars(Math.Max(0, (mw * lmp) - cost));
}
