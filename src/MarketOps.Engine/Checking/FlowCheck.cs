using static MarketOps.Engine.Checking.Findings;

namespace MarketOps.Engine.Checking;

/// <summary>
/// One period's flows follow from its injections and hold their ratings after every contingency, or pay the penalty. Only limits
/// that bind have shadow prices, and those give the congestion component.
/// </summary>
internal sealed class FlowCheck(ClearingProblem problem, PeriodResult period, int t, PeriodIslands islands, double toleranceMw, Findings findings)
{
    private readonly Branch[] branches = problem.Grid.Branches;
    private readonly TransferInterface[] interfaces =
    [
        .. problem.Grid.Interfaces.Select((path, i) =>
            problem.InterfacesLifted?[t].Contains(i) == true ? path with { ForwardMw = double.PositiveInfinity, BackwardMw = double.PositiveInfinity } : path),
    ];

    public void Run(double[] flowMw)
    {
        var (excessMw, worstAfter) = WorstExcess(flowMw);
        var (shadowPrice, pricePerFlow) = (new double[excessMw.Length], new double[branches.Length]);
        foreach (var limit in period.BindingLimits)
        {
            shadowPrice[limit.Branch] += limit.ShadowPrice;
            CheckBinding(limit, flowMw, Math.Max(excessMw[limit.Branch], 0), pricePerFlow);
        }

        var (penalty, hours) = (problem.OverloadPenalty, problem.PeriodHours[t]);
        for (var i = 0; i < excessMw.Length; i++)
        {
            if (i < branches.Length && Math.Abs(flowMw[i] - period.FlowMw[i]) > toleranceMw)
                Add(FaultKind.Flow, i, null, $"carries {flowMw[i]:0.###} MW, not {period.FlowMw[i]:0.###}");
            if (excessMw[i] > toleranceMw && Exceeds(penalty, shadowPrice[i]))
                Add(FaultKind.Flow, i, worstAfter[i], $"is {excessMw[i]:0.###} MW over its rating{(double.IsFinite(penalty) ? ", unpriced" : "")}");
            if (Exceeds(shadowPrice[i], penalty))
                Add(FaultKind.Price, i, null, $"is priced at ${shadowPrice[i]:0.####}, above the penalty");
            if (double.IsFinite(penalty) && !Exceeds(penalty, shadowPrice[i]))
                findings.Charge(hours * penalty * Math.Max(excessMw[i], 0), hours * penalty, toleranceMw);
        }

        var congestion = islands.Sensitivities(pricePerFlow);
        for (var bus = 0; bus < congestion.Length; bus++)
        {
            var live = islands.LiveBus[bus];
            if (Differs(period.CongestionPrice[bus], congestion[live]))
                findings.Add(FaultKind.Price, t, $"the congestion component at bus {bus} is ${period.CongestionPrice[bus]:0.####}, not ${congestion[live]:0.####}");
        }
    }

    /// <summary>By branch and then interface: its highest flow less its rating, and the contingency behind that.</summary>
    private (double[] ExcessMw, int?[] After) WorstExcess(double[] flowMw)
    {
        var (excessMw, worstAfter) = (new double[branches.Length + interfaces.Length], new int?[branches.Length + interfaces.Length]);
        for (var i = 0; i < branches.Length; i++)
            excessMw[i] = Math.Abs(flowMw[i]) - branches[i].NormalMw;
        foreach (var (i, path) in interfaces.Index())
            excessMw[branches.Length + i] = Math.Abs(Across(path, flowMw)) - RatingMw(path, flowMw);
        islands.Circuit.Contingencies.RaiseExcess(flowMw, excessMw, worstAfter);

        var splitting = islands.Circuit.Contingencies.SplittingCount;
        if (splitting != period.SplittingContingencies)
            findings.Add(FaultKind.Flow, t, $"{splitting} contingencies split the network, not {period.SplittingContingencies}");
        return (excessMw, worstAfter);
    }

    /// <param name="pricePerFlow">Gains the limit's shadow price, spread over the flows before the contingency.</param>
    private void CheckBinding(BindingLimit limit, double[] flowMw, double overloadMw, double[] pricePerFlow)
    {
        var (terms, ratingMw) = Monitored(limit, flowMw);
        var mw = terms?.Sum(term => term.Weight * flowMw[term.Branch]) ?? 0;
        if (Math.Abs(mw - limit.FlowMw) > toleranceMw || Math.Abs(ratingMw - limit.LimitMw) > ToleranceMw)
            Add(FaultKind.Flow, limit.Branch, limit.Contingency, $"carries {mw:0.###} of {ratingMw:0.###} MW, not {limit.FlowMw:0.###} of {limit.LimitMw:0.###}");
        if (terms is null || limit.ShadowPrice < 0 || Math.Abs(mw) < ratingMw + overloadMw - 2 * toleranceMw)
            Add(FaultKind.Price, limit.Branch, limit.Contingency, $"has a price of ${limit.ShadowPrice:0.####} on a limit that does not bind");

        foreach (var (branch, weight) in terms ?? [])
            pricePerFlow[branch] -= Math.Sign(mw) * limit.ShadowPrice * weight;
    }

    /// <summary>What a limit holds, as weights on the flows before any contingency: null after one that splits an island.</summary>
    private ((int Branch, double Weight)[]? Terms, double RatingMw) Monitored(BindingLimit limit, double[] flowMw)
    {
        if (limit.Branch >= branches.Length && interfaces[limit.Branch - branches.Length] is var path)
            return ([.. path.Branches.Zip(path.Weights)], RatingMw(path, flowMw));
        return limit.Contingency is { } contingency
            ? (islands.Circuit.Contingencies.After(limit.Branch, contingency), branches[limit.Branch].EmergencyMw)
            : ([(limit.Branch, 1)], branches[limit.Branch].NormalMw);
    }

    private static double Across(TransferInterface path, double[] flowMw) => path.Branches.Zip(path.Weights, (branch, weight) => weight * flowMw[branch]).Sum();

    private static double RatingMw(TransferInterface path, double[] flowMw) => Across(path, flowMw) < 0 ? path.BackwardMw : path.ForwardMw;

    private void Add(FaultKind kind, int branch, int? contingency, string what) =>
        findings.Add(kind, t, $"{problem.Grid.Describe(branch)} {what}{(contingency is { } lost ? $" after {problem.Grid.Contingencies[lost].Name}" : "")}");
}
