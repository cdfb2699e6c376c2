using MarketOps.Engine;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Audit;

/// <summary>A unit that is free to move, at a cost that equals the price at its bus.</summary>
/// <param name="Index">Its place in the problem.</param>
internal sealed record MarginalUnit(int Index, double Price, double Adder = 0, double OpportunityCost = 0, OpportunityKind? Opportunity = null)
{
    /// <summary>Above the solver's noise, and below the room that the emergency steps leave a unit for setting the price.</summary>
    public const double RoomMw = 1e-5;

    /// <summary>Null if the unit is not marginal.</summary>
    public static MarginalUnit? Of(Solved pricing, int index, UnitLimits limits, int t)
    {
        var (unit, schedule) = (limits.Unit, pricing.Result.Units[index]);
        var (offer, share, lmp) = (unit.Periods[t], schedule.OnShare?[t] ?? (schedule.On[t] ? 1 : 0), pricing.Result.Periods[t].Lmp(unit.Bus));
        var (lowMw, highMw) = Range(limits, schedule, t);

        // A unit that may be partly on moves by its share, and each MW of that brings its part of the fixed costs.
        var mw = share > 0 ? schedule.Mw[t] / share : highMw;
        var reserveMw = schedule.ReserveMw.Sum(byPeriod => byPeriod[t]);
        if (unit.Relaxed && offer.Commitment == Commitment.Free && mw > RoomMw)
        {
            var composite = new MarginalUnit(index, offer.Curve.CostAt(mw) / mw, offer.NoLoadCost / mw);
            if (IsSame(composite.Price + composite.Adder, lmp))
                return composite;
            if (share is > 0 and < 1 - RoomMw)
                return reserveMw > RoomMw ? composite.Forgoing(OpportunityKind.Reserve, lmp) : null;
        }

        if (share == 0)
            return null;
        var (below, above) = (mw > lowMw + RoomMw ? PriceAt(mw - RoomMw) : double.NaN, mw < highMw - RoomMw ? PriceAt(mw + RoomMw) : double.NaN);
        if (IsSame(below, lmp) || IsSame(above, lmp))
            return new(index, IsSame(below, lmp) ? below : above);

        // At a limit or a step of its curve, the gap to the price is its own rent and no cost.
        OpportunityKind? forgone =
            !IsSame(below, above) ? null
            : Array.Exists(pricing.Problem.Reservoirs, reservoir => reservoir.Generator == index || reservoir.Pump == index) ? OpportunityKind.Storage
            : Array.Exists(schedule.BindingRamps, ramp => ramp.Period == t || ramp.Period == t + 1) ? OpportunityKind.Ramp
            : reserveMw > RoomMw && mw + reserveMw > limits.MaxMw(t) - RoomMw ? OpportunityKind.Reserve
            : null;
        return forgone is { } kind ? new MarginalUnit(index, above).Forgoing(kind, lmp) : null;

        double PriceAt(double atMw) => offer.Curve.Between(atMw, atMw + RoomMw)[0].FromPrice;
    }

    /// <summary>To the cent, as the checker has it.</summary>
    public static bool IsSame(double price, double other) => Math.Abs(price - other) < 0.01 - 1e-4;

    /// <summary>Its limits, as a start, a stop or the ramp from its initial output narrow them.</summary>
    private static (double LowMw, double HighMw) Range(UnitLimits limits, UnitSchedule schedule, int t)
    {
        var (unit, lowMw, highMw) = (limits.Unit, limits.MinMw(t), limits.MaxMw(t));
        if (t == 0 && limits.InitialMw is { } initialMw)
            (lowMw, highMw) = (Math.Max(lowMw, initialMw - limits.FallMw(0)), Math.Min(highMw, initialMw + limits.RiseMw(0)));
        if (!(t > 0 ? schedule.On[t - 1] : unit.Initial.On))
            highMw = Math.Min(highMw, limits.StartupMw(t));
        return (lowMw, t + 1 < limits.PeriodCount && !schedule.On[t + 1] ? Math.Min(highMw, limits.ShutdownMw(t)) : highMw);
    }

    private MarginalUnit Forgoing(OpportunityKind kind, double lmp) => this with { OpportunityCost = lmp - Price - Adder, Opportunity = kind };
}
