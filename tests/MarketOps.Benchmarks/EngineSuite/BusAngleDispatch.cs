using MarketOps.Engine;
using MarketOps.Engine.Solver;

namespace MarketOps.Benchmarks.EngineSuite;

/// <summary>
/// The textbook DC dispatch of one period on a connected grid: an angle and a balance for each bus, and a row for each normal rating.
/// It keeps stepped offers and ramps, and has no contingencies, reserves or losses.
/// </summary>
internal static class BusAngleDispatch
{
    /// <summary>The least cost, in dollars for the period.</summary>
    public static double Solve(ClearingProblem problem)
    {
        using var program = DefaultHighs.NewProgram();
        var (grid, hours) = (problem.Grid, problem.PeriodHours[0]);
        var balances = Array.ConvertAll(problem.LoadMw[0], _ => new Linear());
        foreach (var unit in problem.Units.Where(unit => unit.Periods[0].Commitment == Commitment.On))
        {
            var (offer, limits) = (unit.Periods[0], new UnitLimits(unit, problem.PeriodHours));
            var lowMw = Math.Max(limits.MinMw(0), limits.InitialMw - limits.FallMw(0) ?? double.NegativeInfinity);
            var highMw = Math.Min(limits.MaxMw(0), limits.InitialMw + limits.RiseMw(0) ?? double.PositiveInfinity);
            program.AddCost(Variable.Fixed(1), hours * (offer.NoLoadCost + offer.Curve.CostAt(lowMw)));
            balances[unit.Bus].Add(Variable.Fixed(lowMw));
            foreach (var step in offer.Curve.Between(lowMw, highMw))
                balances[unit.Bus].Add(program.AddColumn(0, step.ToMw - step.FromMw, hours * step.FromPrice));
        }

        // In radians times the base MVA, which keeps the coefficients near 1.
        Variable[] angles = [Variable.Zero, .. Enumerable.Range(1, grid.BusCount - 1).Select(_ => program.AddColumn(double.NegativeInfinity, double.PositiveInfinity))];
        foreach (var branch in grid.Branches)
        {
            var susceptance = 1 / branch.Reactance;
            var flow = Linear.Of(angles[branch.From], susceptance).Add(angles[branch.To], -susceptance).Add(Variable.Fixed(branch.ShiftRadians * grid.BaseMva), -susceptance);
            balances[branch.From].Add(flow, -1);
            balances[branch.To].Add(flow);
            if (double.IsFinite(branch.NormalMw))
                program.AddRow(flow, -branch.NormalMw, branch.NormalMw);
        }

        foreach (var (balance, loadMw) in balances.Zip(problem.LoadMw[0]))
            program.AddRow(balance, loadMw, loadMw);
        return DefaultHighs.Optimum(program);
    }
}
