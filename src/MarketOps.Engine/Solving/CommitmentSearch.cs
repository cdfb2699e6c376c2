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
    private const int MostSearches = 20, MostNodesNearRelaxation = 100;

    /// <summary>Tangents follow the losses no closer than this, so more searches would prove no more.</summary>
    private const double SmallestGap = 1e-7;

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
        SearchNearRelaxation();
        for (var search = 0; search < MostSearches && !IsWithinGapOf(bound); search++)
        {
            var status = Search();
            if (status == SolveStatus.Infeasible && best is null)
                return null;
            if (status == SolveStatus.Infeasible || !Highs.HasSolution)
                break;
            if (model.IsRelaxation)
                bound = Math.Max(bound, Highs.MipBound);
            var searchBound = Highs.MipBound;
            var commitment = model.Commitment();
            var refined = model.Refine(Accuracy.Dispatch, mayPin: true);
            TryCommitment(commitment);
            if (IsWithinGapOf(searchBound) || (best is not null && status == SolveStatus.Stopped))
                break;
            if (!refined)
                break;
        }

        return Dispatch.Read(best ?? throw new SolverFailedException("The search ended with no schedule, and no proof that there is none."), bound);
    }

    private bool IsWithinGapOf(double lowest) => best is not null && bestCost - lowest <= Math.Max(options.Gap, SmallestGap) * Math.Abs(bestCost);

    // The relaxation leaves few units undecided. A search among those alone is quick, and often close enough to the bound to end the
    // run (after Berthold's RENS, 2014).
    private void SearchNearRelaxation()
    {
        var program = model.Program;
        Variable[] decided =
        [
            .. model.Units.Where(unit => Array.TrueForAll(unit.On, on => program.Value(on) is < 1e-6 or > 1 - 1e-6))
                .SelectMany(unit => unit.On).Where(on => !on.IsFixed),
        ];
        if (decided.Length == binaries.Length)
        {
            TryCommitment(model.Commitment());
        }
        else if (decided.Length > 0)
        {
            var bounds = Array.ConvertAll(decided, program.Bounds);
            foreach (var on in decided)
                program.SetBounds(on, Math.Round(program.Value(on)), Math.Round(program.Value(on)));
            var found = Search(Math.Min(options.NodeLimit ?? int.MaxValue, MostNodesNearRelaxation), int.MaxValue) != SolveStatus.Infeasible
                && Highs.HasSolution;
            foreach (var (on, (lower, upper)) in decided.Zip(bounds))
                program.SetBounds(on, lower, upper);
            if (found)
                TryCommitment(model.Commitment());
        }
    }

    // A node limit bounds the search for a better schedule, never the search for the first.
    private SolveStatus Search()
    {
        var status = Search(options.NodeLimit ?? int.MaxValue, int.MaxValue);
        return status == SolveStatus.Stopped && !Highs.HasSolution && best is null && SecondsLeft > 0 ? Search(int.MaxValue, 1) : status;
    }

    private SolveStatus Search(int mostNodes, int mostSchedules)
    {
        model.Program.Flush();
        Highs.ForgetSolution();
        if (best is not null)
        {
            var decided = model.Units.SelectMany(unit => unit.On).Zip(best.Units.SelectMany(unit => unit.On));
            Highs.SetMipStart(binaries, [.. decided.Where(pair => !pair.First.IsFixed).Select(pair => pair.Second.Constant)]);
        }

        Highs.SetOption("time_limit", Math.Max(SecondsLeft, 0));
        Highs.SetOption("mip_max_nodes", mostNodes);
        Highs.SetOption("mip_max_improving_sols", mostSchedules);
        return model.Program.Solve();
    }

    private void TryCommitment(bool[][] commitment)
    {
        var dispatch = new MarketModel(model.Prepared, commitment, cancellation);
        try
        {
            dispatch.LearnFrom(model, withLosses: false);
            if (!dispatch.Converge(Accuracy.Dispatch))
                return;
            model.LearnFrom(dispatch, withLosses: true);
            if (Dispatch.Cost(dispatch) < bestCost)
                (best, dispatch, bestCost) = (dispatch, best, Dispatch.Cost(dispatch));
        }
        finally
        {
            dispatch?.Dispose();
        }
    }
}
