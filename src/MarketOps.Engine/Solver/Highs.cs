using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static MarketOps.Engine.Solver.HighsApi;

namespace MarketOps.Engine.Solver;

internal enum SolveStatus
{
    Optimal,
    Infeasible,

    /// <summary>A time, node or solution limit struck. There may be no solution.</summary>
    Stopped,
}

/// <summary>Where a column or row stands, by HiGHS's numbers.</summary>
internal enum BasisStatus
{
    Lower,
    Basic,
    Upper,
    Zero,
}

internal sealed record Basis(BasisStatus[] Columns, BasisStatus[] Rows);

/// <summary>
/// One silent, single-threaded HiGHS instance that minimises. Separate instances may run on separate threads at once.
/// Sets of indices must rise.
/// </summary>
internal sealed unsafe class Highs : IDisposable
{
    private const int SimplexInterrupt = 1, InteriorPointInterrupt = 2, MipInterrupt = 6, FeasibleSolution = 2;

    private readonly CancellationToken cancellation;
    private GCHandle boxedCancellation;
    private nint instance = Highs_create();

    public Highs(CancellationToken cancellation = default)
    {
        this.cancellation = cancellation;
        SetOption("output_flag", false);
        SetOption("threads", 1);
        if (!cancellation.CanBeCanceled)
            return;
        boxedCancellation = GCHandle.Alloc(cancellation);
        Check(Highs_setCallback(Handle, &Interrupt, GCHandle.ToIntPtr(boxedCancellation)));
        foreach (var kind in (ReadOnlySpan<int>)[SimplexInterrupt, InteriorPointInterrupt, MipInterrupt])
            Check(Highs_startCallback(Handle, kind));
    }

    public int ColumnCount => Highs_getNumCol(Handle);

    public int RowCount => Highs_getNumRow(Handle);

    public double Objective => Highs_getObjectiveValue(Handle);

    public double MipBound
    {
        get
        {
            Check(Highs_getDoubleInfoValue(Handle, "mip_dual_bound", out var bound));
            return bound;
        }
    }

    public bool HasSolution => Highs_getIntInfoValue(Handle, "primal_solution_status", out var status) == 0 && status == FeasibleSolution;

    private nint Handle => instance != 0 ? instance : throw new ObjectDisposedException(nameof(Highs));

    public void SetOption(string name, bool value) => Check(Highs_setBoolOptionValue(Handle, name, value ? 1 : 0), name);

    public void SetOption(string name, int value) => Check(Highs_setIntOptionValue(Handle, name, value), name);

    public void SetOption(string name, double value) => Check(Highs_setDoubleOptionValue(Handle, name, value), name);

    public void SetOption(string name, string value) => Check(Highs_setStringOptionValue(Handle, name, value), name);

    public void AddColumns(ReadOnlySpan<double> cost, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, SparseVectors? entries = null)
    {
        entries ??= new SparseVectors();
        Check(Highs_addCols(
            Handle, cost.Length, cost, lower, upper, entries.Values.Count, Span(entries.Starts), Span(entries.Indices), Span(entries.Values)));
    }

    public void AddRows(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, SparseVectors entries) =>
        Check(Highs_addRows(
            Handle, lower.Length, lower, upper, entries.Values.Count, Span(entries.Starts), Span(entries.Indices), Span(entries.Values)));

    public void SetColumnBounds(ReadOnlySpan<int> columns, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper) =>
        Check(Highs_changeColsBoundsBySet(Handle, columns.Length, columns, lower, upper));

    public void SetRowBounds(ReadOnlySpan<int> rows, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper) =>
        Check(Highs_changeRowsBoundsBySet(Handle, rows.Length, rows, lower, upper));

    public void SetCosts(ReadOnlySpan<int> columns, ReadOnlySpan<double> cost) =>
        Check(Highs_changeColsCostBySet(Handle, columns.Length, columns, cost));

    public void SetFixedCost(double cost) => Check(Highs_changeObjectiveOffset(Handle, cost));

    public void SetInteger(ReadOnlySpan<int> columns, bool integer)
    {
        var kinds = new int[columns.Length];
        Array.Fill(kinds, integer ? 1 : 0);
        Check(Highs_changeColsIntegralityBySet(Handle, columns.Length, columns, kinds));
    }

    /// <summary>Offers the next search a start. HiGHS completes the columns that are not named.</summary>
    public void SetMipStart(ReadOnlySpan<int> columns, ReadOnlySpan<double> values) =>
        Check(Highs_setSparseSolution(Handle, columns.Length, columns, values));

    public Basis GetBasis()
    {
        var basis = new Basis(new BasisStatus[ColumnCount], new BasisStatus[RowCount]);
        Check(Highs_getBasis(Handle, basis.Columns, basis.Rows));
        return basis;
    }

    public void SetBasis(Basis basis)
    {
        if (basis.Columns.Length != ColumnCount || basis.Rows.Length != RowCount)
            throw new ArgumentException("The basis is of a model of another size.", nameof(basis));
        Check(Highs_setBasis(Handle, basis.Columns, basis.Rows));
    }

    /// <summary>Forgets the basis and the solution, and keeps the model.</summary>
    public void ForgetSolution() => Check(Highs_clearSolver(Handle));

    /// <summary>The columns' values, and the objective's rise per unit rise in each row's bound.</summary>
    public (double[] Values, double[] Duals) GetSolution()
    {
        var (values, duals) = (new double[ColumnCount], new double[RowCount]);
        Check(Highs_getSolution(Handle, values, default, default, duals));
        return (values, duals);
    }

    /// <summary>Solves from the last basis, and once more from nothing if that ends in numerical trouble.</summary>
    public SolveStatus Run()
    {
        if (TryRun() is { } status)
            return status;
        ForgetSolution();
        return TryRun() ?? throw new SolverFailedException($"HiGHS ended with model status {Highs_getModelStatus(Handle)}.");
    }

    public void Dispose()
    {
        if (instance != 0)
            Highs_destroy(instance);
        instance = 0;
        if (boxedCancellation.IsAllocated)
            boxedCancellation.Free();
    }

    private SolveStatus? TryRun()
    {
        cancellation.ThrowIfCancellationRequested();
        var failed = Highs_run(Handle) < 0;
        cancellation.ThrowIfCancellationRequested();
        return failed ? null : Highs_getModelStatus(Handle) switch
        {
            7 => SolveStatus.Optimal,
            8 or 9 => SolveStatus.Infeasible, // 9 is "unbounded or infeasible", and no model here is unbounded.
            13 or 14 or 16 => SolveStatus.Stopped,
            _ => null,
        };
    }

    // The first field of HiGHS's input structure is its interrupt flag.
    [UnmanagedCallersOnly]
    private static void Interrupt(int kind, nint message, nint output, int* input, nint state)
    {
        if (input != null && GCHandle.FromIntPtr(state).Target is CancellationToken { IsCancellationRequested: true })
            *input = 1;
    }

    private static Span<T> Span<T>(List<T> list) => CollectionsMarshal.AsSpan(list);

    private static void Check(int status, [CallerMemberName] string what = "")
    {
        if (status < 0)
            throw new SolverFailedException($"HiGHS refused {what}.");
    }
}
