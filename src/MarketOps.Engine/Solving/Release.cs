using MarketOps.Engine.Checking;
using MarketOps.Engine.Formulation;

namespace MarketOps.Engine.Solving;

/// <summary>Shares a result's ties and has it checked. One that the checker refuses is made again by ever plainer means.</summary>
internal static class Release
{
    /// <exception cref="SolverFailedException">The checker refused every attempt.</exception>
    public static ClearingResult Checked(PreparedProblem prepared, ClearingResult found, SolveOptions options, CancellationToken cancellation)
    {
        ProRata.Share(prepared, found);
        var faults = ResultChecker.Check(prepared.Problem, found);
        return faults.Count == 0
            ? found
            : Passing(prepared, Redispatched(prepared, found, cancellation))
                ?? Passing(prepared, CommitmentSearch.Solve(prepared, options with { Method = CommitmentMethod.Compact, WarmStart = null }, cancellation))
                ?? throw new SolverFailedException($"The checker refused the result. {string.Join(" ", faults.Take(5))}");
    }

    /// <summary>The same commitment, with no guess and no rows learnt elsewhere.</summary>
    private static ClearingResult? Redispatched(PreparedProblem prepared, ClearingResult found, CancellationToken cancellation)
    {
        using var model = new MarketModel(prepared, Array.ConvertAll(found.Units, unit => unit.On), cancellation);
        return model.Converge(Accuracy.Dispatch) ? Dispatch.Read(model, found.Bound) : null;
    }

    private static ClearingResult? Passing(PreparedProblem prepared, ClearingResult? result)
    {
        if (result is null)
            return null;
        ProRata.Share(prepared, result);
        return ResultChecker.Check(prepared.Problem, result).Count == 0 ? result : null;
    }
}
