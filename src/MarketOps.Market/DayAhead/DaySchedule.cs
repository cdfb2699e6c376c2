using MarketOps.Engine;
using MarketOps.Market.Offers;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.DayAhead;

/// <summary>What the day-ahead market and RAC share: a day's units from one of its hours on, from the state that they will be in by then.</summary>
/// <param name="CalledAt">When units learn of the result, and only then can begin to start.</param>
/// <param name="LastAwardMw">Each resource's award in the hour before the first, where the first is midnight.</param>
internal sealed record DaySchedule(
    Outlook Outlook, DateTimeOffset CalledAt, int FirstHour, Dictionary<string, decimal> LastAwardMw, Dictionary<string, SchedulingReserveOfferRow> ReserveOffers)
{
    public OperatingDay Day => Outlook.Day;

    public DateTimeOffset Start => Day.HourStart(FirstHour);

    /// <summary>The beginning of each of the run's periods.</summary>
    public IEnumerable<DateTimeOffset> Hours => Day.Hours.Skip(FirstHour);

    /// <summary>A reservoir's levels are offered for the whole day, so a run of part of one cannot plan it.</summary>
    public Pumps Pumps => new(Outlook, isPlanned: FirstHour == 0);

    public static async Task<DaySchedule> ReadAsync(DateOnly date, DateTimeOffset dueAt, DateTimeOffset calledAt, int firstHour, History history)
    {
        var day = (await history.ReadAsync(Rulebooks.Stream)).Day(date);
        var outlook = await Outlook.ReadAsync(date, dueAt, day.End, history);
        var owners = firstHour == 0 ? outlook.Resources.Select(resource => resource.Resource.Owner).Distinct() : [];
        var today = await history.ReadAsync(owners.Select(owner => DayAheadAwarded.Stream(date.AddDays(-1), owner)));
        var generation = today.SelectMany(owner => owner.Event?.Awards ?? []).Where(award => award.Kind == AwardKind.Generation);
        var reserveOffers = await SchedulingReserveOffers.ReadAsync(date, owner: null, history);
        return new(outlook, calledAt, firstHour, generation.ToDictionary(award => award.Resource!, award => award.Mw[^1]), reserveOffers.ToDictionary(offer => offer.Resource));
    }

    /// <param name="energyWeight">The share of the offered energy and reserve prices that the run counts.</param>
    public ClearingProblem Problem(double[][] loadMw, double energyWeight)
    {
        var problem = Outlook.Problem(Start, OperatingDay.Hour, loadMw, Outlook.Resources.Select(resource => Unit(resource, energyWeight)));
        return SchedulingReserve.RequireIn(Pumps.AddTo(problem), Outlook.Forecast, FirstHour, Day.Rules);
    }

    /// <summary>The hours that a result has on and that were not committed before.</summary>
    public IEnumerable<PendingEvent> AddedCommitments(RunKind run, ClearingResult result, string? reason = null) => Commitments.Record(
        Day.Date,
        run,
        Start,
        from resource in Outlook.Resources.Zip(result.Units)
        from row in Commitments.OfHours(
            resource.First.Resource, run, Day, hour => hour >= FirstHour && resource.Second.On[hour - FirstHour] && !resource.First.IsCommitted(Day.HourStart(hour)))
        select row with { Reason = reason });

    /// <summary>The terms of a resource that is offered for emergencies only, in an hour by which it can start; otherwise null.</summary>
    public UnitPeriod? EmergencyPeriod(ResourceOutlook resource, DateTimeOffset hour)
    {
        var capacityMw = resource.CapacityMw(hour, OperatingDay.Hour);
        if (resource.OfferAt(hour) is not { Limits.Status: CommitStatus.Unavailable, EmergencyLimits.Status: CommitStatus.Emergency, Pumps: null } offer
            || capacityMw <= 0 || !CanBeOn(resource, resource.StateBefore(Start), resource.DailyOffer(Day) ?? offer, hour))
        {
            return null;
        }

        var maxMw = Math.Clamp(offer.EmergencyLimits.MaxMw, -capacityMw, capacityMw);
        return Units.Period(Commitment.Free, new(CommitStatus.Emergency, Math.Clamp(offer.Limits.MinMw, -capacityMw, maxMw), maxMw), offer, offer.CostCurve(), []);
    }

    private Unit Unit(ResourceOutlook resource, double energyWeight)
    {
        var daily = resource.DailyOffer(Day);
        var state = FirstHour == 0 ? resource.StateBefore(Start).AtStartOf(Day) : resource.StateBefore(Start);

        // A plant that may have no water, or have to pump, is not held on by yesterday's run or its commitments.
        var initial = daily?.Pumps is not null ? new(false, (double)daily.Schedule.MinDownHours, 0)
            : new InitialState(state.On, state.HoursAt(Start), !state.On ? 0 : FirstHour == 0 ? MidnightMw(resource) : null);
        var curves = new Dictionary<IReadOnlyList<OfferPoint>, CostCurve>();
        return Units.Committable(resource.Resource, daily, Outlook.Network, initial, [.. Hours.Select(Period)]) with
        {
            StartLimits = daily is not null && state.StartsLeft(daily.Schedule) is { } left ? [new(0, Day.HourCount - FirstHour - 1, left)] : [],
        };

        UnitPeriod Period(DateTimeOffset hour)
        {
            var limits = resource.Limits(hour, OperatingDay.Hour);
            if (resource.OfferAt(hour) is not { } offer || limits.Status == CommitStatus.Unavailable || (offer.Pumps is not null && FirstHour > 0))
                return Units.Off;

            if (!curves.TryGetValue(offer.Schedule.Curve, out var curve))
                curves[offer.Schedule.Curve] = curve = offer.CostCurve(energyWeight);
            var commitment =
                limits.Status == CommitStatus.MustRun || (offer.Pumps is null && resource.IsCommitted(hour)) ? Commitment.On
                : CanBeOn(resource, state, daily ?? offer, hour) ? Commitment.Free
                : Commitment.Off;
            var reserve = SchedulingReserve.From(resource.Resource, offer, limits, ReserveOffers.GetValueOrDefault(resource.Resource.Resource), energyWeight);
            return Units.Period(commitment, limits, offer, curve, reserve);
        }
    }

    // A unit that was called for an earlier hour needs no new notice to stay on.
    private bool CanBeOn(ResourceOutlook resource, UnitState state, HourOffer offer, DateTimeOffset hour) =>
        state.On
        || CalledAt + offer.Schedule.StartAfter(state.HoursAt(hour)).Lead() <= hour
        || Array.Exists(resource.Commitments, row => row.Start >= Start && row.Start <= hour);

    // A unit that runs at midnight without an award has no known output, and so no ramp into the first hour.
    private double? MidnightMw(ResourceOutlook resource) =>
        LastAwardMw.TryGetValue(resource.Resource.Resource, out var mw) ? (mw > 0 ? (double)mw : null)
        : resource.LastInstruction is null && resource.Resource.InitialStatus is { Mw: > 0 } status ? (double)status.Mw
        : null;
}
