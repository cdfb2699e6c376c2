namespace MarketOps.Market.Settlement;

/// <summary>A generator's desired MW in a period, by the rule that applies to it.</summary>
/// <param name="DesiredMw">Its own output where it followed dispatch.</param>
internal readonly record struct Verdict(DeviationRule Rule, decimal DesiredMw, decimal RampLimitedMw, decimal OffDispatchPercent, DeviationExemption? Exemption = null)
{
    /// <summary>Whether all of its output was at the market's request.</summary>
    public bool IsFollowing => Rule == DeviationRule.Following || Exemption is DeviationExemption.Regulation or DeviationExemption.ReserveResponse;
}

/// <summary>What a generator was told and what it did, in an interval or on average in an hour. Operating Agreement, Schedule 1, section 3.2.3(o).</summary>
internal readonly record struct Conduct
{
    public decimal RealTimeMw { get; init; }

    /// <summary>Its day-ahead MW, unless the operator took the schedule back.</summary>
    public decimal ScheduledMw { get; init; }

    /// <summary>The output from which its base point was set.</summary>
    public decimal InitialMw { get; init; }

    public decimal BasePointMw { get; init; }

    /// <summary>What its offer makes at the LMP, within the wider of its day-ahead and real-time limits. The base point if it is directed.</summary>
    public decimal LmpDesiredMw { get; init; }

    public decimal RegulationMw { get; init; }

    public decimal MinMw { get; init; }

    public decimal MaxMw { get; init; }

    /// <summary>In an hour with no day-ahead schedule, the day-ahead limits are the real-time ones.</summary>
    public decimal DayAheadMinMw { get; init; }

    public decimal DayAheadMaxMw { get; init; }

    public bool IsSelfScheduled { get; init; }

    /// <summary>Whether its base point is not by its offer: it is off, starting or stopping, or under an order of the operator's.</summary>
    public bool IsDirected { get; init; }

    public bool IsUnavailable { get; init; }

    public bool IsTripped { get; init; }

    public bool HoldsPoolTier2 { get; init; }

    public bool RespondsToEvent { get; init; }

    public static Conduct MeanOf(Conduct[] intervals)
    {
        return new()
        {
            RealTimeMw = Of(one => one.RealTimeMw),
            ScheduledMw = Of(one => one.ScheduledMw),
            InitialMw = Of(one => one.InitialMw),
            BasePointMw = Of(one => one.BasePointMw),
            LmpDesiredMw = Of(one => one.LmpDesiredMw),
            RegulationMw = Of(one => one.RegulationMw),
            MinMw = Of(one => one.MinMw),
            MaxMw = Of(one => one.MaxMw),
            DayAheadMinMw = Of(one => one.DayAheadMinMw),
            DayAheadMaxMw = Of(one => one.DayAheadMaxMw),
            IsSelfScheduled = intervals.Any(one => one.IsSelfScheduled),
            IsDirected = intervals.Any(one => one.IsDirected),
            IsUnavailable = intervals.All(one => one.IsUnavailable),
            IsTripped = intervals.Any(one => one.IsTripped),
            HoldsPoolTier2 = intervals[0].HoldsPoolTier2,
            RespondsToEvent = intervals[0].RespondsToEvent,
        };

        decimal Of(Func<Conduct, decimal> mw) => Mean.Of(intervals.Select(mw));
    }

    /// <summary>The threshold is left to <see cref="Deviations"/>, as it is of a whole hour.</summary>
    public Verdict Judge(MarketRules rules)
    {
        var isNarrowed = !IsDirected && (MinMw - DayAheadMinMw > Leeway(DayAheadMinMw, rules) || DayAheadMaxMw - MaxMw > Leeway(DayAheadMaxMw, rules));
        var rampLimitedMw = isNarrowed ? BasePointMw
            : Math.Round(InitialMw + ((BasePointMw - InitialMw) * UnitDay.IntervalMinutes / rules.DispatchLookAheadMinutes), 6, MidpointRounding.AwayFromZero);
        var nearerMw = Math.Abs(RealTimeMw - rampLimitedMw) <= Math.Abs(RealTimeMw - BasePointMw) ? rampLimitedMw : BasePointMw;
        var (lowMw, highMw) = (Math.Min(rampLimitedMw, BasePointMw), Math.Max(rampLimitedMw, BasePointMw));
        var follows = (lowMw <= RealTimeMw && RealTimeMw <= highMw) || IsNear(nearerMw, rules.FollowingDispatchPercent) || IsNear(rampLimitedMw, rules.RampLimitedTolerancePercent);

        var rule = RuleFor(isNarrowed, follows, isFar: !IsNear(nearerMw, rules.FarOffDispatchPercent));
        var desiredMw = rule switch
        {
            DeviationRule.Following => RealTimeMw,
            DeviationRule.OffDispatch => rampLimitedMw,
            DeviationRule.FarOffDispatch => IsDirected ? LmpDesiredMw : Math.Clamp(LmpDesiredMw, MinMw, MaxMw),
            DeviationRule.NarrowedLimits or DeviationRule.FixedInRealTime => LmpDesiredMw,
            _ => ScheduledMw,
        };
        DeviationExemption? exemption =
            rule is DeviationRule.Following or DeviationRule.Tripped ? null
            : RegulationMw > 0 && lowMw - RegulationMw <= RealTimeMw && RealTimeMw <= highMw + RegulationMw ? DeviationExemption.Regulation
            : RespondsToEvent ? DeviationExemption.ReserveResponse
            : HoldsPoolTier2 && RealTimeMw < ScheduledMw ? DeviationExemption.Tier2Reserve
            : null;
        var offPercent = RealTimeMw == nearerMw ? 0 : nearerMw == 0 ? 100 : Math.Round(100 * Math.Abs((RealTimeMw - nearerMw) / nearerMw), 2, MidpointRounding.AwayFromZero);
        return new(rule, desiredMw, rampLimitedMw, offPercent, exemption);
    }

    private static decimal Leeway(decimal limitMw, MarketRules rules) => Math.Max(Math.Abs(limitMw) * rules.NarrowedLimitPercent / 100, rules.NarrowedLimitMw);

    private bool IsNear(decimal mw, decimal percent) => 100 * Math.Abs(RealTimeMw - mw) <= percent * Math.Abs(mw);

    private DeviationRule RuleFor(bool isNarrowed, bool follows, bool isFar)
    {
        if (IsTripped || IsUnavailable)
            return IsTripped ? DeviationRule.Tripped : DeviationRule.NotDispatchable;

        if (!IsDirected)
        {
            if (MinMw == MaxMw && DayAheadMinMw < DayAheadMaxMw)
                return DeviationRule.FixedInRealTime;

            // A block-loaded unit that the market calls can follow that call. One that calls itself has nothing to follow.
            if (MinMw == MaxMw)
                return follows && !IsSelfScheduled ? DeviationRule.Following : DeviationRule.NotDispatchable;
            if (IsSelfScheduled && BasePointMw <= MinMw)
                return DeviationRule.SelfScheduledAtMinimum;

            // Where the owner's own narrowing is what holds the base point, keeping to it proves nothing.
            if (isNarrowed && (!follows || LmpDesiredMw < MinMw || LmpDesiredMw > MaxMw))
                return DeviationRule.NarrowedLimits;
        }

        return follows ? DeviationRule.Following : isFar ? DeviationRule.FarOffDispatch : DeviationRule.OffDispatch;
    }
}
