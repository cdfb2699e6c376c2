using System.Diagnostics;
using MarketOps.Engine.Formulation;
using MarketOps.Engine.Solver;

namespace MarketOps.Engine.Solving;

/// <summary>
/// Chooses the commitment with the compact MIP. The linear relaxation finds the flow limits and loss tangents first, so that one
/// search usually suffices. Every commitment found is dispatched in full, and only that true cost counts toward the gap.
/// </summary>
internal sealed class CommitmentSearch : IDisposable
{
    private const int MostSearches = 20;

    private readonly long began = Stopwatch.GetTimestamp();
    private readonly SolveOptions options;
    private readonly CancellationToken cancellation;
    private readonly MarketModel model;
    private readonly int[] binaries;
    private MarketModel? best;
    private double bestCost = double.PositiveInfinity, bound;

    private CommitmentSearch(PreparedProblem prepared, SolveOptions options, CancellationToken cancellation)
    {
        (this.options, this.cancellation) = (options, cancellation);
        model = new MarketModel(prepared, null, cancellation);
        binaries = [.. model.Units.SelectMany(unit => unit.On).Where(on => !on.IsFixed).Select(on => on.Column)];
    }

    private Highs Highs => model.Program.Highs;

    private double SecondsLeft => (options.TimeLimit - Stopwatch.GetElapsedTime(began))?.TotalSeconds ?? double.PositiveInfinity;

    /// <summary>The best schedule found, or null when there is none.</summary>
    public static ClearingResult? Solve(PreparedProblem prepared, SolveOptions options, CancellationToken cancellation)
    {
        using var search = new CommitmentSearch(prepared, options, cancellation);
        return search.binaries.Length > 0 ? search.Run()
            : search.model.Converge(Accuracy.Dispatch) ? Dispatch.Read(search.model, search.model.Bound)
            : null;
    }

    public void Dispose()
    {
        model.Dispose();
        best?.Dispose();
    }

    private ClearingResult? Run()
    {
        if (!model.Converge(Accuracy.Commitment))
            return null;
        bound = model.Bound;
        foreach (var losses in model.Losses)
            losses.UnpinUnlessPriceIsNegative();
        Highs.SetInteger(binaries, true);
        Highs.SetOption("presolve", "on");
        Highs.SetOption("mip_rel_gap", options.Gap * 0.9);
        for (var search = 0; search < MostSearches; search++)
        {
            var status = Search();
            if (status == SolveStatus.Infeasible || !Highs.HasSolution)
                break;
            if (model.IsRelaxation)
                bound = Math.Max(bound, Highs.MipBound);
            var searchBound = Highs.MipBound;
            TryCommitment();
            if (best is not null && (status == SolveStatus.Stopped || bestCost - searchBound <= options.Gap * Math.Abs(bestCost)))
                break;
            if (!model.Refine(Accuracy.Dispatch, mayPin: true))
                break;
        }

        return best is null ? null : Dispatch.Read(best, bound);
    }

    private SolveStatus Search()
    {
        model.Program.Flush();
        Highs.ForgetSolution();
        Highs.SetOption("time_limit", Math.Max(SecondsLeft, 0));
        Highs.SetOption("mip_max_nodes", options.NodeLimit ?? int.MaxValue);
        return model.Program.Solve();
    }

    private void TryCommitment()
    {
        var dispatch = new MarketModel(model.Prepared, model.Commitment(), cancellation);
        dispatch.LearnFrom(model, withLosses: false);
        if (dispatch.Converge(Accuracy.Dispatch) && Dispatch.Cost(dispatch) < bestCost)
            (best, dispatch, bestCost) = (dispatch, best, Dispatch.Cost(dispatch));
        dispatch?.Dispose();
    }
}
