using System.Diagnostics;
using MarketOps.Engine.Formulation;

namespace MarketOps.Engine.Solving;

/// <summary>
/// The best schedule and the best bound that any search has found. Every commitment is dispatched in full, and only that true cost
/// counts toward the gap.
/// </summary>
internal sealed class Incumbent(PreparedProblem prepared, SolveOptions options, CancellationToken cancellation) : IDisposable
{
    /// <summary>Tangents follow the losses no closer than this, so more searches would prove no more.</summary>
    private const double SmallestGap = 1e-7;

    private readonly long began = Stopwatch.GetTimestamp();

    public SolveOptions Options => options;

    public CancellationToken Cancellation => cancellation;

    public MarketModel? Model { get; private set; }

    public double Cost { get; private set; } = double.PositiveInfinity;

    public double Bound { get; private set; } = double.NegativeInfinity;

    public double SecondsLeft => (options.TimeLimit - Stopwatch.GetElapsedTime(began))?.TotalSeconds ?? double.PositiveInfinity;

    public bool IsOutOfTime => SecondsLeft <= 0;

    public bool IsWithinGap => IsWithinGapOf(Bound);

    public bool IsWithinGapOf(double bound) => Model is not null && Cost - bound <= Math.Max(options.Gap, SmallestGap) * Math.Abs(Cost);

    public void RaiseBound(double bound)
    {
        if (bound <= Bound || bound == double.PositiveInfinity)
            return;
        Bound = bound;
        Report();
    }

    /// <summary>Dispatches a commitment, and keeps it if it is the best.</summary>
    /// <param name="prepare">Gives the dispatch what is already known, before it is solved.</param>
    /// <param name="learn">Sees the solved dispatch.</param>
    public void Try(bool[][] commitment, Action<MarketModel> prepare, Action<MarketModel>? learn = null)
    {
        var dispatch = new MarketModel(prepared, commitment, cancellation);
        try
        {
            prepare(dispatch);
            if (!dispatch.Converge(Accuracy.Dispatch))
                return;
            learn?.Invoke(dispatch);
            if (Dispatch.Cost(dispatch) >= Cost)
                return;
            (Model, dispatch, Cost) = (dispatch, Model, Dispatch.Cost(dispatch));
            Report();
        }
        finally
        {
            dispatch?.Dispose();
        }
    }

    public void Dispose() => Model?.Dispose();

    private void Report() => options.Progress?.Invoke(new SolveProgress(Model is null ? null : Cost, Bound));
}
