namespace MarketOps.Engine;

/// <summary>
/// What a unit's rules mean where they conflict, for every solver. No unit is infeasible by itself:
/// <list type="bullet">
/// <item>A maximum below the minimum lowers the minimum.</item>
/// <item>A ramp widens to the rise in the minimum, or the fall in the maximum, since the period before. In the first period it
/// widens to the distance from the initial output to the limits.</item>
/// <item>Start-up and shut-down limits are never below the minimum.</item>
/// <item>An Off period ends a minimum run and lifts the shut-down limits. An On period ends a minimum down time that an Off
/// period began.</item>
/// <item>A maximum run or down time ends at the first free period in which every other rule allows the change.</item>
/// <item>A start limit is never below the starts of the schedule that changes status only when it must.</item>
/// </list>
/// </summary>
internal sealed class UnitLimits
{
    public const double HourTolerance = 1e-6;

    private const double MwTolerance = 1e-6;

    private readonly double[] periodHours, beginHour;
    private readonly Commitment[] commitment;
    private readonly StartLimit[] startLimits;

    public UnitLimits(Unit unit, double[] periodHours)
    {
        (Unit, this.periodHours) = (unit.Relaxed ? Unlinked(unit) : unit, periodHours);
        beginHour = new double[periodHours.Length];
        for (var t = 1; t < beginHour.Length; t++)
            beginHour[t] = beginHour[t - 1] + periodHours[t - 1];
        commitment = Array.ConvertAll(unit.Periods, period => period.Commitment);
        CarryInInitialState();
        startLimits = Unit.StartLimits.Length == 0 ? [] : WithForcedStarts(Unit.StartLimits);
    }

    public Unit Unit { get; }

    /// <summary>The unit's start limits, raised where its other rules force more starts.</summary>
    public ReadOnlySpan<StartLimit> StartLimits => startLimits;

    public int PeriodCount => periodHours.Length;

    public bool HasChoice => Array.IndexOf(commitment, Commitment.Free) >= 0;

    /// <summary>The output that the first period ramps from, if any.</summary>
    public double? InitialMw => Unit.Initial.On ? Unit.Initial.Mw : null;

    /// <summary>The offered commitment, with what the initial state forces.</summary>
    public Commitment CommitmentAt(int t) => commitment[t];

    public double Hours(int t) => periodHours[t];

    public double HoursBetween(int earlier, int later) => beginHour[later] - beginHour[earlier];

    public double MaxMw(int t) => Unit.Periods[t].MaxMw;

    public double MinMw(int t) => Math.Min(Unit.Periods[t].MinMw, MaxMw(t));

    /// <summary>The most that output may rise into a period, in a unit that stays on.</summary>
    public double RiseMw(int t) =>
        t > 0 && Unit.Relaxed ? double.PositiveInfinity
        : Math.Max(Unit.RampUpMwPerHour * Hours(t), MinMw(t) - (t > 0 ? MinMw(t - 1) : InitialMw ?? MinMw(0)));

    public double FallMw(int t) =>
        t > 0 && Unit.Relaxed ? double.PositiveInfinity
        : Math.Max(Unit.RampDownMwPerHour * Hours(t), (t > 0 ? MaxMw(t - 1) : InitialMw ?? MaxMw(0)) - MaxMw(t));

    public double StartupMw(int t) => Math.Clamp(Unit.StartupMw, MinMw(t), MaxMw(t));

    /// <summary>The most output in a period when the unit is off in the next.</summary>
    public double ShutdownMw(int t) => Math.Min(BeforeStop(Unit.ShutdownMw, t), ShutdownWithReserveMw(t));

    public double ShutdownWithReserveMw(int t) => BeforeStop(Unit.ShutdownWithReserveMw, t);

    /// <summary>Whether a start in one period keeps the unit on in the same or a later one.</summary>
    public bool StartHolds(int start, int t) =>
        start == t || (HoursBetween(start, t) < Unit.MinRunHours - HourTolerance && !Any(Commitment.Off, start, t));

    /// <summary>Whether a stop in one period keeps the unit off in the same or a later one.</summary>
    public bool StopHolds(int stop, int t) =>
        stop == t
        || (HoursBetween(stop, t) < Unit.MinDownHours - HourTolerance && !(commitment[stop] == Commitment.Off && Any(Commitment.On, stop, t)));

