using System.Runtime.InteropServices;

namespace MarketOps.Engine.Solver;

internal struct Column
{
    public double Lower, Upper, Cost;

    /// <summary>HiGHS sees the column's distance from this, so a column that it does not see stands here.</summary>
    public double Guess;

    public bool IsGuessed, IsParked;
}

internal sealed class Row(int[] columns, double[] coefficients)
{
    public int[] Columns { get; } = columns;

    public double[] Coefficients { get; } = coefficients;

    public double Lower { get; set; }

    public double Upper { get; set; }
}

/// <summary>A whole linear program.</summary>
internal sealed class Matrix
{
    public List<Column> Columns { get; } = [];

    public List<Row> Rows { get; } = [];

    public double FixedCost { get; set; }

    public ref Column ColumnAt(int column) => ref CollectionsMarshal.AsSpan(Columns)[column];
}
