using MarketOps.Engine;
using MarketOps.Market.Offers;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.RealTime;

/// <summary>
/// A resource in one interval. While committed it is dispatched within its ramp. Before that it climbs so as to be at its minimum
/// on time, and afterwards it backs down to zero, both on a fixed path that sets no price.
/// </summary>
internal sealed class ScedUnit
{
    /// <summary>No unit takes longer between zero and its minimum, however slow its ramp.</summary>
    public static readonly TimeSpan LongestClimb = OperatingDay.Hour;

    private static readonly decimal IntervalMinutes = (decimal)OperatingDay.Interval.TotalMinutes;

    private readonly DateTimeOffset _start;
    private readonly HourOffer? _offer;
    private readonly HourLimits _limits;
    private readonly decimal _lastBasePointMw;
    private readonly decimal? _measuredMw;

    public ScedUnit(ResourceOutlook outlook, DateTimeOffset start, ResourceTelemetry? telemetry)
    {
        (Outlook, _start, _offer) = (outlook, start, outlook.OfferAt(start));
        State = outlook.Next(outlook.StateBefore(start), start);
        _limits = outlook.Limits(start, OperatingDay.Interval, telemetry?.AvailableMw);
        var lastMw = outlook.LastInstruction?.BasePointMw ?? outlook.Resource.InitialStatus?.Mw;
        _lastBasePointMw = lastMw ?? 0;
        _measuredMw = telemetry is null ? lastMw : Math.Max(Math.Min(_limits.MinMw, 0), telemetry.Mw);
    }

    public ResourceOutlook Outlook { get; }

    /// <summary>Its state in this interval, unless SCED starts it.</summary>
    public UnitState State { get; }

    public TimeSpan ShortestRun => TimeSpan.FromHours((double)Math.Max(_offer!.Schedule.MinRunHours, 0.25m));

    public bool CanQuickStart(MarketRules rules) =>
        !State.On
        && _limits.Status != CommitStatus.Unavailable
        && State.HoursAt(_start) >= (double)_offer!.Schedule.MinDownHours
        && _offer.Schedule.StartAfter(State.HoursAt(_start)).Lead() <= TimeSpan.FromMinutes(rules.QuickStartMinutes)
        && Outlook.HasStartToSpare(State, _start)
        && PathMw(_offer) == 0;

    public Unit ToUnit(Network network, bool mayStart)
    {
        var resource = Outlook.Resource;
        if (_offer is null || _limits.Status == CommitStatus.Unavailable)
            return Units.Dispatchable(resource, null, network, default, Units.Off);

        if (!State.On && !mayStart)
        {
            var mw = (double)PathMw(_offer);
            return Units.Dispatchable(resource, null, network, new(mw > 0, 0, null), mw > 0 ? new(Commitment.On, mw, mw, 0, CostCurve.Free, []) : Units.Off);
        }

        var period = Units.Period(
            State.On ? Commitment.On : Commitment.Free, _limits, _offer, _offer.Schedule.CostCurve(), Reserve.Synchronized.From(resource, _offer, _limits));
        var unit = Units.Dispatchable(resource, _offer, network, new(State.On, 0, State.On ? (double?)_measuredMw : null), period);

        // A start is spread over the shortest run that it leads to.
        var startCost = (double)_offer.Schedule.StartAfter(State.HoursAt(_start)).Cost * (OperatingDay.Interval / ShortestRun);
        return State.On ? WithReach(unit, _offer.Ramp) : unit with { StartCosts = [new(0, startCost)], StartupMw = (double)(IntervalMinutes * _offer.RampMwPerMinute) };
    }

    /// <summary>With a segmented ramp, how far it can go depends on where it is.</summary>
    private Unit WithReach(Unit unit, Ramp ramp) => _measuredMw is not { } mw ? unit : unit with
    {
        RampUpMwPerHour = OperatingDay.IntervalsPerHour * (double)ramp.ReachMw(mw, IntervalMinutes, up: true),
        RampDownMwPerHour = OperatingDay.IntervalsPerHour * (double)ramp.ReachMw(mw, IntervalMinutes, up: false),
    };

    private decimal PathMw(HourOffer offer)
    {
        var stepMw = IntervalMinutes * Math.Max(offer.RampMwPerMinute, _limits.MinMw / (decimal)LongestClimb.TotalMinutes);
        var pathMw = Math.Max(0, _lastBasePointMw - stepMw);
        var state = State;
        var climbMw = _limits.MinMw;
        for (var at = _start + OperatingDay.Interval; climbMw > pathMw; at += OperatingDay.Interval, climbMw -= stepMw)
        {
            state = Outlook.Next(state, at);
            if (state.On)
                pathMw = climbMw;
        }

        return Math.Round(Math.Min(pathMw, Math.Max(_limits.MaxMw, 0)), 3);
    }
}
