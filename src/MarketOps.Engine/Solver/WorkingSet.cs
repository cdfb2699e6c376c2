using System.Runtime.InteropServices;

namespace MarketOps.Engine.Solver;

/// <summary>
/// The part of a linear program that HiGHS holds. In a large dispatch nearly every column sits at a bound that its price predicts, so
/// such columns stay parked, with the rows that only they touch, until their reduced costs call them in (sifting: Bixby, Gregory,
/// Lustig, Marsten and Shanno, 1992). When none is called in, the solution and its duals are optimal for the whole.
/// </summary>
internal sealed class WorkingSet(Matrix matrix, Highs highs)
{
    private const double Tolerance = 1e-7;
    private const int Outside = -1, FewestCalledAtOnce = 200;

    // Each column's and row's place in HiGHS, and each row's sum at the guesses.
    private readonly List<int> columnPlaces = [], rowPlaces = [], entering = [];
    private readonly List<double> rowGuesses = [];

    public bool HasGuesses { get; set; }

    public void SetColumnBounds(int column, double lower, double upper)
    {
        ref var changed = ref matrix.ColumnAt(column);
        (changed.Lower, changed.Upper) = (lower, upper);
        if (column < columnPlaces.Count && columnPlaces[column] != Outside)
            highs.SetColumnBounds([columnPlaces[column]], [lower - changed.Guess], [upper - changed.Guess]);
    }

    /// <summary>For a row that has a column with no guess, which HiGHS therefore holds.</summary>
    public void SetRowBounds(int row, double lower, double upper)
    {
        (matrix.Rows[row].Lower, matrix.Rows[row].Upper) = (lower, upper);
        if (row < rowPlaces.Count)
            highs.SetRowBounds([rowPlaces[row]], [lower - rowGuesses[row]], [upper - rowGuesses[row]]);
    }

    /// <summary>Gives HiGHS the columns that are new or were called in, and every row that its columns touch.</summary>
    public void Send()
    {
        var columns = CollectionsMarshal.AsSpan(matrix.Columns);
        if (columnPlaces.Count == 0)
            highs.SetFixedCost(matrix.FixedCost + matrix.Columns.Sum(column => column.Cost * column.Guess));
        var (wereCalledIn, firstNewRow) = (entering.Count > 0, rowPlaces.Count);
        for (var column = columnPlaces.Count; column < columns.Length; column++)
        {
            columnPlaces.Add(Outside);
            if (!columns[column].IsParked)
                entering.Add(column);
        }

        var called = entering.Count;
        for (var row = firstNewRow; row < matrix.Rows.Count; row++)
            Meet(matrix.Rows[row]);

        // A column that is new is in no older row.
        var firstRow = wereCalledIn || entering.Count > called ? 0 : firstNewRow;
        SendColumns(firstRow);
        SendRows(firstRow);
    }

    /// <summary>The values and duals of the whole program. A row that HiGHS does not hold has no price.</summary>
    public (double[] Values, double[] Duals) Solution()
    {
        var (held, heldDuals) = highs.GetSolution();
        var (values, duals) = (new double[columnPlaces.Count], new double[rowPlaces.Count]);
        for (var column = 0; column < values.Length; column++)
            values[column] = matrix.ColumnAt(column).Guess + (columnPlaces[column] is not Outside and var place ? held[place] : 0);
        for (var row = 0; row < duals.Length; row++)
            duals[row] = rowPlaces[row] is not Outside and var place ? heldDuals[place] : 0;
        return (values, duals);
    }

    /// <summary>Calls in the parked columns that would gain the most by moving. False if none would gain.</summary>
    public bool CallIn(double[] duals)
    {
        if (!HasGuesses)
            return false;

        var earned = new double[columnPlaces.Count];
        for (var row = 0; row < duals.Length; row++)
        {
            var (columns, coefficients, dual) = (matrix.Rows[row].Columns, matrix.Rows[row].Coefficients, duals[row]);
            for (var i = 0; dual != 0 && i < columns.Length; i++)
                earned[columns[i]] += dual * coefficients[i];
        }

        List<(double Loss, int Column)> called = [];
        for (var index = 0; index < earned.Length; index++)
        {
            ref var column = ref matrix.ColumnAt(index);
            var gain = earned[index] - column.Cost;
            if (column.IsParked && Math.Abs(gain) > Tolerance && (gain > 0 ? column.Upper - column.Guess : column.Guess - column.Lower) > Tolerance)
                called.Add((-Math.Abs(gain), index));
        }

        called.Sort();
        foreach (var (_, column) in called.Take(Math.Max(FewestCalledAtOnce, highs.ColumnCount / 2)))
            Unpark(column);
        return called.Count > 0;
    }

