using MarketOps.Engine.Formulation;
using MarketOps.Engine.Network;
using MarketOps.Engine.Solver;

namespace MarketOps.Engine.Decomposition;

/// <summary>One period's coupling rows: balance and reserve always, flow limits and loss tangents for as long as they matter.</summary>
internal sealed class PeriodCoupling
{
    /// <summary>Stands for a hard limit, in $/MWh. Any finite penalty only relaxes the problem, so the bound holds.</summary>
    private const double HardPenalty = 1e6;
    private const double ToleranceMw = 0.01;
    private const int MostAddedAtOnce = 15, MostIdleSolves = 6;

    private readonly ClearingProblem problem;
    private readonly Goods goods;
    private readonly int t;
    private readonly double mostMw;
    private readonly Slack?[] losses;
    private readonly Dictionary<int, Slack> overloads = [];

    /// <param name="mostMw">More than any imbalance or loss can be.</param>
    public PeriodCoupling(PreparedProblem prepared, Goods goods, int t, double mostMw)
    {
        (problem, this.goods, this.t, this.mostMw, Network) = (prepared.Problem, goods, t, mostMw, prepared.Networks[t]);
        losses = new Slack?[Network.IsLive.Length];
        for (var island = 0; island < losses.Length; island++)
        {
            var row = Add(RowKind.Balance, new BusFactors(Array.ConvertAll(Network.IslandOf, other => other == island ? 1.0 : 0), 0), 1, 0, island);
            if (!Network.IsLive[island])
                Array.Clear(row.Factors);
            NewSlack(problem.ImbalancePenalty, mostMw).Join(row, 1);
            NewSlack(problem.ImbalancePenalty, mostMw).Join(row, -1);
            losses[island] = problem.MarginalLosses && Network.IsLive[island] ? NewSlack(0, mostMw) : null;
            losses[island]?.Join(row, -1);
        }

        foreach (var (i, requirement) in problem.ReserveRequirements.Index())
        {
            Rows.Add(new CouplingRow(RowKind.Reserve, t, goods.FactorsOf(i), requirement.Steps[t].Sum(step => step.Mw)));
            foreach (var step in requirement.Steps[t])
                NewSlack(step.Penalty, step.Mw).Join(Rows[^1], 1);
        }
    }

    public PeriodNetwork Network { get; }

    public double Hours => problem.PeriodHours[t];

    /// <summary>Each island's balance, then each requirement, then the rest.</summary>
    public List<CouplingRow> Rows { get; } = [];

    public List<Slack> Slacks { get; } = [];

    /// <summary>Whether the last mix breaks a hard limit even at its penalty, as it does when nothing can meet it.</summary>
    public bool PaysForHardLimit => Slacks.Exists(slack => slack.IsHard && slack.Mw > 1e-6);

    public bool BreaksHardLimit => PaysForHardLimit || Rows.Exists(row => row.IsHard && row.IsAtEdge);

    /// <summary>Whether an island's price has a floor at zero, because more losses could always be claimed.</summary>
    public bool CanWastePower(int island) => losses[island]?.MostMw >= mostMw;

    public CouplingRow AddLimit(FlowLimit limit)
    {
        var row = Add(RowKind.FlowLimit, Network.Row(limit), -1, -Network.RatingMw(limit), limit: limit);
        if (!overloads.TryGetValue(limit.Branch, out var overload))
            overloads[limit.Branch] = overload = NewSlack(problem.OverloadPenalty, mostMw);
        overload.Join(row, 1);
        return row;
    }

    public void AddTangents(double[] flowMw)
    {
        for (var island = 0; island < losses.Length; island++)
            losses[island]?.Join(Add(RowKind.LossTangent, Network.LossTangent(island, flowMw), -1, 0, island), 1);
    }

