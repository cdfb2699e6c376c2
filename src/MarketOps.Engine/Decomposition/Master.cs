using System.Runtime.InteropServices;
using MarketOps.Engine.Solver;

namespace MarketOps.Engine.Decomposition;

/// <summary>
/// The linear program that mixes each block's plans to meet the coupling rows (Dantzig and Wolfe, 1960). A plan is a column of its
/// differences from the block's heaviest plan, so a block with one plan costs nothing. The program is written anew for each solve,
/// and the basis is kept on the rows and plans.
/// </summary>
internal sealed class Master(Block[] blocks, PeriodCoupling[] periods, Goods goods, CancellationToken cancellation)
{
    private const double Infinity = double.PositiveInfinity, Negligible = 1e-7;
    private const int MostIdleSolves = 3, PrimalSimplex = 4;

    private readonly List<double> costs = [], uppers = [];
    private readonly List<BasisStatus> statuses = [];
    private readonly SparseVectors entries = new();
    private readonly List<(Block Block, int FirstColumn, int Row)> mixed = [];
    private readonly int[] firstRow = new int[periods.Length + 1];

    /// <summary>How much of each good the last solution supplies.</summary>
    public double[] Supply { get; } = new double[goods.Count];

    /// <summary>Solves, with what is bought and sold at the edges of the boxes costed as they stand, and returns the cost.</summary>
    public double Solve()
    {
        CouplingRow[] rows = [.. periods.SelectMany(period => period.Rows)];
        for (var t = 0; t < periods.Length; t++)
            firstRow[t + 1] = firstRow[t] + periods[t].Rows.Count;
        costs.Clear();
        uppers.Clear();
        statuses.Clear();
        entries.Clear();
        var slacks = AddSlacks(rows);
        var (referenceCost, mixRows) = AddPlans(rows.Length);

        double[] targets = [.. rows.Select(row => row.Target - row.Activity(Supply))];
        using var highs = new Highs(cancellation);
        highs.SetOption("presolve", "off");
        highs.SetOption("simplex_strategy", PrimalSimplex);
        highs.AddRows(
            [.. targets, .. mixRows.Select(_ => -Infinity)],
            [.. rows.Select((row, i) => row.Kind == RowKind.Balance ? targets[i] : Infinity), .. mixRows.Select(_ => 1.0)],
            new SparseVectors());
        highs.AddColumns(CollectionsMarshal.AsSpan(costs), new double[costs.Count], CollectionsMarshal.AsSpan(uppers), entries);
        highs.SetBasis(new Basis([.. statuses], [.. rows.Select(row => row.Status), .. mixRows]));
        if (highs.Run() != SolveStatus.Optimal)
            throw new SolverFailedException("The master program has no solution.");

        var ((values, duals), basis) = (highs.GetSolution(), highs.GetBasis());
        foreach (var (i, row) in rows.Index())
            (row.Dual, row.Status, row.IdleSolves) = (duals[i], basis.Rows[i], basis.Rows[i] == BasisStatus.Basic ? row.IdleSolves + 1 : 0);
        foreach (var (i, slack) in slacks.Index())
            (slack.Mw, slack.Status) = (values[i], basis.Columns[i]);
        foreach (var (block, firstColumn, row) in mixed)
            ReadMix(block, values.AsSpan(firstColumn), basis.Columns.AsSpan(firstColumn), row < 0 ? null : basis.Rows[row]);
        return referenceCost + highs.Objective;
    }

    private List<Slack> AddSlacks(CouplingRow[] rows)
    {
        List<Slack> slacks = [];
        var indexOf = rows.Index().ToDictionary(row => row.Item, row => row.Index);
        foreach (var slack in periods.SelectMany(period => period.Slacks))
            Add(slack, slack.Rows);
        foreach (var row in rows)
        {
            Add(row.Bought, [(row, 1)]);
            Add(row.Sold, [(row, -1)]);
        }

        return slacks;

        void Add(Slack slack, List<(CouplingRow Row, double Coefficient)> places)
        {
            slacks.Add(slack);
            BeginColumn(slack.Cost, slack.MostMw, slack.Status);
            foreach (var (row, coefficient) in places)
                entries.Add(indexOf[row], coefficient);
        }
    }

