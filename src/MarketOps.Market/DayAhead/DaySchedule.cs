using MarketOps.Engine;
using MarketOps.Market.Calendar;
using MarketOps.Market.Offers;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.DayAhead;

/// <summary>What the day-ahead market and RAC share: a whole day's units, from the state that today will leave at midnight.</summary>
internal sealed record DaySchedule(Outlook Outlook, DateTimeOffset CalledAt, Dictionary<string, decimal> LastAwardMw)
{
    public OperatingDay Day => Outlook.Day;

    public Pumps Pumps { get; } = new(Outlook);

    public static async Task<DaySchedule> ReadAsync(OperatingDay day, RunKind run, History history)
    {
        // Units are called when they learn of the result, and only then can begin to start.
        var deadlines = await Deadlines.ReadAsync(day.Date, history);
        var (dueAt, calledAt) = run == RunKind.DayAhead ? (deadlines.DayAheadClose, deadlines.DayAheadPosting) : (deadlines.RebidClose, deadlines.RebidClose);
        var outlook = await Outlook.ReadAsync(day.Date, dueAt, day.End, history);
        var owners = outlook.Resources.Select(resource => resource.Resource.Owner).Distinct();
        var today = await history.ReadAsync(owners.Select(owner => DayAheadAwarded.Stream(day.Date.AddDays(-1), owner)));
        var generation = today.SelectMany(owner => owner.Event?.Awards ?? []).Where(award => award.Kind == AwardKind.Generation);
        return new(outlook, calledAt, generation.ToDictionary(award => award.Resource!, award => award.Mw[^1]));
    }

    /// <param name="energyWeight">The share of the offered energy prices that the run counts.</param>
    public ClearingProblem Problem(double[][] loadMw, double energyWeight)
    {
        var problem = Outlook.Problem(Day.Start, OperatingDay.Hour, loadMw, Outlook.Resources.Select(resource => Unit(resource, energyWeight)));
        return Reserve.Scheduling.RequireIn(Pumps.AddTo(problem), Day.Rules, hour => Outlook.Forecast.TotalMw(hour) * Day.Rules.SchedulingReservePercent / 100);
    }

    /// <summary>The hours that a result has on and that were not committed before.</summary>
    public IEnumerable<PendingEvent> AddedCommitments(RunKind run, ClearingResult result) => Commitments.Record(
        Day.Date,
        run,
        Day.Start,
        Outlook.Resources.SelectMany((resource, i) =>
            Commitments.OfHours(resource.Resource, run, Day, hour => result.Units[i].On[hour] && !resource.IsCommitted(Day.HourStart(hour)))));

    private Unit Unit(ResourceOutlook resource, double energyWeight)
    {
        var daily = resource.DailyOffer(Day);
        var state = resource.StateBefore(Day.Start).AtStartOf(Day);

        // A plant that may have no water, or have to pump, is not held on by yesterday's run or its commitments.
        var initial = daily?.Pumps is not null ? new(false, (double)daily.Schedule.MinDownHours, 0)
            : new InitialState(state.On, state.HoursAt(Day.Start), state.On ? MidnightMw(resource) : 0);
        var curves = new Dictionary<IReadOnlyList<OfferPoint>, CostCurve>();
        return Units.Committable(resource.Resource, daily, Outlook.Network, initial, [.. Day.Hours.Select(Period)]) with
        {
            StartLimits = daily is not null && state.StartsLeft(daily.Schedule) is { } left ? [new(0, Day.HourCount - 1, left)] : [],
        };

        UnitPeriod Period(DateTimeOffset hour)
        {
            var limits = resource.Limits(hour, OperatingDay.Hour);
            if (resource.OfferAt(hour) is not { } offer || limits.Status == CommitStatus.Unavailable)
                return Units.Off;

            if (!curves.TryGetValue(offer.Schedule.Curve, out var curve))
                curves[offer.Schedule.Curve] = curve = offer.CostCurve(energyWeight);
            var commitment =
                limits.Status == CommitStatus.MustRun || (offer.Pumps is null && resource.IsCommitted(hour)) ? Commitment.On
                : state.On || CalledAt + (daily ?? offer).Schedule.StartAfter(state.HoursAt(hour)).Lead() <= hour ? Commitment.Free
                : Commitment.Off;
            return Units.Period(commitment, limits, offer, curve, Reserve.Scheduling.From(resource.Resource, offer, limits));
        }
    }

    // A unit that runs at midnight without an award has no known output, and so no ramp into the first hour.
    private double? MidnightMw(ResourceOutlook resource) =>
        LastAwardMw.TryGetValue(resource.Resource.Resource, out var mw) ? (mw > 0 ? (double)mw : null)
        : resource.LastInstruction is null && resource.Resource.InitialStatus is { Mw: > 0 } status ? (double)status.Mw
        : null;
}
