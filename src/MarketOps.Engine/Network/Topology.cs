using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;
using CSparse.Storage;

namespace MarketOps.Engine.Network;

/// <summary>A grid with some branches out: its islands and its factored susceptance matrix. Safe to share between threads.</summary>
internal sealed class Topology
{
    private static readonly TopologyCache<Topology> Cache = new((grid, branchesOut) => new Topology(grid, branchesOut));

    private readonly SparseLU factors;
    private readonly Lock solving = new();
    private readonly Lazy<ContingencyScreen> screen;

    private Topology(Grid grid, int[] branchesOut)
    {
        Grid = grid;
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
    public double[] Angles(double[] injectionMw)
    {
        foreach (var root in Forest.Roots)
            injectionMw[root] = 0;
        var angles = new double[injectionMw.Length];
        lock (solving) // CSparse keeps its work array in the factorisation.
            factors.Solve(injectionMw, angles);
        return angles;
    }

    /// <summary>The angles when one MW enters at a branch's from-bus and leaves at its to-bus.</summary>
    public double[] TransferAngles(int branch)
    {
        var injectionMw = new double[Grid.BusCount];
        AddTransfer(injectionMw, branch, 1);
        return Angles(injectionMw);
    }

    public void AddTransfer(double[] injectionMw, int branch, double mw)
    {
        injectionMw[Grid.Branches[branch].From] += mw;
        injectionMw[Grid.Branches[branch].To] -= mw;
    }

    public double Drop(double[] angles, int branch) => angles[Grid.Branches[branch].From] - angles[Grid.Branches[branch].To];

    // LU with pivoting, because a negative reactance makes the matrix indefinite.
    private SparseLU Factor()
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
            var ordering = Grid.BusCount > 3 ? ColumnOrdering.MinimumDegreeAtPlusA : ColumnOrdering.Natural;
            return SparseLU.Create(SparseMatrix.OfIndexed(entries), ordering, tol: 0.01);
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
