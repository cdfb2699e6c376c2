namespace MarketOps.Engine.Network;

/// <summary>One direction of a branch's rating, in the intact network or after a contingency.</summary>
/// <param name="Branch">A branch or, past the last branch, an interface.</param>
/// <param name="Direction">1 for flow from the from-bus, -1 for flow toward it.</param>
internal readonly record struct FlowLimit(int Branch, int? Contingency, int Direction);

internal readonly record struct Overload(FlowLimit Limit, double ExcessMw);

/// <summary>A quantity in MW that is linear in the buses' net injections.</summary>
internal sealed record BusFactors(double[] PerMw, double ConstantMw);

/// <summary>
/// The network as one period sees it. Each island's mismatch (its losses, or load left unserved) is taken up by its buses in
/// proportion to their load, so every factor is relative to that load-weighted reference.
/// </summary>
internal sealed class PeriodNetwork
{
    private readonly Branch[] branches;
    private readonly double[] referenceWeight;

    /// <param name="sourceBuses">The buses that can energise an island. With none at all, every island counts as live.</param>
    public PeriodNetwork(Topology topology, double[] loadMw, IEnumerable<int> sourceBuses)
    {
        (Topology, branches, IslandOf) = (topology, topology.Grid.Branches, topology.Forest.IslandOf);
        IsLive = new bool[topology.Forest.Roots.Count];
        foreach (var bus in sourceBuses)
            IsLive[IslandOf[bus]] = true;
        if (Array.IndexOf(IsLive, true) < 0)
            Array.Fill(IsLive, true);
        PricedAt = topology.Forest.NearestLive(IsLive);

        referenceWeight = Array.ConvertAll(loadMw, mw => Math.Max(mw, 0));
        var islandLoadMw = SumByIsland(referenceWeight);
        for (var bus = 0; bus < loadMw.Length; bus++)
            referenceWeight[bus] = islandLoadMw[IslandOf[bus]] > 0 ? referenceWeight[bus] : 1;
        var total = SumByIsland(referenceWeight);
        for (var bus = 0; bus < loadMw.Length; bus++)
            referenceWeight[bus] /= total[IslandOf[bus]];
    }

    public Topology Topology { get; }

    public int[] IslandOf { get; }

    /// <summary>By island. A dead one carries no flow.</summary>
    public bool[] IsLive { get; }

    /// <summary>By bus: itself, or for a dead bus the nearest live one, where its price is taken and its bids clear.</summary>
    public int[] PricedAt { get; }

    private int[] InterfacesLifted { get; init; } = [];

    /// <summary>Each period's network. An island is live when it has a unit that may be on, or the end of a DC line.</summary>
    public static PeriodNetwork[] Of(ClearingProblem problem, UnitLimits[] units) =>
    [
        .. problem.LoadMw.Select((loadMw, t) => new PeriodNetwork(
            Topology.Of(problem.Grid, problem.BranchesOut?[t] ?? []),
            loadMw,
            units.Where(unit => unit.CommitmentAt(t) != Commitment.Off).Select(unit => unit.Unit.Bus)
                .Concat(problem.Grid.DcLines.SelectMany(line => new[] { line.From, line.To })))
        {
            InterfacesLifted = problem.InterfacesLifted?[t] ?? [],
        }),
    ];

    /// <summary>Each bus's part of its island's MW.</summary>
    public double[] SpreadByLoad(double[] islandMw) => [.. referenceWeight.Select((weight, bus) => weight * islandMw[IslandOf[bus]])];

    /// <summary>Branch flows for net injections by bus, in one solve.</summary>
    public double[] Flows(double[] injectionMw)
    {
        var (mismatchMw, balancedMw) = (SumByIsland(injectionMw), new double[injectionMw.Length]);
        for (var bus = 0; bus < balancedMw.Length; bus++)
            balancedMw[bus] = injectionMw[bus] - referenceWeight[bus] * mismatchMw[IslandOf[bus]];
        var (angles, flowMw) = (Topology.Angles(balancedMw), new double[branches.Length]);
        for (var branch = 0; branch < flowMw.Length; branch++)
        {
            if (IsLive[IslandOfBranch(branch)])
                flowMw[branch] = Topology.Susceptance[branch] * Topology.Drop(angles, branch) + Topology.ShifterFlowMw[branch];
        }

        return flowMw;
    }

    /// <summary>Each branch's or interface's worst overload, before or after any contingency, where it is more than is allowed for it.</summary>
    public List<Overload> Overloads(double[] flowMw, Func<int, double> allowedMw)
    {
        var (overloads, screen) = (new List<Overload>(), Topology.Screen);
        var loading = screen.HighestLoading(flowMw);
        for (var branch = 0; branch < branches.Length; branch++)
        {
            if (!Topology.InService(branch))
                continue;
            var (allowed, excessMw) = (allowedMw(branch), Math.Abs(flowMw[branch]) - branches[branch].NormalMw);
            var emergencyMw = branches[branch].EmergencyMw;
            if (screen.Worst(branch, flowMw, loading, emergencyMw + Math.Max(allowed, excessMw)) is var (contingency, afterMw))
                overloads.Add(new Overload(new FlowLimit(branch, contingency, afterMw < 0 ? -1 : 1), Math.Abs(afterMw) - emergencyMw));
            else if (excessMw > allowed)
                overloads.Add(new Overload(new FlowLimit(branch, null, flowMw[branch] < 0 ? -1 : 1), excessMw));
        }

        for (var i = 0; i < Topology.Grid.Interfaces.Length; i++)
        {
            var forward = new FlowLimit(branches.Length + i, null, 1);
            var mw = FlowMw(forward, flowMw);
            var limit = mw < 0 ? forward with { Direction = -1 } : forward;
            if (Math.Abs(mw) - RatingMw(limit) is var excessMw && excessMw > allowedMw(limit.Branch))
                overloads.Add(new Overload(limit, excessMw));
        }

        return overloads;
    }

