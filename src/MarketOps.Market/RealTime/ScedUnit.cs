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
/// <param name="range">Where its base point may be, if it can get there.</param>
internal sealed class ScedUnit(ResourcePeriod period, HourLimits range, MarketRules rules)
{
    /// <summary>No unit takes longer between zero and its minimum, however slow its ramp.</summary>
    public static readonly TimeSpan LongestClimb = OperatingDay.Hour;

    private static readonly decimal IntervalMinutes = (decimal)OperatingDay.Interval.TotalMinutes;

    private readonly decimal? _lastMw = LastMw(period.Outlook);

    public ResourcePeriod Period => period;

    public bool CanQuickStart =>
        period is { IsAvailable: true, State: { On: false } state, Offer.Schedule: var schedule, Limits.MaxMw: > 0 }
        && state.HoursAt(period.Start) >= (double)schedule.MinDownHours
        && schedule.StartAfter(state.HoursAt(period.Start)).Lead() <= TimeSpan.FromMinutes(rules.QuickStartMinutes)
        && period.Outlook.HasStartToSpare(state, period.Start)
        && PathMw() == 0;

    private decimal StepMw => IntervalMinutes * Math.Max(period.Offer!.RampMwPerMinute, period.Limits.MinMw / (decimal)LongestClimb.TotalMinutes);

    /// <summary>For a unit that is committed before it can be at its minimum, as after an outage: how far it gets.</summary>
    private decimal? ClimbMw =>
        period is { ManualMw: null, Outlook.LastInstruction.Basis: InstructionBasis.Off or InstructionBasis.Ramping }
        && Math.Max(period.MeasuredMw ?? period.Limits.MinMw, _lastMw ?? 0) + StepMw is var mw && mw < period.Limits.MinMw ? Math.Round(mw, 3) : null;

    public static TimeSpan ShortestRun(HourOffer offer) => TimeSpan.FromHours((double)Math.Max(offer.Schedule.MinRunHours, 0.25m));

    public static decimal? LastMw(ResourceOutlook resource) => resource.LastInstruction?.BasePointMw ?? resource.Resource.InitialStatus?.Mw;

    public Unit ToUnit(Network network, bool mayStart)
    {
        var resource = period.Resource;
        if (period is not { IsAvailable: true, Offer: { } offer })
            return Units.Dispatchable(resource, null, network, default, Units.Off);
        if (period.State.On ? ClimbMw is not null : !mayStart)
        {
            var mw = (double)(period.State.On ? ClimbMw!.Value : PathMw());
            return Units.Dispatchable(resource, null, network, new(mw > 0, 0, null), mw > 0 ? new(Commitment.On, mw, mw, 0, CostCurve.Free, []) : Units.Off);
        }

        if (period.State.On)
            return Running(network, offer);

        // A start is spread over the shortest run that it leads to.
        var startCost = (double)offer.Schedule.StartAfter(period.State.HoursAt(period.Start)).Cost * (OperatingDay.Interval / ShortestRun(offer));
        return Units.Dispatchable(resource, offer, network, default, Units.Period(Commitment.Free, range, offer, offer.CostCurve(), [])) with
        {
            StartCosts = [new(0, startCost)],
            StartupMw = (double)(IntervalMinutes * offer.RampMwPerMinute),
        };
    }

    /// <summary>What its composite offer adds in the pricing run; null where it is not eligible, or is not free to follow prices.</summary>
    public decimal? FastStartAdder(UnitState state) => state.On && period is { ManualMw: null, RegulationMw: 0 } && (!period.State.On || ClimbMw is null)
        ? PricingRun.Adder(period.Outlook, period.Start, period.Length, state.HoursOffBefore ?? double.MaxValue, state.HoursAt(period.Start))
        : null;

    /// <summary>Its base point when the last case stands: as before, as far as its commitment and its limits still allow.</summary>
    public decimal StandingMw(Network network)
    {
        var (commitment, minMw, maxMw, _, _, _) = ToUnit(network, mayStart: false).Periods[0];
        return commitment == Commitment.Off ? 0 : Math.Clamp(_lastMw ?? period.MeasuredMw ?? 0, Recorded.Mw(minMw), Recorded.Mw(maxMw));
    }

