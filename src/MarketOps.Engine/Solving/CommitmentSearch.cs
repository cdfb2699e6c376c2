using MarketOps.Engine.Formulation;

namespace MarketOps.Engine.Solving;

/// <summary>Chooses how to solve a problem from its size.</summary>
internal static class CommitmentSearch
{
    /// <summary>The best schedule found, or null when there is none.</summary>
    public static ClearingResult? Solve(PreparedProblem prepared, SolveOptions options, CancellationToken cancellation)
    {
        var decisions = prepared.Units.Where(unit => !unit.Unit.Relaxed)
            .Sum(unit => Enumerable.Range(0, unit.PeriodCount).Count(t => unit.CommitmentAt(t) == Commitment.Free));
        if (decisions == 0)
        {
            using var model = new MarketModel(prepared, null, cancellation);
            return model.Converge(Accuracy.Dispatch) ? Dispatch.Read(model, model.Bound) : null;
        }

        using var incumbent = new Incumbent(prepared, options, cancellation);
        var isDone = incumbent.Model is not null && (incumbent.IsWithinGap || incumbent.IsOutOfTime || options.Method == CommitmentMethod.Decomposition);
        return isDone || CompactSearch.Run(prepared, incumbent) ? Dispatch.Read(incumbent.Model!, incumbent.Bound) : null;
    }
}