    /// <summary>Puts each block's reference plan first and its supply in <see cref="Supply"/>, and makes columns of the others.</summary>
    private (double ReferenceCost, List<BasisStatus> MixRows) AddPlans(int rowCount)
    {
        var (referenceCost, mixRows, column) = (0.0, new List<BasisStatus>(), new double[rowCount]);
        Array.Clear(Supply);
        mixed.Clear();
        foreach (var block in BlocksAndParts())
        {
            var plans = block.Plans;
            var reference = plans.Count == 1 ? plans[0] : ChooseReference(plans);
            referenceCost += reference.Cost;
            Auction.AddTo(Supply, block, reference, 1);
            if (plans.Count == 1)
            {
                (reference.Weight, reference.IsBasic, reference.IdleSolves) = (1, true, 0);
                continue;
            }

            // With one other plan, a bound does the work of the row that holds the weights to one.
            var row = plans.Count > 2 ? rowCount + mixRows.Count : -1;
            mixed.Add((block, costs.Count, row));
            if (row >= 0)
                mixRows.Add(reference.IsBasic || !plans.Exists(plan => plan.IsBasic) ? BasisStatus.Basic : BasisStatus.Upper);
            foreach (var plan in CollectionsMarshal.AsSpan(plans)[1..])
            {
                var status = !plan.IsBasic ? BasisStatus.Lower : row >= 0 || reference.IsBasic ? BasisStatus.Basic : BasisStatus.Upper;
                BeginColumn(plan.Cost - reference.Cost, plan.IsBanned ? 0 : row >= 0 ? Infinity : 1, status);
                AddDifferences(block, plan, reference, column);
                if (row >= 0)
                    entries.Add(row, 1);
            }
        }

        return (referenceCost, mixRows);
    }

    private IEnumerable<Block> BlocksAndParts()
    {
        foreach (var block in blocks)
        {
            yield return block;
            for (var i = 0; i < block.Detached.Length; i++)
            {
                if (block.Detached[i] is { } part)
                    yield return part;
            }
        }
    }

    private static Plan ChooseReference(List<Plan> plans)
    {
        var heaviest = -1;
        for (var i = 0; i < plans.Count; i++)
            heaviest = !plans[i].IsBanned && (heaviest < 0 || plans[i].Weight > plans[heaviest].Weight) ? i : heaviest;
        var reference = plans[heaviest];
        (plans[0], plans[heaviest]) = (reference, plans[0]);
        plans.RemoveAll(plan => plan != reference && !plan.IsBasic && (plan.IsBanned || plan.IdleSolves > MostIdleSolves));
        return reference;
    }

    private void BeginColumn(double cost, double upper, BasisStatus status)
    {
        costs.Add(cost);
        uppers.Add(upper);
        statuses.Add(status);
        entries.Starts.Add(entries.Indices.Count);
    }

    /// <param name="column">All zeros, and left so.</param>
    private void AddDifferences(Block block, Plan plan, Plan reference, double[] column)
    {
        var (first, last) = (column.Length, 0);
        for (var i = 0; i < block.Goods.Length; i++)
        {
            var difference = plan.Amounts[i] - reference.Amounts[i];
            if (Math.Abs(difference) <= Negligible)
                continue;

            var (t, good) = Math.DivRem(block.Goods[i], goods.PerPeriod);
            var rows = CollectionsMarshal.AsSpan(periods[t].Rows);
            for (var row = 0; row < rows.Length; row++)
                column[firstRow[t] + row] += difference * rows[row].Factors[good];
            (first, last) = (Math.Min(first, firstRow[t]), Math.Max(last, firstRow[t + 1]));
        }

        for (var row = first; row < last; column[row++] = 0)
        {
            if (Math.Abs(column[row]) > Negligible)
                entries.Add(row, column[row]);
        }
    }

    private void ReadMix(Block block, ReadOnlySpan<double> weights, ReadOnlySpan<BasisStatus> columnStatuses, BasisStatus? rowStatus)
    {
        var (plans, reference) = (block.Plans, block.Plans[0]);
        (reference.Weight, reference.IsBasic) = (1, rowStatus is null ? plans[1].IsBanned || columnStatuses[0] != BasisStatus.Upper : rowStatus == BasisStatus.Basic);
        for (var i = 1; i < plans.Count; i++)
        {
            (plans[i].Weight, plans[i].IsBasic) = (weights[i - 1], columnStatuses[i - 1] == BasisStatus.Basic || (rowStatus is null && !reference.IsBasic));
            reference.Weight -= weights[i - 1];
            if (weights[i - 1] == 0)
                continue;
            Auction.AddTo(Supply, block, plans[i], weights[i - 1]);
            Auction.AddTo(Supply, block, reference, -weights[i - 1]);
        }

        foreach (var plan in plans)
            plan.IdleSolves = plan.IsBasic ? 0 : plan.IdleSolves + 1;
    }
}
