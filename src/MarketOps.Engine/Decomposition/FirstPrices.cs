using MarketOps.Engine.Formulation;
using MarketOps.Engine.Solving;

namespace MarketOps.Engine.Decomposition;

/// <summary>
/// The first rows and prices, from dispatching each period alone with every unit that may be off offered whole at its full-load average
/// cost.
/// </summary>
internal static class FirstPrices
{
    /// <summary>Stands for hard limits, which a period alone need not be able to meet.</summary>
    private const double Penalty = 10_000;

    /// <summary>Each period starts from the one before, in this many chains whatever the number of cores, so that the answer is the same.</summary>
    private const int Chains = 2;

    public static void Set(PreparedProblem prepared, PeriodCoupling[] periods, CancellationToken cancellation) =>
        Stripes.ForEach(Chains, chain =>
        {
            WarmStart? start = null;
            for (var t = chain * periods.Length / Chains; t < (chain + 1) * periods.Length / Chains; t++)
            {
                if (prepared.Problem is { Grid.BusCount: 1, MarginalLosses: false })
                    periods[t].Rows[0].Center = MeritOrderPrice(prepared, t) * periods[t].Hours;
                else
                    start = Set(prepared, t, periods[t], start ?? new([.. Enumerable.Repeat(MeritOrderPrice(prepared, t), prepared.Problem.Grid.BusCount)], []), cancellation);
            }
        }, cancellation);

    private static WarmStart Set(PreparedProblem prepared, int t, PeriodCoupling coupling, WarmStart start, CancellationToken cancellation)
    {
        using var model = new MarketModel(new PreparedProblem(Alone(prepared, t)), null, cancellation);
        new WarmGuess(model.Prepared, start).Apply(model);
        model.Converge(Accuracy.Commitment);
        var result = Dispatch.Read(model, model.Bound);
        var period = model.Periods[0];
        coupling.AddTangents(result.Periods[0].FlowMw);
        foreach (var row in coupling.Rows.Where(row => row.Kind != RowKind.Reserve))
            row.Center = Math.Max(model.Program.Dual(period.Islands[row.Island].Row), coupling.CanWastePower(row.Island) ? 0 : double.NegativeInfinity);
        foreach (var (limit, shadowPrice) in period.Limits.Priced(hours: 1))
            coupling.AddLimit(limit).Center = shadowPrice;
        return WarmStart.After(result);
    }

    private static double MeritOrderPrice(PreparedProblem prepared, int t)
    {
        var (leftMw, price) = (prepared.Problem.LoadMw[t].Sum(), 0.0);
        var units = prepared.Units.Where(unit => unit.CommitmentAt(t) != Commitment.Off && unit.MaxMw(t) > 0);
        foreach (var unit in units.Select(unit => (Mw: unit.MaxMw(t), Price: AverageCost(unit, t))).OrderBy(unit => unit.Price).TakeWhile(_ => leftMw > 0))
            (leftMw, price) = (leftMw - unit.Mw, unit.Price);
        return price;
    }

    private static double AverageCost(UnitLimits unit, int t) => (unit.Unit.Periods[t].NoLoadCost + unit.Unit.Periods[t].Curve.CostAt(unit.MaxMw(t))) / unit.MaxMw(t);

    private static ClearingProblem Alone(PreparedProblem prepared, int t)
    {
        var problem = prepared.Problem;
        return problem with
        {
            PeriodHours = [problem.PeriodHours[t]],
            LoadMw = [problem.LoadMw[t]],
            BranchesOut = problem.BranchesOut is { } branchesOut ? [branchesOut[t]] : null,
            InterfacesLifted = problem.InterfacesLifted is { } lifted ? [lifted[t]] : null,
            Units = [.. prepared.Units.Where(unit => unit.CommitmentAt(t) != Commitment.Off).Select(unit => Divisible(unit, t))],
            Reservoirs = [],
            Bids = [.. problem.Bids.Where(bid => bid.Period == t).Select(bid => bid with { Period = 0 })],
            ReserveRequirements = [],
            ImbalancePenalty = Math.Min(problem.ImbalancePenalty, Penalty),
            OverloadPenalty = Math.Min(problem.OverloadPenalty, Penalty),
        };
    }

    private static Unit Divisible(UnitLimits limits, int t)
    {
        var (offer, minMw, maxMw) = (limits.Unit.Periods[t], limits.MinMw(t), limits.MaxMw(t));
        var period = new UnitPeriod(Commitment.On, minMw, maxMw, 0, offer.Curve, []);
        if (limits.CommitmentAt(t) == Commitment.Free && maxMw > 0)
        {
            var price = AverageCost(limits, t);
            period = period with { MinMw = 0, Curve = new CostCurve([new(0, maxMw, price, price)]) };
        }
        else if (limits.CommitmentAt(t) == Commitment.Free)
        {
            period = period with { MaxMw = 0 };
        }

        return new Unit { Name = limits.Unit.Name, Bus = limits.Unit.Bus, Periods = [period], Initial = new InitialState(true, 0, null) };
    }
}