    public InstructionIssued Instruct(DateOnly day, UnitState state, decimal basePointMw, decimal reserveMw)
    {
        var basis =
            !state.On ? (basePointMw > 0 ? InstructionBasis.Ramping : InstructionBasis.Off)
            : period.ManualMw is not null ? InstructionBasis.Manual
            : period.State.On && ClimbMw is not null ? InstructionBasis.Ramping
            : period.Offer!.Limits.Status == CommitStatus.MustRun ? InstructionBasis.SelfScheduled
            : InstructionBasis.Pool;
        return new(day, period.Start, period.Resource.Owner, period.Resource.Resource, state, basis, basePointMw, reserveMw, state.On ? period.RegulationMw : 0)
        {
            InitialMw = period.MeasuredMw,
            MinMw = period.Limits.MinMw,
            MaxMw = period.Limits.MaxMw,
        };
    }

    private Unit Running(Network network, HourOffer offer)
    {
        // A regulating unit's output holds its response to the signal, so its base point moves on from the last one.
        var fromMw = period.RegulationMw > 0 && period.Outlook.LastInstruction is { RegulationMw: > 0 } last ? last.BasePointMw : period.MeasuredMw;
        if (fromMw is not { } mw)
            return Dispatchable(range, null);

        // With a segmented ramp, how far it can go depends on where it is. It moves toward a band or an order that it cannot reach at once.
        var (upMw, downMw) = (offer.Ramp.ReachMw(mw, IntervalMinutes, up: true), offer.Ramp.ReachMw(mw, IntervalMinutes, up: false));
        var (lowMw, highMw) = (Math.Min(range.MinMw, period.Limits.MinMw), Math.Max(range.MaxMw, period.Limits.MaxMw));
        var reached = range with { MinMw = Math.Clamp(mw + upMw, lowMw, range.MinMw), MaxMw = Math.Clamp(mw - downMw, range.MaxMw, highMw) };
        if (period.RegulationMw > 0 && period.MeasuredMw is { } outputMw)
        {
            // Manual 11 (2015), section 3.2.7: regulation takes its share of the ramp, and the base point waits for a unit that lags it.
            var deadbandMw = Math.Max(Math.Abs(outputMw) * rules.BasePointDeadbandPercent / 100, rules.BasePointDeadbandMw);
            upMw = outputMw < mw - deadbandMw ? 0 : LeftForEnergy(upMw);
            downMw = outputMw > mw + deadbandMw ? 0 : LeftForEnergy(downMw);
        }

        return Dispatchable(reached, mw) with
        {
            RampUpMwPerHour = OperatingDay.IntervalsPerHour * (double)upMw,
            RampDownMwPerHour = OperatingDay.IntervalsPerHour * (double)downMw,
        };

        decimal LeftForEnergy(decimal reachMw) => Math.Max(reachMw * period.MinRampPercent / 100, reachMw - period.RegulationMw);

        Unit Dispatchable(HourLimits limits, decimal? initialMw) =>
            Units.Dispatchable(period.Resource, offer, network, new(true, 0, (double?)initialMw), Units.Period(Commitment.On, limits, offer, offer.CostCurve(), []));
    }

    private decimal PathMw()
    {
        var (stepMw, state, climbMw) = (StepMw, period.State, period.Limits.MinMw);
        var pathMw = Math.Max(0, (_lastMw ?? 0) - stepMw);
        for (var at = period.Start + OperatingDay.Interval; climbMw > pathMw; at += OperatingDay.Interval, climbMw -= stepMw)
        {
            state = period.Outlook.Next(state, at);
            if (state.On)
                pathMw = Math.Max(pathMw, Math.Min(climbMw, (_lastMw ?? climbMw) + stepMw));
        }

        return Math.Round(Math.Min(pathMw, Math.Max(period.Limits.MaxMw, 0)), 3);
    }
}
