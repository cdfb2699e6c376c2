using System.Runtime.InteropServices;

namespace MarketOps.Engine.Solver;

/// <summary>A model that grows between solves. New columns and rows reach HiGHS in bulk, and each solve starts from the last.</summary>
internal sealed class LinearProgram : IDisposable
{
    private const double Negligible = 1e-9;

    private readonly List<double> costs = [], lowers = [], uppers = [], newRowLowers = [], newRowUppers = [], rowConstants = [];
    private readonly List<int> entryOfColumn = [];
    private SparseVectors newRows = new();
    private int sentColumns;
    private double fixedCost;
    private double[] values = [], duals = [];

    public LinearProgram(CancellationToken cancellation)
    {
        Highs = new Highs(cancellation);
        // Rows that bounds imply never get here, so presolve costs a linear program more than it saves.
        Highs.SetOption("presolve", "off");
    }

    public Highs Highs { get; }

    public double Objective { get; private set; }

    public Variable AddColumn(double lower, double upper, double cost = 0)
    {
        costs.Add(cost);
        lowers.Add(lower);
        uppers.Add(upper);
        entryOfColumn.Add(-1);
        return new Variable(costs.Count - 1, 0);
    }

    /// <summary>Adds to a variable's cost, before the first solve.</summary>
    public void AddCost(Variable variable, double cost)
    {
        if (variable.IsFixed)
            fixedCost += cost * variable.Constant;
        else
            costs[variable.Column] += cost;
    }

    /// <summary>Adds a row whose dual can be read, and returns its index.</summary>
    public int AddRow(Linear sum, double lower, double upper)
    {
        var (start, indices, coefficients) = (newRows.Indices.Count, newRows.Indices, newRows.Values);
        foreach (var (column, coefficient) in sum.Terms)
        {
            if (entryOfColumn[column] >= 0)
            {
                coefficients[entryOfColumn[column]] += coefficient;
                continue;
            }

            entryOfColumn[column] = indices.Count;
            indices.Add(column);
            coefficients.Add(coefficient);
        }

        for (var entry = start; entry < indices.Count; entry++)
            entryOfColumn[indices[entry]] = -1;
        newRows.Starts.Add(start);
        newRowLowers.Add(lower - sum.Constant);
        newRowUppers.Add(upper - sum.Constant);
        rowConstants.Add(sum.Constant);
        return rowConstants.Count - 1;
    }

    /// <summary>Holds a sum to a limit, before the first solve: with no row where the columns' bounds can do it.</summary>
    public void AtMost(Linear sum, double limit)
    {
        var highest = sum.Constant;
        foreach (var (column, coefficient) in sum.Terms)
            highest += coefficient * (coefficient > 0 ? uppers[column] : lowers[column]);
        if (highest <= limit + Negligible)
            return;
        if (sum.Terms is [(var only, > 0 and var scale)] && (limit - sum.Constant) / scale >= lowers[only])
            uppers[only] = (limit - sum.Constant) / scale;
        else
            AddRow(sum, double.NegativeInfinity, limit);
    }

    public (double Lower, double Upper) Bounds(Variable variable) => (lowers[variable.Column], uppers[variable.Column]);

    public void SetBounds(Variable variable, double lower, double upper)
    {
        (lowers[variable.Column], uppers[variable.Column]) = (lower, upper);
        if (variable.Column < sentColumns)
            Highs.SetColumnBounds([variable.Column], [lower], [upper]);
    }

    public void SetRowBounds(int row, double lower, double upper)
    {
        (lower, upper) = (lower - rowConstants[row], upper - rowConstants[row]);
        var unsent = row - (rowConstants.Count - newRowLowers.Count);
        if (unsent >= 0)
            (newRowLowers[unsent], newRowUppers[unsent]) = (lower, upper);
        else
            Highs.SetRowBounds([row], [lower], [upper]);
    }

    /// <summary>Hands HiGHS what was added since the last solve.</summary>
    public void Flush()
    {
        if (sentColumns == 0)
            Highs.SetFixedCost(fixedCost);
        if (sentColumns < costs.Count)
            Highs.AddColumns(From(costs, sentColumns), From(lowers, sentColumns), From(uppers, sentColumns));
        sentColumns = costs.Count;
        if (newRowLowers.Count == 0)
            return;
        Highs.AddRows(From(newRowLowers, 0), From(newRowUppers, 0), newRows);
        newRows = new SparseVectors();
        newRowLowers.Clear();
        newRowUppers.Clear();
    }

    /// <summary>Solves, and keeps the solution if there is one.</summary>
    public SolveStatus Solve()
    {
        Flush();
        var status = Highs.Run();
        if (status == SolveStatus.Optimal || (status == SolveStatus.Stopped && Highs.HasSolution))
            ((values, duals), Objective) = (Highs.GetSolution(), Highs.Objective);
        return status;
    }

    /// <summary>The value in the last solution; zero for a column that was added since.</summary>
    public double Value(Variable variable) =>
        variable.IsFixed ? variable.Constant : variable.Column < values.Length ? values[variable.Column] : 0;

    public double Value(Linear sum)
    {
        var value = sum.Constant;
        foreach (var (column, coefficient) in sum.Terms)
            value += coefficient * values[column];
        return value;
    }

    /// <summary>The dual in the last solution; zero for a row that was added since.</summary>
    public double Dual(int row) => row < duals.Length ? duals[row] : 0;

    public void Dispose() => Highs.Dispose();

    private static Span<double> From(List<double> list, int start) => CollectionsMarshal.AsSpan(list)[start..];
}
