using MarketOps.Engine;

namespace MarketOps.Market.Runs;

/// <summary>The engine as a run uses it. Every answer has passed the checker, and every solve is recorded under the name of its stage.</summary>
internal interface ISolver
{
    /// <param name="start">Made from recorded results only, so that the run can be repeated.</param>
    /// <exception cref="ClearingException">There is no answer. Left uncaught, it makes the run fall back.</exception>
    ClearingResult Solve(string stage, ClearingProblem problem, WarmStart? start = null);

    /// <summary>Records that the run goes on without a stage, and alerts the operator.</summary>
    void FallBack(string reason, string action);

    /// <summary>Says which of the solves the run's MW and its prices come from, which only a replay needs to be told.</summary>
    void Post(Solved dispatch, Solved pricing)
    {
    }
}

internal static class Solvers
{
    /// <summary>For a stage that the run can do without: null if it has no answer.</summary>
    /// <param name="instead">What the run then does, as a sentence for the record.</param>
    public static ClearingResult? TrySolve(this ISolver solver, string stage, ClearingProblem problem, string instead, WarmStart? start = null)
    {
        try
        {
            return solver.Solve(stage, problem, start);
        }
        catch (ClearingException failure)
        {
            solver.FallBack(failure.Message, instead);
            return null;
        }
    }
}
