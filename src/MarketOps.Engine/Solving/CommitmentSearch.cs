using MarketOps.Engine.Decomposition;
using MarketOps.Engine.Formulation;

namespace MarketOps.Engine.Solving;

/// <summary>Chooses how to solve a problem from its size.</summary>
internal static class CommitmentSearch
{
    /// <summary>With fewer decisions than this, the compact MIP is quick, and its gap is smaller.</summary>
    private const int FewestDecisionsToDecompose = 800;

    /// <summary>The best schedule found, or null when there is none.</summary>
    public static ClearingResult? Solve(PreparedProblem prepared, SolveOptions options, CancellationToken cancellation)
    {
        var decisions = prepared.Units.Where(unit => !unit.Unit.Relaxed)
            .Sum(unit => Enumerable.Range(0, unit.PeriodCount).Count(t => unit.CommitmentAt(t) == Commitment.Free));
        if (decisions == 0 || prepared.Problem.Commitment is not null)
        {
            using var model = new MarketModel(prepared, prepared.Problem.Commitment, cancellation);
            if (options.WarmStart is { } start && start.Lmp.Length == prepared.Problem.Grid.BusCount)
                new WarmGuess(prepared, start).Apply(model);
            return model.Converge(Accuracy.Dispatch) ? Dispatch.Read(model, model.Bound) : null;
        }

        // To prove that a large problem has no schedule takes a solver minutes.
        if (decisions >= FewestDecisionsToDecompose && CapacityScreen.Shortfall(prepared) is { } shortfall)
            throw new InfeasibleProblemException(shortfall);

        using var incumbent = new Incumbent(prepared, options, cancellation);
        if (options.Method == CommitmentMethod.Decomposition || (options.Method == CommitmentMethod.Automatic && decisions >= FewestDecisionsToDecompose))
            Decompose(prepared, incumbent);

        // The compact MIP's first node alone can take longer than all the dives, so a run that is limited by work ends with them.
        var isDone = incumbent.Model is not null
            && (incumbent.IsWithinGap || incumbent.IsOutOfTime || options.NodeLimit is not null || options.Method == CommitmentMethod.Decomposition);
        return isDone || CompactSearch.Run(prepared, incumbent) ? Dispatch.Read(incumbent.Model!, incumbent.Bound) : null;
    }

    private static void Decompose(PreparedProblem prepared, Incumbent incumbent)
    {
        try
        {
            DecomposedSearch.Run(prepared, incumbent);
        }
        catch (SolverFailedException)
        {
            // What it found and proved so far stands, and the compact MIP goes on from there.
        }
    }
}
