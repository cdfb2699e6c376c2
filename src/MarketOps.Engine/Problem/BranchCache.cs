using System.Collections.Concurrent;

namespace MarketOps.Engine;

/// <summary>Keeps what was derived for a few branches, and starts afresh when full. Safe to share between threads.</summary>
internal sealed class BranchCache(Func<int, double[]> derive)
{
    private const int BranchesKept = 256;

    private readonly ConcurrentDictionary<int, double[]> kept = [];

    /// <summary>The array is shared, and must not be changed.</summary>
    public double[] Get(int branch)
    {
        if (kept.TryGetValue(branch, out var found))
            return found;
        if (kept.Count >= BranchesKept)
            kept.Clear();
        return kept.GetOrAdd(branch, derive);
    }
}
