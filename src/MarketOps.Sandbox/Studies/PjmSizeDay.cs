using MarketOps.Contracts;
using MarketOps.Engine;
using MarketOps.Sandbox.Matpower;
using MarketOps.Shared;

namespace MarketOps.Sandbox.Studies;

/// <summary>A congested summer weekday on a MATPOWER case, as input for the engine. On 10,000 buses it is of PJM's size.</summary>
internal sealed class PjmSizeDay
{
    private const int Traders = 500, VirtualSegments = 20_000, MostTrials = 8;

    /// <summary>The search's first steps in scale, and the part by which it may miss its target.</summary>
    private const double Step = 0.75, Tolerance = 0.1;

    /// <summary>The load that the units on in real time could serve, as a multiple of the peak's.</summary>
    private const double CommittedMargin = 1.1;

    /// <summary>The search counts in one hour with commitment relaxed, where about this many more constraints bind than in a schedule.</summary>
    private const int RelaxedBindsMore = 20;

    private static readonly Horizon Horizon = new(new DateOnly(2025, 7, 22), 1);

    private readonly SystemStudy _study;
    private readonly DateTimeOffset _peak;
    private readonly VirtualBids _virtuals;
    private readonly Trial _chosen;
    private readonly bool[] _committed;

    /// <param name="binding">About how many constraints are to bind at the peak.</param>
    public PjmSizeDay(string casePath, int binding = 40, int seed = 1)
    {
        var draws = new Draws(seed);
        DateTimeOffset[] hours = [.. Horizon.Days[0].Hours];
        _study = new SystemStudy(MatpowerSystem.WithCaseRatings(new MatpowerCase(casePath), Horizon, draws));
        _peak = hours.MaxBy(_study.ForecastLoadMw);
        PeakPeriod = Array.IndexOf(hours, _peak);
        _virtuals = new VirtualBids(_study, hours, Traders, VirtualSegments, draws);
        _chosen = Search(binding + RelaxedBindsMore);
        _committed = CommitForPeak();
        DayAhead = _study.Periods(_chosen.Grid, hours, TimeSpan.FromHours(1), (profile, hour) => profile.ForecastMw(hour)) with
        {
            Locations = _virtuals.Locations,
            Bids = _virtuals.Bids,
        };
    }

    /// <summary>24 hours with N-1, reserve, losses and virtual bids.</summary>
    public ClearingProblem DayAhead { get; }

    public int PeakPeriod { get; }

    /// <summary>What the ratings were multiplied by.</summary>
    public double RatingScale => _chosen.Scale;

    /// <summary>How many constraints bind in the peak hour, with its virtual bids and with commitment relaxed.</summary>
    public int BindingAtPeak => _chosen.Binding;

    public IReadOnlyList<RaisedLimit> Raised => _chosen.Raised;

    /// <summary>A five-minute dispatch on the day-ahead problem's grid, with a fixed commitment and the actual load and weather.</summary>
    /// <param name="interval">Counted from the start of the peak hour.</param>
    /// <param name="previous">The dispatch that units ramp from; null leaves them free.</param>
    public ClearingProblem Dispatch(int interval, ClearingResult? previous)
    {
        var problem = _study.Periods(_chosen.Grid, [_peak + (interval * MarketDay.Interval)], MarketDay.Interval, (profile, at) => profile.ActualMw(at));
        return problem with
        {
            Units =
            [
                .. problem.Units.Select((unit, index) => unit with
                {
                    Periods = [unit.Periods[0] with { Commitment = _committed[index] ? Commitment.On : Commitment.Off }],
                    Initial = new(_committed[index], unit.MinRunHours + unit.MinDownHours, previous?.Units[index].Mw[0]),
                }),
            ],
        };
    }

    /// <summary>Steps the scale until the target lies between two trials, then closes in. Lower ratings bind more often, but not strictly.</summary>
    private Trial Search(int target)
    {
        var hours = RatingRelief.TellingHours(_study, Horizon);
        var (secure, raised) = RatingRelief.Apply(_study, _study.System.Network, hours);
        var trials = new List<Trial> { Try(1, secure, raised) };
        var ratings = new Lazy<RatingScale>(() => new(secure, _study.RelaxedHour(trials[0].Grid, _peak)));
        while (trials.Count < MostTrials && Math.Abs(trials[^1].Binding - target) > Tolerance * target)
        {
            var (tight, loose) = (trials.FindLast(trial => trial.Binding > target), trials.FindLast(trial => trial.Binding < target));
            var scale = tight is null ? Step * loose!.Scale
                : loose is null ? tight.Scale / Step
                : double.Lerp(loose.Scale, tight.Scale, Math.Clamp((double)(target - loose.Binding) / (tight.Binding - loose.Binding), 0.2, 0.8));
            var (relieved, raisedAgain) = RatingRelief.Apply(_study, ratings.Value.By(scale), hours);
            trials.Add(Try(scale, relieved, [.. raised, .. raisedAgain]));
        }

        return trials.MinBy(trial => Math.Abs(trial.Binding - target))!;
    }

    private Trial Try(double scale, NetworkModel network, RaisedLimit[] raised)
    {
        var peak = _study.RelaxedHour(NetworkGrid.Of(network), _peak) with
        {
            Locations = _virtuals.Locations,
            Bids = [.. _virtuals.Bids.Where(bid => bid.Period == PeakPeriod).Select(bid => bid with { Period = 0 })],
        };
        var limits = Clearing.Solve(peak, new SolveOptions()).Periods[0].BindingLimits;
        return new(scale, peak.Grid, raised, limits.Count(limit => !RatingRelief.IsOverloaded(limit)));
    }

    /// <summary>The units that a secure dispatch uses at the peak, or would with a margin on the load.</summary>
    private bool[] CommitForPeak()
    {
        var peak = _study.RelaxedHour(_chosen.Grid, _peak);
        var stressed = peak with { LoadMw = [Array.ConvertAll(peak.LoadMw[0], mw => CommittedMargin * mw)] };
        ClearingResult[] dispatches = [Clearing.Solve(peak, new SolveOptions()), Clearing.Solve(stressed, new SolveOptions())];
        return [.. _study.System.Generators.Select((unit, index) => unit.SelfScheduled || dispatches.Any(dispatch => dispatch.Units[index].Mw[0] > 0.001))];
    }

    private sealed record Trial(double Scale, Grid Grid, RaisedLimit[] Raised, int Binding);
}
