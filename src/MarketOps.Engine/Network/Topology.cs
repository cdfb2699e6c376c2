using CSparse.Double;
using CSparse.Storage;

namespace MarketOps.Engine.Network;

/// <summary>A grid with some branches out: its islands and its factored susceptance matrix. Safe to share between threads.</summary>
internal sealed class Topology
{
    private static readonly TopologyCache<Topology> Cache = new((grid, branchesOut) => new Topology(grid, branchesOut));

    private readonly SharedFactors factors;
    private readonly BranchCache transfers;
    private readonly int[] fromBus, toBus;
    private readonly Lazy<ContingencyScreen> screen;

    private Topology(Grid grid, int[] branchesOut)
    {
        Grid = grid;
        (fromBus, toBus) = (Array.ConvertAll(grid.Branches, branch => branch.From), Array.ConvertAll(grid.Branches, branch => branch.To));
        transfers = new BranchCache(branch => TransferAngles(branch, new double[grid.BusCount], new double[grid.BusCount]));
        Susceptance = Array.ConvertAll(grid.Branches, branch => 1 / branch.Reactance);
        foreach (var branch in branchesOut)
            Susceptance[branch] = 0;
        Forest = new SpanningForest(grid, InService);
        factors = Factor();
        ShifterFlowMw = FlowsFromShifters();
        screen = new Lazy<ContingencyScreen>(() => new ContingencyScreen(this));
    }

    public Grid Grid { get; }

    public SpanningForest Forest { get; }

    /// <summary>Per unit, by branch; zero for one that is out.</summary>
    public double[] Susceptance { get; }

    /// <summary>The flows that phase shifters drive when no bus injects.</summary>
    public double[] ShifterFlowMw { get; }

    public ContingencyScreen Screen => screen.Value;

    public static Topology Of(Grid grid, int[] branchesOut) => Cache.Get(grid, branchesOut);

    public bool InService(int branch) => Susceptance[branch] != 0;

    /// <summary>Bus angles, times the base MVA, with each island's root taking up its mismatch. Overwrites the roots' injections.</summary>
    public double[] Angles(double[] injectionMw) => Angles(injectionMw, new double[injectionMw.Length]);

    /// <summary>The angles when one MW enters at a branch's from-bus and leaves at its to-bus. They are shared, and must not be changed.</summary>
    public double[] TransferAngles(int branch) => transfers.Get(branch);

    /// <summary>The same, into the caller's array.</summary>
    /// <param name="zeros">By bus; left as it was found.</param>
    public double[] TransferAngles(int branch, double[] zeros, double[] angles)
    {
        AddTransfer(zeros, branch, 1);
        Angles(zeros, angles);
        zeros[fromBus[branch]] = zeros[toBus[branch]] = 0;
        return angles;
    }

    public void AddTransfer(double[] injectionMw, int branch, double mw)
    {
        injectionMw[fromBus[branch]] += mw;
        injectionMw[toBus[branch]] -= mw;
    }

    public double Drop(double[] angles, int branch) => angles[fromBus[branch]] - angles[toBus[branch]];

    /// <summary>Adds to each branch a multiple of the size of its flow at these angles.</summary>
    public void AddFlowSizes(double[] angles, double scale, double[] sums)
    {
        var (from, to, susceptance) = (fromBus, toBus, Susceptance);
        for (var branch = 0; branch < sums.Length; branch++)
            sums[branch] += scale * Math.Abs(susceptance[branch] * (angles[from[branch]] - angles[to[branch]]));
    }

    private double[] Angles(double[] injectionMw, double[] angles)
    {
        foreach (var root in Forest.Roots)
            injectionMw[root] = 0;
        factors.Solve(injectionMw, angles);
        return angles;
    }

    // LU with pivoting, because a negative reactance makes the matrix indefinite.
    private SharedFactors Factor()
    {
        var entries = new CoordinateStorage<double>(Grid.BusCount, Grid.BusCount, Grid.BusCount + 4 * Susceptance.Length);
        foreach (var root in Forest.Roots)
            entries.At(root, root, 1);
        for (var branch = 0; branch < Susceptance.Length; branch++)
        {
            var (from, to, susceptance) = (Grid.Branches[branch].From, Grid.Branches[branch].To, Susceptance[branch]);
            Add(from, from, susceptance);
            Add(to, to, susceptance);
            Add(from, to, -susceptance);
            Add(to, from, -susceptance);
        }

        try
        {
            return new SharedFactors(SparseMatrix.OfIndexed(entries), pivotTolerance: 0.01);
        }
        catch (Exception error) when (error.GetType() == typeof(Exception)) // What CSparse throws when it finds no pivot.
        {
            var negative = Grid.Branches.Where(branch => branch.Reactance < 0).Select(branch => branch.Name).Take(5);
            throw new InvalidProblemException($"The network has no power flow: reactances cancel. See branches {string.Join(", ", negative)}.");
        }

        void Add(int row, int column, double value)
        {
            if (!Forest.IsRoot(row) && !Forest.IsRoot(column))
                entries.At(row, column, value);
        }
    }

    private double[] FlowsFromShifters()
    {
        var (flowMw, injectionMw) = (new double[Susceptance.Length], new double[Grid.BusCount]);
        for (var branch = 0; branch < flowMw.Length; branch++)
        {
            flowMw[branch] = -Susceptance[branch] * Grid.Branches[branch].ShiftRadians * Grid.BaseMva;
            AddTransfer(injectionMw, branch, -flowMw[branch]);
        }

        var angles = Angles(injectionMw);
        for (var branch = 0; branch < flowMw.Length; branch++)
            flowMw[branch] += Susceptance[branch] * Drop(angles, branch);
        return flowMw;
    }
}
