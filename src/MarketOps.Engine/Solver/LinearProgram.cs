namespace MarketOps.Engine.Solver;

/// <summary>A model that grows between solves. New columns and rows reach HiGHS in bulk, and each solve starts from the last.</summary>
internal sealed class LinearProgram : IDisposable
{
    private const double Negligible = 1e-9;

    private readonly Matrix matrix = new();
    private readonly WorkingSet working;
    private readonly List<double> rowConstants = [];
    private readonly List<int> entryOfColumn = [];
    private double[] values = [], duals = [];

    public LinearProgram(CancellationToken cancellation)
    {
        Highs = new Highs(cancellation);
        working = new WorkingSet(matrix, Highs);

        // Rows that bounds imply never get here, so presolve costs a linear program more than it saves.
        Highs.SetOption("presolve", "off");
    }

    /// <summary>Its columns and rows have this program's numbers, unless some were guessed.</summary>
    public Highs Highs { get; }

    public double Objective { get; private set; }

    public Variable AddColumn(double lower, double upper, double cost = 0)
    {
        matrix.Columns.Add(new Column { Lower = lower, Upper = upper, Cost = cost });
        entryOfColumn.Add(-1);
        return new Variable(matrix.Columns.Count - 1, 0);
    }

    /// <summary>Adds to a variable's cost, before the first solve.</summary>
    public void AddCost(Variable variable, double cost)
    {
        if (variable.IsFixed)
            matrix.FixedCost += cost * variable.Constant;
        else
            matrix.ColumnAt(variable.Column).Cost += cost;
    }

    /// <summary>Says where a column will probably end, before the first solve. The optimum does not depend on it.</summary>
    /// <param name="park">Whether it is left out of the solver, at that value, until its reduced cost calls it in.</param>
    public void Guess(int column, double value, bool park)
    {
        ref var guessed = ref matrix.ColumnAt(column);
        (guessed.Guess, guessed.IsGuessed, guessed.IsParked) = (Math.Clamp(value, guessed.Lower, guessed.Upper), true, park);
        working.HasGuesses = true;
    }

    /// <summary>Adds a row whose dual can be read, and returns its index.</summary>
    public int AddRow(Linear sum, double lower, double upper)
    {
        var (indices, coefficients, count) = (new int[sum.Terms.Count], new double[sum.Terms.Count], 0);
        foreach (var (column, coefficient) in sum.Terms)
        {
            if (entryOfColumn[column] < 0)
                indices[entryOfColumn[column] = count++] = column;
            coefficients[entryOfColumn[column]] += coefficient;
        }

        Array.Resize(ref indices, count);
        Array.Resize(ref coefficients, count);
        foreach (var column in indices)
            entryOfColumn[column] = -1;
        matrix.Rows.Add(new Row(indices, coefficients) { Lower = lower - sum.Constant, Upper = upper - sum.Constant });
        rowConstants.Add(sum.Constant);
        return rowConstants.Count - 1;
    }

    /// <summary>Holds a sum to a limit, before the first solve: with no row where the columns' bounds can do it.</summary>
    public void AtMost(Linear sum, double limit)
    {
        var highest = sum.Constant;
        foreach (var (column, coefficient) in sum.Terms)
            highest += coefficient * (coefficient > 0 ? matrix.ColumnAt(column).Upper : matrix.ColumnAt(column).Lower);
        if (highest <= limit + Negligible)
            return;
        if (sum.Terms is [(var only, > 0 and var scale)] && (limit - sum.Constant) / scale >= matrix.ColumnAt(only).Lower)
            matrix.ColumnAt(only).Upper = (limit - sum.Constant) / scale;
        else
            AddRow(sum, double.NegativeInfinity, limit);
    }

    public (double Lower, double Upper) Bounds(Variable variable) => (matrix.ColumnAt(variable.Column).Lower, matrix.ColumnAt(variable.Column).Upper);

    /// <summary>Each column's cost.</summary>
    public double[] Costs() => [.. matrix.Columns.Select(column => column.Cost)];

    public double Cost(int column) => matrix.ColumnAt(column).Cost;

    public void SetBounds(Variable variable, double lower, double upper) => working.SetColumnBounds(variable.Column, lower, upper);

    public void SetRowBounds(int row, double lower, double upper) => working.SetRowBounds(row, lower - rowConstants[row], upper - rowConstants[row]);

    /// <summary>Hands HiGHS what was added since the last solve.</summary>
    public void Flush() => working.Send();

    /// <summary>Solves, and keeps the solution if there is one.</summary>
    public SolveStatus Solve()
    {
        while (true)
        {
            working.Send();
            var status = Highs.Run();
            if (status == SolveStatus.Optimal || (status == SolveStatus.Stopped && Highs.HasSolution))
                ((values, duals), Objective) = (working.Solution(), Highs.Objective);
            if (!(status == SolveStatus.Optimal ? working.CallIn(duals) : status == SolveStatus.Infeasible && working.CallInAll()))
                return status;
        }
    }

    /// <summary>The value in the last solution; its guess, or zero, for a column that was added since.</summary>
    public double Value(Variable variable) =>
        variable.IsFixed ? variable.Constant : variable.Column < values.Length ? values[variable.Column] : matrix.ColumnAt(variable.Column).Guess;

    public double Value(Linear sum)
    {
        var value = sum.Constant;
        foreach (var (column, coefficient) in sum.Terms)
            value += coefficient * Value(new Variable(column, 0));
        return value;
    }

    /// <summary>The dual in the last solution; zero for a row that was added since.</summary>
    public double Dual(int row) => row < duals.Length ? duals[row] : 0;

    public void Dispose() => Highs.Dispose();
}
