namespace MarketOps.Engine;

internal sealed record SolveOptions
{
    /// <summary>Stop once (objective - bound) / |objective| is proven to be this small.</summary>
    public double Gap { get; init; } = 0.001;

    /// <summary>Stop searching by the clock, with the best schedule so far. The answer may then differ from run to run.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>Stop searching after this many branch-and-bound nodes: a limit that gives the same answer every time.</summary>
    public int? NodeLimit { get; init; }
}