    /// <summary>The period by which a run must have stopped; the period count if it need not.</summary>
    /// <param name="start">Null for the run that is under way at the beginning.</param>
    public int StopBy(int? start)
    {
        if (double.IsInfinity(Unit.MaxRunHours))
            return PeriodCount;
        var lowestMw = start is { } first ? MinMw(first) : InitialMw ?? double.NegativeInfinity;
        for (var t = start + 1 ?? 0; t < PeriodCount; t++)
        {
            var mayStop = commitment[t] == Commitment.Free && !(start is { } since && StartHolds(since, t))
                && (t == 0 || lowestMw <= ShutdownMw(t - 1) + MwTolerance);
            if (mayStop && Outlasts(start, t, Unit.MaxRunHours) && !StopBlocksMustRun(t))
                return t;
            lowestMw = Math.Max(MinMw(t), lowestMw - FallMw(t));
        }

        return PeriodCount;
    }

    /// <summary>The period by which a unit that is off must have started; the period count if it need not.</summary>
    /// <param name="stop">Null for a unit that is off at the beginning.</param>
    public int StartBy(int? stop)
    {
        if (double.IsInfinity(Unit.MaxDownHours))
            return PeriodCount;
        for (var t = stop + 1 ?? 0; t < PeriodCount; t++)
        {
            if (commitment[t] == Commitment.Free && Outlasts(stop, t, Unit.MaxDownHours) && !(stop is { } since && StopHolds(since, t)))
                return t;
        }

        return PeriodCount;
    }

    public bool KeepsStartLimits(ReadOnlySpan<bool> on)
    {
        foreach (var limit in startLimits)
        {
            if (StartsWithin(limit, on) > limit.MostStarts)
                return false;
        }

        return true;
    }

    public double StartCost(double hoursOff)
    {
        var cost = Unit.StartCosts.Length > 0 ? Unit.StartCosts[0].Cost : 0;
        foreach (var step in Unit.StartCosts)
            cost = step.HoursOff <= hoursOff + HourTolerance ? step.Cost : cost;
        return cost;
    }

    private static Unit Unlinked(Unit unit) => unit with
    {
        MinRunHours = 0,
        MinDownHours = 0,
        MaxRunHours = double.PositiveInfinity,
        MaxDownHours = double.PositiveInfinity,
        StartLimits = [],
        StartupMw = double.PositiveInfinity,
        ShutdownMw = double.PositiveInfinity,
        ShutdownWithReserveMw = double.PositiveInfinity,
    };

    /// <summary>Whether a status held since one period, or since before the first, is too old by the end of another.</summary>
    private bool Outlasts(int? since, int t, double mostHours) =>
        (since is { } first ? -beginHour[first] : Unit.Initial.Hours) + beginHour[t] + Hours(t) > mostHours + HourTolerance;

    private bool StopBlocksMustRun(int stop) => Array.IndexOf(commitment, Commitment.On, stop) is >= 0 and var next && StopHolds(stop, next);

    private StartLimit[] WithForcedStarts(StartLimit[] limits)
    {
        var (on, isOn) = (new bool[PeriodCount], Unit.Initial.On);
        var changeBy = isOn ? StopBy(null) : StartBy(null);
        for (var t = 0; t < PeriodCount; on[t++] = isOn)
        {
            if (t == changeBy || commitment[t] == (isOn ? Commitment.Off : Commitment.On))
                (isOn, changeBy) = (!isOn, isOn ? StartBy(t) : StopBy(t));
        }

        return Array.ConvertAll(limits, limit => limit with { MostStarts = Math.Max(limit.MostStarts, StartsWithin(limit, on)) });
    }

    private int StartsWithin(StartLimit limit, ReadOnlySpan<bool> on)
    {
        var starts = 0;
        for (var t = limit.FirstPeriod; t <= limit.LastPeriod; t++)
            starts += on[t] && !(t > 0 ? on[t - 1] : Unit.Initial.On) ? 1 : 0;
        return starts;
    }

    private double BeforeStop(double limitMw, int t) =>
        t + 1 == PeriodCount || commitment[t + 1] == Commitment.Off ? MaxMw(t) : Math.Clamp(limitMw, MinMw(t), MaxMw(t));

    private bool Any(Commitment kind, int first, int last) => Array.IndexOf(commitment, kind, first, last - first + 1) >= 0;

    private void CarryInInitialState()
    {
        var initial = Unit.Initial;
        var hoursLeft = (initial.On ? Unit.MinRunHours : Unit.MinDownHours) - initial.Hours;
        for (var t = 0; t < PeriodCount && beginHour[t] < hoursLeft - HourTolerance; t++)
        {
            if (initial.On && commitment[t] == Commitment.Off)
                break;
            commitment[t] = initial.On ? Commitment.On : Commitment.Off;
        }

        var stopsFromMw = Math.Max(Math.Min(Unit.ShutdownMw, Unit.ShutdownWithReserveMw), MinMw(0));
        if (commitment[0] == Commitment.Free && InitialMw > stopsFromMw + MwTolerance)
            commitment[0] = Commitment.On;
    }
}
