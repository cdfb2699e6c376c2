using System.Runtime.CompilerServices;

namespace MarketOps.Engine;

/// <summary>Keeps what was derived from a grid and a set of outages: the latest few sets, for as long as the grid lives.</summary>
internal sealed class TopologyCache<T>(Func<Grid, int[], T> derive)
{
    private const int SetsKept = 32;

    private readonly ConditionalWeakTable<Grid, List<(int[] BranchesOut, Lazy<T> Derived)>> byGrid = [];

    public T Get(Grid grid, int[] branchesOut)
    {
        int[] key = branchesOut.Length == 0 ? [] : [.. branchesOut.Distinct().Order()];
        var kept = byGrid.GetOrCreateValue(grid);
        Lazy<T> derived;
        lock (kept)
        {
            var found = kept.FindIndex(entry => entry.BranchesOut.AsSpan().SequenceEqual(key));
            derived = found >= 0 ? kept[found].Derived : new Lazy<T>(() => derive(grid, key));
            if (found >= 0 || kept.Count == SetsKept)
                kept.RemoveAt(Math.Max(found, 0));
            kept.Add((key, derived));
        }

        return derived.Value;
    }
}
