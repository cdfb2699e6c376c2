using MarketOps.Engine.Network;
using MarketOps.Engine.Solver;

namespace MarketOps.Engine.Formulation;

/// <summary>The rows that tie the units and bids of one period together.</summary>
internal sealed class PeriodModel
{
    private const int MostRoundsUnscreened = 6;

    private readonly LinearProgram program;
    private readonly Injections injections;
    private double[]? screenedMw;
    private int roundsUnscreened = MostRoundsUnscreened;

    /// <param name="injections">With the period's bids already in.</param>
    public PeriodModel(LinearProgram program, ClearingProblem problem, int t, PeriodNetwork network, UnitVariables[] units, Injections injections)
    {
        (this.program, this.injections, Network, Hours) = (program, injections, network, problem.PeriodHours[t]);
        foreach (var unit in units)
            injections.Add(unit.Limits.Unit.Bus, unit.Output[t]);
        DcLines = Array.ConvertAll(problem.Grid.DcLines, line => program.AddColumn(line.MinMw, line.MaxMw));
        foreach (var (line, mw) in problem.Grid.DcLines.Zip(DcLines))
        {
            injections.Add(line.From, mw, -1);
            injections.Add(line.To, mw, 1);
        }

        Islands = [.. network.IsLive.Select((_, island) => new IslandBalance(program, problem, t, network, injections, island))];
        Reserves = Array.ConvertAll(problem.ReserveRequirements, requirement => new ReserveDemand(program, requirement, units, t, Hours));
        Limits = new BranchLimits(program, network, injections, Hours * problem.OverloadPenalty);
    }

    public double Hours { get; }

    public PeriodNetwork Network { get; }

    public Variable[] DcLines { get; }

    public IslandBalance[] Islands { get; }

    public ReserveDemand[] Reserves { get; }

    public BranchLimits Limits { get; }

    public double[] FlowMw() => Network.Flows(injections.Values(program));

    /// <summary>Adds the limits and loss tangents that the last solution calls for. True if there were any.</summary>
    public bool Refine(Accuracy accuracy, bool mayPin)
    {
        var flowMw = FlowMw();
        var (refined, lossMw) = (false, Network.LossMw(flowMw));
        for (var island = 0; island < Islands.Length; island++)
            refined |= Islands[island].Losses?.Refine(flowMw, lossMw[island], accuracy.LossToleranceMw(lossMw[island]), mayPin) ?? false;

        // The screen is the dear part. While only the losses are settling, flows move little, and it can wait.
        if (IsScreened(flowMw) || (refined && ++roundsUnscreened < MostRoundsUnscreened))
            return refined;
        var broken = Limits.AddBroken(flowMw);
        (screenedMw, roundsUnscreened) = broken ? (null, MostRoundsUnscreened) : (flowMw, 0);
        return refined || broken;
    }

    /// <summary>Takes over the limits that another model of the same period found, and the loss tangents that priced it.</summary>
    public void LearnFrom(PeriodModel other, bool withLosses)
    {
        foreach (var limit in other.Limits.Known)
            Limits.Add(limit);
        for (var island = 0; withLosses && island < Islands.Length; island++)
        {
            if (Islands[island].Losses is not { IsPinned: false } losses)
                continue;
            foreach (var tangent in other.Islands[island].Losses!.PricedTangents)
                losses.Add(tangent);
        }
    }

    private bool IsScreened(double[] flowMw)
    {
        var same = screenedMw is not null;
        for (var branch = 0; same && branch < flowMw.Length; branch++)
            same = Math.Abs(flowMw[branch] - screenedMw![branch]) <= 1e-7;
        return same;
    }
}
