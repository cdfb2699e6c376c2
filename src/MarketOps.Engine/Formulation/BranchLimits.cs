using MarketOps.Engine.Network;
using MarketOps.Engine.Solver;

namespace MarketOps.Engine.Formulation;

/// <summary>
/// One period's flow limits, each added only once a solution breaks it, the worst first (Xavier, Qiu, Wang and Thimmapuram, 2019).
/// All of a branch's rows share one slack, so only its worst overload pays.
/// </summary>
/// <param name="overloadCost">Dollars per MW for the whole period; infinity makes the limits hard.</param>
internal sealed class BranchLimits(LinearProgram program, PeriodNetwork network, Injections injections, double overloadCost)
{
    private const double ToleranceMw = 1e-5;
    private const int FewestAddedAtOnce = 15;

    private readonly OrderedDictionary<FlowLimit, int> rows = [];
    private readonly Dictionary<int, Variable> slacks = [];

    public IEnumerable<FlowLimit> Known => rows.Keys;

    /// <summary>Adds the worst of the limits that these flows break. True if there were any.</summary>
    public bool AddBroken(double[] flowMw)
    {
        var broken = network.Overloads(flowMw, branch => OverloadMw(branch) + ToleranceMw);
        broken.RemoveAll(overload => rows.ContainsKey(overload.Limit));
        foreach (var overload in broken.OrderByDescending(overload => overload.ExcessMw).Take(Math.Max(FewestAddedAtOnce, rows.Count / 2)))
            Add(overload.Limit);
        return broken.Count > 0;
    }

    public void Add(FlowLimit limit)
    {
        if (rows.ContainsKey(limit))
            return;
        if (double.IsFinite(overloadCost) && !slacks.ContainsKey(limit.Branch))
            slacks[limit.Branch] = program.AddColumn(0, double.PositiveInfinity, overloadCost);
        var flow = injections.Sum(network.Row(limit)).Add(slacks.GetValueOrDefault(limit.Branch, Variable.Zero), -1);
        rows[limit] = program.AddRow(flow, double.NegativeInfinity, network.RatingMw(limit));
    }

    /// <summary>The limits that have a shadow price, in $/MWh. An overloaded branch always has one.</summary>
    public List<(FlowLimit Limit, double ShadowPrice)> Priced(double hours) =>
        [.. rows.Select(row => (row.Key, Price: -program.Dual(row.Value) / hours)).Where(priced => priced.Price > 1e-9)];

    private double OverloadMw(int branch) => slacks.TryGetValue(branch, out var slack) ? program.Value(slack) : 0;
}
