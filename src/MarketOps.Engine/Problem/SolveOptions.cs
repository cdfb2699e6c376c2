namespace MarketOps.Engine;

internal sealed record SolveOptions
{
    /// <summary>Stop once (objective - bound) / |objective| is proven to be this small.</summary>
    public double Gap { get; init; } = 0.001;

    /// <summary>Stop searching by the clock, with the best schedule so far. The answer may then differ from run to run.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>Stop searching after this many branch-and-bound nodes, or dives: a limit that gives the same answer every time.</summary>
    public int? NodeLimit { get; init; }

    /// <summary>Speeds up a dispatch that has nothing to commit. Where the optimum is not unique, it can decide which one is found.</summary>
    public WarmStart? WarmStart { get; init; }

    /// <summary>For cross-checks and benchmarks.</summary>
    public CommitmentMethod Method { get; init; }

    /// <summary>Called, on the solving thread, whenever the best schedule or the bound improves.</summary>
    public Action<SolveProgress>? Progress { get; init; }
}

internal enum CommitmentMethod
{
    /// <summary>Decomposition for all but small problems, then the compact MIP for whatever gap is left.</summary>
    Automatic,

    /// <summary>Decomposition, with the compact MIP only if that finds no schedule. The gap may be above the one asked for.</summary>
    Decomposition,

    Compact,
}

/// <param name="Objective">The cost of the best schedule; null while there is none.</param>
internal readonly record struct SolveProgress(double? Objective, double Bound);

/// <summary>How a similar run on the same grid ended: each bus's price, and the limits that bound.</summary>
internal sealed record WarmStart(double[] Lmp, BindingLimit[] Limits)
{
    public static WarmStart After(ClearingResult earlier)
    {
        var last = earlier.Periods[^1];
        return new([.. Enumerable.Range(0, last.EnergyPrice.Length).Select(last.Lmp)], last.BindingLimits);
    }
}