    /// <summary>Whether a limit, which may be of another topology, holds in this one.</summary>
    public bool Enforces(FlowLimit limit) =>
        (uint)limit.Branch < branches.Length + Topology.Grid.Interfaces.Length
        && double.IsFinite(RatingMw(limit))
        && (limit.Branch >= branches.Length
            || (Topology.InService(limit.Branch) && (limit.Contingency is not { } contingency || Topology.Screen.Applies(contingency, limit.Branch))));

    public double RatingMw(FlowLimit limit) =>
        InterfacesLifted.Contains(limit.Branch - branches.Length) ? double.PositiveInfinity
        : InterfaceOf(limit) is { } path ? (limit.Direction > 0 ? path.ForwardMw : path.BackwardMw)
        : limit.Contingency is null ? branches[limit.Branch].NormalMw : branches[limit.Branch].EmergencyMw;

    /// <summary>The flow that a limit holds down, in its direction.</summary>
    public double FlowMw(FlowLimit limit, double[] flowMw) => Weights(limit).Sum(term => term.Weight * flowMw[term.Branch]);

    /// <summary>The same flow as a row over the buses.</summary>
    public BusFactors Row(FlowLimit limit) => Factors(Weights(limit));

    /// <summary>The congestion component at every bus, from the limits' shadow prices, in one solve.</summary>
    public double[] CongestionPrices(IEnumerable<(FlowLimit Limit, double ShadowPrice)> prices) =>
        Factors(prices.SelectMany(priced => Weights(priced.Limit).Select(term => (term.Branch, -priced.ShadowPrice * term.Weight)))).PerMw;

    /// <summary>Losses by island.</summary>
    public double[] LossMw(double[] flowMw)
    {
        var lossMw = new double[IsLive.Length];
        for (var branch = 0; branch < branches.Length; branch++)
            lossMw[IslandOfBranch(branch)] += LossPerMwSquared(branch) * flowMw[branch] * flowMw[branch];
        return lossMw;
    }

    /// <summary>The tangent to an island's losses at these flows. It is nowhere above them, and its slopes are the loss factors.</summary>
    public BusFactors LossTangent(int island, double[] flowMw)
    {
        var slopes = new List<(int, double)>(branches.Length);
        for (var branch = 0; branch < branches.Length; branch++)
        {
            if (IslandOfBranch(branch) == island)
                slopes.Add((branch, 2 * LossPerMwSquared(branch) * flowMw[branch]));
        }

        var tangent = Factors(slopes);
        return tangent with { ConstantMw = tangent.ConstantMw - LossMw(flowMw)[island] };
    }

    private double LossPerMwSquared(int branch) => Math.Max(branches[branch].Resistance, 0) / Topology.Grid.BaseMva;

    private int IslandOfBranch(int branch) => IslandOf[branches[branch].From];

    private TransferInterface? InterfaceOf(FlowLimit limit) => limit.Branch < branches.Length ? null : Topology.Grid.Interfaces[limit.Branch - branches.Length];

    private IEnumerable<(int Branch, double Weight)> Weights(FlowLimit limit)
    {
        IEnumerable<(int Branch, double Weight)> forward =
            InterfaceOf(limit) is { } path ? path.Branches.Zip(path.Weights).Where(term => IsLive[IslandOfBranch(term.First)])
            : limit.Contingency is { } contingency ? Topology.Screen.FlowAfter(limit.Branch, contingency)
            : [(limit.Branch, 1)];
        return forward.Select(term => (term.Branch, limit.Direction * term.Weight));
    }

    /// <summary>A weighted sum of branch flows, in terms of the injections.</summary>
    private BusFactors Factors(IEnumerable<(int Branch, double Weight)> flows)
    {
        var (pull, constantMw) = (new double[IslandOf.Length], 0.0);
        foreach (var (branch, weight) in flows)
        {
            Topology.AddTransfer(pull, branch, weight * Topology.Susceptance[branch]);
            constantMw += weight * Topology.ShifterFlowMw[branch];
        }

        var (perMw, atReference) = (Topology.Angles(pull), new double[IsLive.Length]);
        for (var bus = 0; bus < perMw.Length; bus++)
            atReference[IslandOf[bus]] += referenceWeight[bus] * perMw[bus];
        for (var bus = 0; bus < perMw.Length; bus++)
            perMw[bus] -= atReference[IslandOf[bus]];
        return new BusFactors(perMw, constantMw);
    }

    private double[] SumByIsland(double[] byBus)
    {
        var sums = new double[IsLive.Length];
        for (var bus = 0; bus < byBus.Length; bus++)
            sums[IslandOf[bus]] += byBus[bus];
        return sums;
    }
}