    /// <summary>Adds the rows that a solution calls for, and returns by how much it breaks them.</summary>
    /// <param name="capLosses">Whether to stop power being wasted as false losses, which gives up the bound.</param>
    public (double OverloadMwh, double LossMwh) Refine(double[] supply, bool capLosses)
    {
        if (problem.Grid.Branches.Length == 0)
            return (0, 0);

        var flowMw = Network.Flows(goods.InjectionMw(supply, t, Network));
        var known = Rows.Select(row => row.Limit).ToHashSet();
        var broken = Network.Overloads(flowMw, branch => (overloads.GetValueOrDefault(branch)?.Mw ?? 0) + ToleranceMw).FindAll(overload => !known.Contains(overload.Limit));
        foreach (var overload in broken.OrderByDescending(overload => overload.ExcessMw).Take(MostAddedAtOnce))
            StartBought(AddLimit(overload.Limit));

        var faultMw = 0.0;
        var lossMw = Network.LossMw(flowMw);
        for (var island = 0; island < losses.Length; island++)
        {
            if (losses[island] is not { } modelled)
                continue;

            var toleranceMw = Accuracy.Commitment.LossToleranceMw(lossMw[island]);
            if (lossMw[island] > modelled.Mw + toleranceMw)
            {
                faultMw += lossMw[island] - modelled.Mw - toleranceMw;
                modelled.Join(StartBought(Add(RowKind.LossTangent, Network.LossTangent(island, flowMw), -1, 0, island)), 1);
            }

            var wasteMw = modelled.Mw - lossMw[island] - 3 * toleranceMw;
            faultMw += capLosses ? Math.Max(wasteMw, 0) : 0;
            modelled.MostMw = capLosses && (wasteMw > 0 || modelled.MostMw < mostMw) ? lossMw[island] + toleranceMw : mostMw;
        }

        return (Hours * broken.Sum(overload => overload.ExcessMw), Hours * faultMw);
    }

    /// <summary>Goes back to an earlier center. A tangent that was dropped since passes its price to the latest one.</summary>
    public void Restore(Dictionary<CouplingRow, double> centers)
    {
        foreach (var row in Rows)
            (row.Center, row.Reach) = (centers.GetValueOrDefault(row), 1);
        foreach (var (dropped, center) in centers.Where(entry => !Rows.Contains(entry.Key)))
        {
            var row = dropped.Limit is { } limit
                ? Rows.Find(other => other.Limit == limit) ?? AddLimit(limit)
                : Rows.FindLast(other => other.Kind == RowKind.LossTangent && other.Island == dropped.Island);
            row?.Center += center;
        }
    }

    public void DropIdleRows()
    {
        foreach (var row in Rows.Where(row => row is { Kind: RowKind.FlowLimit or RowKind.LossTangent, IdleSolves: > MostIdleSolves, Center: 0 }).ToArray())
        {
            Rows.Remove(row);
            foreach (var (slack, _) in row.Slacks)
                slack.Rows.RemoveAll(entry => entry.Row == row);
            if (row.Limit is { Branch: var branch } && overloads[branch].Rows.Count == 0 && overloads.Remove(branch, out var unused))
                Slacks.Remove(unused);
        }
    }

    // The broken row starts out met by a purchase, so that the last basis stays feasible.
    private static CouplingRow StartBought(CouplingRow row)
    {
        (row.Status, row.Bought.Status) = (BasisStatus.Lower, BasisStatus.Basic);
        return row;
    }

    private Slack NewSlack(double penalty, double widthMw)
    {
        Slacks.Add(new Slack(Hours * Math.Min(penalty, HardPenalty), widthMw) { IsHard = double.IsInfinity(penalty) });
        return Slacks[^1];
    }

    /// <summary>Adds a row: a sign times a quantity that is linear in the injections is at least a target.</summary>
    private CouplingRow Add(RowKind kind, BusFactors quantity, int sign, double target, int island = 0, FlowLimit? limit = null)
    {
        var (loadMw, fromLoadMw) = (problem.LoadMw[t], quantity.ConstantMw);
        for (var bus = 0; bus < loadMw.Length; bus++)
            fromLoadMw -= quantity.PerMw[bus] * loadMw[bus];
        Rows.Add(new CouplingRow(kind, t, goods.FactorsOf(quantity.PerMw, Network, sign), target - sign * fromLoadMw) { Island = island, Limit = limit });
        return Rows[^1];
    }
}
