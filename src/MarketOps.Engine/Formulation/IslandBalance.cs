using MarketOps.Engine.Network;
using MarketOps.Engine.Solver;

namespace MarketOps.Engine.Formulation;

/// <summary>An island's injections cover its losses in one period, or the difference pays the imbalance penalty.</summary>
internal sealed class IslandBalance
{
    public IslandBalance(LinearProgram program, ClearingProblem problem, int t, PeriodNetwork network, Injections injections, int island)
    {
        var hard = double.IsInfinity(problem.ImbalancePenalty);
        var (mostMw, cost) = hard ? (0, 0) : (double.PositiveInfinity, problem.PeriodHours[t] * problem.ImbalancePenalty);
        (Unserved, Surplus) = (program.AddColumn(0, mostMw, cost), program.AddColumn(0, mostMw, cost));
        Losses = problem.MarginalLosses && network.IsLive[island] ? new IslandLosses(program, network, injections, island) : null;
        var net = injections.Sum(new BusFactors(Array.ConvertAll(network.IslandOf, other => other == island ? 1.0 : 0), 0));
        Row = program.AddRow(net.Add(Unserved).Add(Surplus, -1).Add(Losses?.Mw ?? Variable.Zero, -1), 0, 0);
    }

    public int Row { get; }

    public Variable Unserved { get; }

    public Variable Surplus { get; }

    public IslandLosses? Losses { get; }
}
