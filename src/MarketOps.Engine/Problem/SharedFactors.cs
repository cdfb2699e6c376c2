using System.Collections.Concurrent;
using CSparse;
using CSparse.Double.Factorization;
using CSparse.Storage;

namespace MarketOps.Engine;

/// <summary>
/// A sparse LU that threads can solve with at once. CSparse keeps its work array in the factorisation, so a thread that finds none
/// idle makes another, which gives the same bits.
/// </summary>
internal sealed class SharedFactors
{
    private readonly ConcurrentQueue<SparseLU> idle = [];
    private readonly Func<SparseLU> factor;

    public SharedFactors(CompressedColumnStorage<double> matrix, double pivotTolerance)
    {
        factor = () => SparseLU.Create(matrix, matrix.RowCount > 3 ? ColumnOrdering.MinimumDegreeAtPlusA : ColumnOrdering.Natural, pivotTolerance);
        idle.Enqueue(factor());
    }

    public void Solve(double[] input, double[] result)
    {
        var factors = idle.TryDequeue(out var free) ? free : factor();
        factors.Solve(input, result);
        idle.Enqueue(factors);
    }
}
