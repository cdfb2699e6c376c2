using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;
using CSparse.Storage;

namespace MarketOps.Engine.Checking;

/// <summary>A lost branch, and the share of its flow that each branch takes over.</summary>
internal sealed record LostBranch(int Branch, double[] Shares);

/// <summary>The checker's own power flow for a grid with some branches out. Safe to share between threads.</summary>
internal sealed class Circuit
{
    private const long MostSharesKept = 4_000_000;
    private const double NoOtherPath = 1e-8;

    private static readonly TopologyCache<Circuit> Cache = new((grid, branchesOut) => new Circuit(grid, branchesOut));

    private readonly Grid grid;
    private readonly double[] susceptance;
    private readonly SparseLU factors;
    private readonly Lock solving = new();
    private readonly LostBranch[]?[]? kept;

    private Circuit(Grid grid, int[] branchesOut)
    {
        this.grid = grid;
        susceptance = [.. grid.Branches.Select((branch, i) => branchesOut.Contains(i) ? 0 : 1 / branch.Reactance)];
        Neighbours = [.. Enumerable.Range(0, grid.BusCount).Select(_ => new List<(int, int)>())];
        var matrix = new CoordinateStorage<double>(grid.BusCount, grid.BusCount, grid.BusCount + 4 * susceptance.Length);
        foreach (var (i, branch) in grid.Branches.Index())
        {
            foreach (var (near, far) in (ReadOnlySpan<(int, int)>)[(branch.From, branch.To), (branch.To, branch.From)])
            {
                Neighbours[near].Add((far, i));
                matrix.At(near, near, susceptance[i]);
                matrix.At(near, far, -susceptance[i]);
            }
        }

        // A tie to ground at each island's first bus makes the matrix regular, and carries nothing while the island balances.
        IslandOf = FindIslands();
        foreach (var bus in FirstBuses)
            matrix.At(bus, bus, 100);
        factors = SparseLU.Create(SparseMatrix.OfIndexed(matrix), grid.BusCount > 3 ? ColumnOrdering.MinimumDegreeAtPlusA : ColumnOrdering.Natural, 0.1);
        if (grid.Contingencies.Sum(contingency => (long)contingency.Branches.Length) * susceptance.Length <= MostSharesKept)
            kept = Array.ConvertAll(grid.Contingencies, Lose);
    }

    public int[] IslandOf { get; }

    public List<int> FirstBuses { get; } = [];

    /// <summary>By bus, counting branches that are out.</summary>
    public List<(int Bus, int Branch)>[] Neighbours { get; }

    public static Circuit Of(Grid grid, int[] branchesOut) => Cache.Get(grid, branchesOut);

    /// <summary>The flows of injections that balance in each island.</summary>
    public double[] Flows(double[] netMw)
    {
        double[] shifterMw = [.. grid.Branches.Select((branch, i) => susceptance[i] * branch.ShiftRadians * grid.BaseMva)];
        var angles = Angles([.. netMw], shifterMw);
        return [.. shifterMw.Select((mw, i) => Flow(angles, i) - mw)];
    }

    /// <summary>By bus: the rise in a weighted sum of flows when one MW goes from that bus to its island's first.</summary>
    public double[] Sensitivities(double[] weightByBranch) =>
        Angles(new double[grid.BusCount], [.. weightByBranch.Select((weight, i) => weight * susceptance[i])]);

    /// <summary>Where a contingency sends the flows of its branches; null when it splits an island.</summary>
    public LostBranch[]? Losing(int contingency) => kept is null ? Lose(grid.Contingencies[contingency]) : kept[contingency];

    // Branches go one at a time. Each passes on its own flow, and what a transfer across any of the others would put on it.
    private LostBranch[]? Lose(Contingency contingency)
    {
        LostBranch[] lost = [.. contingency.Branches.Distinct().Where(i => susceptance[i] != 0).Select(i => new LostBranch(i, TransferFlows(i)))];
        foreach (var (branch, shares) in lost)
        {
            var elsewhere = 1 - shares[branch];
            if (Math.Abs(elsewhere) < NoOtherPath)
                return null;
            for (var i = 0; i < shares.Length; i++)
                shares[i] = i == branch ? -1 : shares[i] / elsewhere;
            foreach (var (_, others) in lost.Where(other => other.Branch != branch))
            {
                var passedOn = others[branch];
                for (var i = 0; i < shares.Length; i++)
                    others[i] += shares[i] * passedOn;
            }
        }

        return lost;
    }

    private double[] TransferFlows(int branch)
    {
        var mw = new double[susceptance.Length];
        mw[branch] = 1;
        var angles = Angles(new double[grid.BusCount], mw);
        for (var i = 0; i < mw.Length; i++)
            mw[i] = Flow(angles, i);
        return mw;
    }

    /// <param name="transferMw">By branch: more MW that enter at its from-bus and leave at its to-bus.</param>
    private double[] Angles(double[] netMw, double[] transferMw)
    {
        for (var i = 0; i < transferMw.Length; i++)
        {
            netMw[grid.Branches[i].From] += transferMw[i];
            netMw[grid.Branches[i].To] -= transferMw[i];
        }

        var angles = new double[netMw.Length];
        lock (solving)
            factors.Solve(netMw, angles);
        return angles;
    }

    private double Flow(double[] angles, int i) => susceptance[i] * (angles[grid.Branches[i].From] - angles[grid.Branches[i].To]);

    private int[] FindIslands()
    {
        int[] islandOf = [.. Enumerable.Repeat(-1, grid.BusCount)];
        foreach (var first in Enumerable.Range(0, grid.BusCount).Where(bus => islandOf[bus] < 0))
        {
            var waiting = new Stack<int>([first]);
            while (waiting.TryPop(out var bus))
            {
                if (islandOf[bus] >= 0)
                    continue;
                islandOf[bus] = FirstBuses.Count;
                foreach (var neighbour in Neighbours[bus].Where(neighbour => susceptance[neighbour.Branch] != 0))
                    waiting.Push(neighbour.Bus);
            }

            FirstBuses.Add(first);
        }

        return islandOf;
    }
}
