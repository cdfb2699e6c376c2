using MarketOps.Engine.Formulation;
using MarketOps.Engine.Solving;

namespace MarketOps.Engine;

/// <summary>The engine's entry point. Calls on separate threads do not disturb each other.</summary>
internal static class Clearing
{
    /// <summary>Changes whenever the same problem could give another result.</summary>
    public const string Version = "1.0";

    /// <summary>Commits, dispatches and prices.</summary>
    /// <exception cref="ClearingException">The problem is invalid or infeasible, or the solver failed.</exception>
    /// <exception cref="OperationCanceledException">The run was cancelled.</exception>
    public static ClearingResult Solve(ClearingProblem problem, SolveOptions options, CancellationToken cancellation = default) =>
        CommitmentSearch.Solve(new PreparedProblem(problem), options, cancellation)
        ?? throw new InfeasibleProblemException("No schedule meets the hard limits.");
}
