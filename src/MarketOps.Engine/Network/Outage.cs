using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;

namespace MarketOps.Engine.Network;

/// <summary>
/// A contingency as transfers across its branches that cancel their flows, which gives outage distribution factors for any
/// number of branches (Güler, Gross and Liu, 2007).
/// </summary>
internal sealed class Outage
{
    // [i, j]: the transfer across lost branch i per MW that lost branch j carried.
    private readonly double[,] transferPerFlow;

    /// <param name="transferAngles">For each lost branch, the angles of one MW across it.</param>
    public Outage(Topology topology, string name, int[] branches, double[][] transferAngles)
    {
        Branches = branches;
        var count = branches.Length;
        var bypass = new double[count, count];
        for (var i = 0; i < count; i++)
        {
            for (var j = 0; j < count; j++)
                bypass[i, j] = (i == j ? 1 : 0) - topology.Susceptance[branches[i]] * topology.Drop(transferAngles[j], branches[i]);
        }

        transferPerFlow = new double[count, count];
        var factors = Decompose(bypass, name);
        for (var j = 0; j < count; j++)
        {
            var (unit, column) = (new double[count], new double[count]);
            unit[j] = 1;
            factors.Solve(unit, column);
            for (var i = 0; i < count; i++)
                transferPerFlow[i, j] = column[i];
        }
    }

    public int[] Branches { get; }

    /// <summary>The share of one lost branch's flow that moves to a watched branch.</summary>
    /// <param name="transferShares">The watched branch's share of a transfer across each lost branch.</param>
    public double Factor(int lost, ReadOnlySpan<double> transferShares)
    {
        var factor = 0.0;
        for (var i = 0; i < Branches.Length; i++)
            factor += transferShares[i] * transferPerFlow[i, lost];
        return factor;
    }

    /// <summary>Writes the change in the angles per MW that one lost branch carried.</summary>
    public void WriteAngles(int lost, double[][] transferAngles, double[] angles)
    {
        Array.Clear(angles);
        for (var i = 0; i < Branches.Length; i++)
        {
            var (transfer, scale) = (transferAngles[i], transferPerFlow[i, lost]);
            for (var bus = 0; bus < angles.Length; bus++)
                angles[bus] += scale * transfer[bus];
        }
    }

    private static SparseLU Decompose(double[,] bypass, string name)
    {
        try
        {
            return SparseLU.Create(SparseMatrix.OfArray(bypass), ColumnOrdering.Natural, tol: 1);
        }
        catch (Exception error) when (error is ArgumentNullException || error.GetType() == typeof(Exception)) // No entry, or no pivot.
        {
            throw new InvalidProblemException($"Contingency {name}: the reactances that remain cancel.");
        }
    }
}
