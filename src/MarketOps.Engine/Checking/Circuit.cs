using CSparse.Double;
using CSparse.Storage;

namespace MarketOps.Engine.Checking;

/// <summary>The checker's own power flow for a grid with some branches out. Safe to share between threads.</summary>
internal sealed class Circuit
{
    private static readonly TopologyCache<Circuit> Cache = new((grid, branchesOut) => new Circuit(grid, branchesOut));

    private readonly Grid grid;
    private readonly double[] susceptance;
    private readonly int[] fromBus, toBus;
    private readonly SharedFactors factors;

    private Circuit(Grid grid, int[] branchesOut)
    {
        this.grid = grid;
        (fromBus, toBus) = (Array.ConvertAll(grid.Branches, branch => branch.From), Array.ConvertAll(grid.Branches, branch => branch.To));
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
        factors = new SharedFactors(SparseMatrix.OfIndexed(matrix), pivotTolerance: 0.1);
        Contingencies = new ContingencyFlows(grid, this);
    }

    public ContingencyFlows Contingencies { get; }

    public int[] IslandOf { get; }

    public List<int> FirstBuses { get; } = [];

    /// <summary>By bus, counting branches that are out.</summary>
    public List<(int Bus, int Branch)>[] Neighbours { get; }

    public static Circuit Of(Grid grid, int[] branchesOut) => Cache.Get(grid, branchesOut);

    public double Susceptance(int branch) => susceptance[branch];

    /// <summary>The flows of injections that balance in each island. Overwrites the injections.</summary>
    public double[] Flows(double[] netMw)
    {
        var flowMw = new double[susceptance.Length];
        for (var i = 0; i < flowMw.Length; i++)
            Transfer(netMw, i, flowMw[i] = susceptance[i] * grid.Branches[i].ShiftRadians * grid.BaseMva);
        var angles = new double[netMw.Length];
        factors.Solve(netMw, angles);
        for (var i = 0; i < flowMw.Length; i++)
            flowMw[i] = susceptance[i] * Drop(angles, i) - flowMw[i];
        return flowMw;
    }

    /// <summary>By bus: the rise in a weighted sum of flows when one MW goes from that bus to its island's first.</summary>
    public double[] Sensitivities(double[] weightByBranch)
    {
        var (pull, perMw) = (new double[grid.BusCount], new double[grid.BusCount]);
        for (var i = 0; i < weightByBranch.Length; i++)
            Transfer(pull, i, weightByBranch[i] * susceptance[i]);
        factors.Solve(pull, perMw);
        return perMw;
    }

    /// <summary>Writes the angles when one MW enters at a branch's from-bus and leaves at its to-bus.</summary>
    /// <param name="zeros">By bus; left as it was found.</param>
    public void TransferAngles(int branch, double[] zeros, double[] angles)
    {
        Transfer(zeros, branch, 1);
        factors.Solve(zeros, angles);
        Transfer(zeros, branch, -1);
    }

    public double Drop(double[] angles, int branch) => angles[fromBus[branch]] - angles[toBus[branch]];

    /// <summary>Adds to each branch a multiple of the size of its flow at these angles.</summary>
    public void AddFlowSizes(double[] angles, double scale, double[] sums)
    {
        var (from, to, perAngle) = (fromBus, toBus, susceptance);
        for (var i = 0; i < sums.Length; i++)
            sums[i] += scale * Math.Abs(perAngle[i] * (angles[from[i]] - angles[to[i]]));
    }

    private void Transfer(double[] netMw, int branch, double mw)
    {
        netMw[fromBus[branch]] += mw;
        netMw[toBus[branch]] -= mw;
    }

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