    /// <summary>For a working set that is infeasible. False if nothing was parked.</summary>
    public bool CallInAll()
    {
        for (var column = 0; column < columnPlaces.Count; column++)
            Unpark(column);
        return entering.Count > 0;
    }

    private void Unpark(int column)
    {
        if (matrix.ColumnAt(column).IsParked)
            entering.Add(column);
        matrix.ColumnAt(column).IsParked = false;
    }

    /// <summary>Takes note of a new row. If the guesses break it and it has nothing else to give, its columns cannot stay parked.</summary>
    private void Meet(Row row)
    {
        var columns = CollectionsMarshal.AsSpan(matrix.Columns);
        var (sum, allGuessed) = (0.0, HasGuesses);
        for (var i = 0; HasGuesses && i < row.Columns.Length; i++)
            (sum, allGuessed) = (sum + row.Coefficients[i] * columns[row.Columns[i]].Guess, allGuessed && columns[row.Columns[i]].IsGuessed);
        rowPlaces.Add(Outside);
        rowGuesses.Add(sum);
        if (allGuessed && (sum < row.Lower - Tolerance || sum > row.Upper + Tolerance))
            Array.ForEach(row.Columns, Unpark);
    }

    private void SendColumns(int firstRow)
    {
        if (entering.Count == 0)
            return;

        var (first, count) = (highs.ColumnCount, entering.Count);
        var (costs, lowers, uppers) = (new double[count], new double[count], new double[count]);
        for (var i = 0; i < count; i++)
        {
            var column = matrix.Columns[entering[i]];
            (columnPlaces[entering[i]], costs[i], lowers[i], uppers[i]) = (first + i, column.Cost, column.Lower - column.Guess, column.Upper - column.Guess);
        }

        var places = CollectionsMarshal.AsSpan(columnPlaces);
        List<(int Column, int Row, double Value)> found = [];
        for (var index = firstRow; index < rowPlaces.Count; index++)
        {
            var (row, place) = (matrix.Rows[index], rowPlaces[index]);
            for (var i = 0; place != Outside && i < row.Columns.Length; i++)
            {
                if (places[row.Columns[i]] >= first)
                    found.Add((places[row.Columns[i]] - first, place, row.Coefficients[i]));
            }
        }

        highs.AddColumns(costs, lowers, uppers, SparseVectors.Gather(count, found));
        entering.Clear();
    }

    private void SendRows(int firstRow)
    {
        var (entries, lowers, uppers) = (new SparseVectors(), new List<double>(), new List<double>());
        var places = CollectionsMarshal.AsSpan(columnPlaces);
        var first = highs.RowCount;
        for (var index = firstRow; index < rowPlaces.Count; index++)
        {
            if (rowPlaces[index] != Outside)
                continue;

            var (row, start) = (matrix.Rows[index], entries.Indices.Count);
            for (var i = 0; i < row.Columns.Length; i++)
            {
                if (places[row.Columns[i]] != Outside)
                    entries.Add(places[row.Columns[i]], row.Coefficients[i]);
            }

            if (entries.Indices.Count == start && row.Columns.Length > 0)
                continue;
            rowPlaces[index] = first + lowers.Count;
            entries.Starts.Add(start);
            lowers.Add(row.Lower - rowGuesses[index]);
            uppers.Add(row.Upper - rowGuesses[index]);
        }

        if (lowers.Count > 0)
            highs.AddRows(CollectionsMarshal.AsSpan(lowers), CollectionsMarshal.AsSpan(uppers), entries);
    }
}
