using MarketOps.Engine;

namespace MarketOps.Market.Platform;

/// <summary>How runs reach the engine. Tests of failure put their own function in its place.</summary>
/// <param name="TimeAllowed">In place of each run's own time, and on a simulated clock too.</param>
internal sealed record EngineLink(Func<ClearingProblem, SolveOptions, CancellationToken, ClearingResult> Solve, TimeSpan? TimeAllowed = null)
{
    public static EngineLink Direct { get; } = new(Clearing.Solve);
}
