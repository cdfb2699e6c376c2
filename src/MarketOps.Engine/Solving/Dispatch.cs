using MarketOps.Engine.Formulation;

namespace MarketOps.Engine.Solving;

/// <summary>Turns a converged fixed-commitment model into a result.</summary>
internal static class Dispatch
{
    /// <summary>The true cost of the model's last solution.</summary>
    public static double Cost(MarketModel model) => model.Program.Objective + model.Slopes.Understatement();

    public static ClearingResult Read(MarketModel model, double bound)
    {
        var (program, objective) = (model.Program, Cost(model));
        var units = Array.ConvertAll(model.Units, unit => ReadUnit(model, unit));
        var bidMw = Array.ConvertAll(model.Bids, program.Value);
        var periods = Array.ConvertAll(model.Periods, period => ReadQuantities(model, period));
        return new ClearingResult
        {
            Objective = objective,
            Bound = Math.Min(bound, objective),
            Units = units,
            Reservoirs = Array.ConvertAll(model.Stored, stored =>
                new ReservoirSchedule(Array.ConvertAll(stored.Mwh, program.Value), Array.ConvertAll(stored.Rows, row => -program.Dual(row)))),
            BidMw = bidMw,
            Periods = [.. model.Periods.Zip(periods, (period, quantities) => WithPrices(model, period, quantities))],
        };
    }

    private static UnitSchedule ReadUnit(MarketModel model, UnitVariables unit)
    {
        var reserveMw = Array.ConvertAll(model.Prepared.Problem.ReserveProducts, _ => new double[unit.On.Length]);
        for (var t = 0; t < unit.On.Length; t++)
        {
            foreach (var (offer, held) in unit.Limits.Unit.Periods[t].Reserves.Zip(unit.Reserve[t]))
                reserveMw[offer.Product][t] = Math.Max(model.Program.Value(held), 0);
        }

        var shares = Array.ConvertAll(unit.On, on => model.Program.Value(on) is > 1e-9 and var share ? Math.Min(share, 1) : 0);
        return new UnitSchedule(Array.ConvertAll(shares, share => share > 0), Array.ConvertAll(unit.Output, model.Program.Value), reserveMw)
        {
            OnShare = unit.Limits.Unit.Relaxed ? shares : null,
            BindingRamps =
            [
                .. unit.RampRows.Select(ramp => new BindingRamp(ramp.Period, ramp.Up, -model.Program.Dual(ramp.Row))).Where(ramp => ramp.ShadowPrice > 1e-9),
            ],
        };
    }

    private static PeriodResult ReadQuantities(MarketModel model, PeriodModel period)
    {
        var program = model.Program;
        var unservedMw = Array.ConvertAll(period.Islands, island => WithoutNoise(program.Value(island.Unserved)));
        return new PeriodResult
        {
            FlowMw = period.FlowMw(),
            DcLineMw = Array.ConvertAll(period.DcLines, program.Value),
            ReserveShortMw = Array.ConvertAll(period.Reserves, demand => WithoutNoise(demand.RequiredMw - program.Value(demand.Held))),
            LossMw = period.Islands.Sum(island => island.Losses is { } losses ? program.Value(losses.Mw) : 0),
            UnservedMw = unservedMw.Sum(),
            UnservedMwByBus = unservedMw.Sum() > 0 ? period.Network.SpreadByLoad(unservedMw) : [],
            SurplusMw = period.Islands.Sum(island => WithoutNoise(program.Value(island.Surplus))),
            SplittingContingencies = period.Network.Topology.Screen.SplittingCount,
            EnergyPrice = [],
            CongestionPrice = [],
            LossPrice = [],
            ReservePrice = [],
            BindingLimits = [],
        };
    }

    private static PeriodResult WithPrices(MarketModel model, PeriodModel period, PeriodResult quantities)
    {
        var (program, network, priced) = (model.Program, period.Network, period.Limits.Priced(period.Hours));
        var (congestion, loss) = (network.CongestionPrices(priced), new double[network.IslandOf.Length]);
        foreach (var island in period.Islands)
            island.Losses?.AddPrices(loss, period.Hours);
        return quantities with
        {
            EnergyPrice = Array.ConvertAll(network.PricedAt, bus => program.Dual(period.Islands[network.IslandOf[bus]].Row) / period.Hours),
            CongestionPrice = Array.ConvertAll(network.PricedAt, bus => congestion[bus]),
            LossPrice = Array.ConvertAll(network.PricedAt, bus => loss[bus]),
            ReservePrice = Array.ConvertAll(period.Reserves, demand => Math.Max(program.Dual(demand.Row), 0) / period.Hours),
            BindingLimits =
            [
                .. from entry in priced
                   let limit = entry.Limit
                   let flowMw = limit.Direction * network.FlowMw(limit, quantities.FlowMw)
                   orderby limit.Branch, limit.Contingency
                   select new BindingLimit(limit.Branch, limit.Contingency, flowMw, network.RatingMw(limit), entry.ShadowPrice),
            ],
        };
    }

    private static double WithoutNoise(double shortMw) => shortMw > 1e-6 ? shortMw : 0;
}
