using MarketOps.Market.Offers;
using MarketOps.Market.Regulation;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Settlement;

/// <summary>One period of balancing settlement, an interval or an hour, with the verdict on a generator in it.</summary>
/// <param name="First">Its first interval.</param>
internal readonly record struct JudgedPeriod(int First, int Length, Conduct Conduct, Verdict Verdict)
{
    public const string MinutesMeaning = "The length of the period";

    public int Hour => First / OperatingDay.IntervalsPerHour;

    public decimal Minutes => Length * UnitDay.IntervalMinutes;

    public IEnumerable<int> Intervals => Enumerable.Range(First, Length);
}

/// <summary>A generator's day in real time: how it behaved in each period, and on whose account it ran.</summary>
internal sealed class UnitDay
{
    public const decimal IntervalMinutes = 60m / OperatingDay.IntervalsPerHour;

    private readonly DayRecord _record;
    private readonly Stored<InstructionIssued>?[] _instructions;
    private readonly Conduct[] _conduct;

    public UnitDay(DayRecord record, UnitRecord unit)
    {
        (_record, Unit, Position, _instructions) = (record, unit, record.PositionOf(unit.Resource), record.Instructions[unit.Resource.Resource]);
        var count = record.Day.IntervalCount;
        (_conduct, IsPoolScheduled, IsForReliability) = (new Conduct[count], new bool[count], new bool[count]);
        for (var interval = 0; interval < count; interval++)
            _conduct[interval] = ConductIn(interval);
        Attribute();
        Periods =
        [
            .. from period in ServicePeriod.Of(record.Day)
               let conduct = period.Length == 1 ? _conduct[period.First] : Conduct.MeanOf(_conduct[period.First..(period.First + period.Length)])
               select new JudgedPeriod(period.First, period.Length, conduct, conduct.Judge(record.Rules)),
        ];
    }

    public UnitRecord Unit { get; }

    public Position Position { get; }

    public JudgedPeriod[] Periods { get; }

    /// <summary>By interval: whether it ran at the market's call, or had a day-ahead schedule from one.</summary>
    public bool[] IsPoolScheduled { get; }

    /// <summary>By interval: whether that call was for reliability.</summary>
    public bool[] IsForReliability { get; }

    /// <summary>RAC and the operator commit a unit to keep the system safe. The other runs commit it because it is worth its cost.</summary>
    public static bool ServesReliability(CommitmentRow commitment) => commitment.Run is RunKind.Rac or RunKind.Operator;

    public static EnergyCurve CurveOf(HourOffer offer) => new(offer.Schedule.Curve, offer.Schedule.UseSlope);

    public InstructionIssued? InstructionIn(int interval) => _instructions[interval]?.Event;

    public HourOffer? OfferIn(int interval) => Unit.OfferAt(StartOf(interval));

    /// <inheritdoc cref="CommittedOffers.At"/>
    public Stored<HourOffer>? CommittedOfferIn(int interval) => Unit.CommittedOfferAt(StartOf(interval));

    public Conduct ConductOf(int interval) => _conduct[interval];

    /// <summary>A value that rests on a period's instruction, or on the first of an hour's.</summary>
    public Fact Instructed(JudgedPeriod period, decimal value) => new(value, _instructions[period.First]?.Sequence ?? 0);

    public Fact Lmp(JudgedPeriod period) => period.Length == 1
        ? _record.RealTime.At(period.First, Position.PnodeId).Lmp
        : _record.RealTime.HourMean(period.Hour, Position.PnodeId).Lmp with { Event = _record.RealTime[period.First]!.Event };

    /// <summary>What its day-ahead energy lines would pay it for an hour, if no amount were rounded.</summary>
    public decimal DayAheadValue(int hour) => Position.DayAheadMw[hour] is not 0 and var mw ? mw * _record.DayAhead.At(hour, Position.PnodeId).Lmp.Value : 0;

    /// <summary>The same for its balancing energy lines in a period.</summary>
    public decimal BalancingValue(JudgedPeriod period) => period.Conduct.RealTimeMw - Position.DayAheadMw[period.Hour] is not 0 and var mw ? mw * Lmp(period).Value * period.Minutes / 60 : 0;

    /// <summary>How much less the LMP asks of it in an interval because it has raised its offer since it was committed.</summary>
    public decimal PricedOutMw(int interval) => InstructionIn(interval) is { State.On: true } issued && CommittedOfferIn(interval) is { } committed && OfferIn(interval) is { } used
        ? Math.Max(BestIn(interval, committed.Event, issued.MinMw, issued.MaxMw).LeastMw - BestIn(interval, used, issued.MinMw, issued.MaxMw).LeastMw, 0)
        : 0;

    /// <summary>The outputs that earn the most at an interval's LMP. They are a range where the offer is level at that price.</summary>
    public (decimal LeastMw, decimal MostMw) BestIn(int interval, HourOffer offer, decimal minMw, decimal maxMw)
    {
        // A fast-start unit is priced on its composite offer, so an LMP that only pays for its start and no-load asks no more of it.
        var lmp = _record.RealTime.At(interval, Position.PnodeId).Lmp.Value - (Unit.FastStartAdder(InstructionIn(interval)!) ?? 0);
        var (curve, tolerance) = (CurveOf(offer), _record.Rules.DesiredPriceTolerance);

        // On a slope the price picks one output, which the tolerance would only blur.
        var level = curve.Points.Where((point, i) => Math.Abs(point.Price - lmp) <= tolerance && IsLevelAt(i)).MinBy(point => Math.Abs(point.Price - lmp));
        var (leastMw, mostMw) = curve.BestAt(level?.Price ?? (curve.Points.Count == 0 && Math.Abs(lmp) <= tolerance ? 0 : lmp), minMw, maxMw);
        return (Math.Round(leastMw, 3), Math.Round(mostMw, 3));

        bool IsLevelAt(int i) => !curve.UseSlope || i == 0 || i == curve.Points.Count - 1 || curve.Points[i - 1].Price == curve.Points[i].Price;
    }

    public Sheet SheetOf(Form form) => new(form, Unit.Resource.Owner, Unit.Resource.Resource, Position.PnodeId);

    private DateTimeOffset StartOf(int interval) => _record.Day.Start + (interval * OperatingDay.Interval);

    private Conduct ConductIn(int interval)
    {
        var (hour, start, issued, mw) = (interval / OperatingDay.IntervalsPerHour, StartOf(interval), InstructionIn(interval), Position.RealTimeMw[interval]);
        var (basis, basePointMw, minMw, maxMw) = (issued?.Basis ?? InstructionBasis.Off, issued?.BasePointMw ?? 0, issued?.MinMw ?? 0, issued?.MaxMw ?? 0);
        var isCancelled = issued is not { State.On: true } && Unit.Cancellations.Any(cancelled => cancelled.Event.Cancellation.Commitments.Any(row => row.Start <= start && start < row.End));
        var scheduledMw = isCancelled ? 0 : Unit.Award?.Mw[hour] ?? 0;
        var isDirected = basis is not (InstructionBasis.Pool or InstructionBasis.SelfScheduled) || Unit.StabilityLimited[interval];
        var isUnavailable = basis == InstructionBasis.Off && maxMw == 0 && minMw == 0 && !Unit.StabilityLimited[interval];
        var cannotBeAtZero = basis is not (InstructionBasis.Off or InstructionBasis.Ramping) && minMw > 0;
        var awarded = Unit.IsPlanned ? null : Unit.Award?.OfferIn(hour);
        var (dayAheadMinMw, dayAheadMaxMw) = (awarded?.MinMw ?? minMw, awarded?.MaxMw ?? maxMw);
        var (leastMw, mostMw) = !isDirected && OfferIn(interval) is { } offer
            ? BestIn(interval, offer, Math.Min(minMw, dayAheadMinMw), Math.Max(maxMw, dayAheadMaxMw))
            : (basePointMw, basePointMw);
        return new()
        {
            RealTimeMw = mw,
            ScheduledMw = scheduledMw,
            InitialMw = issued?.InitialMw ?? basePointMw,
            BasePointMw = basePointMw,
            LmpDesiredMw = Math.Clamp(basePointMw, leastMw, mostMw),
            RegulationMw = issued?.RegulationMw ?? 0,
            MinMw = minMw,
            MaxMw = maxMw,
            DayAheadMinMw = dayAheadMinMw,
            DayAheadMaxMw = dayAheadMaxMw,
            IsSelfScheduled = basis == InstructionBasis.SelfScheduled,
            IsDirected = isDirected,
            IsUnavailable = isUnavailable,

            // A unit that is back from an outage, but must wait out its minimum down time, is still offline on its own account.
            IsTripped = scheduledMw > 0 && mw <= 0
                && (isUnavailable || cannotBeAtZero || (interval > 0 && _conduct[interval - 1].IsTripped && (basis == InstructionBasis.Off || basePointMw > 0))),
            HoldsPoolTier2 = Unit.HoldsPoolTier2[hour],
            RespondsToEvent = Unit.RespondsToEvent[hour],
        };
    }

    private void Attribute()
    {
        for (var interval = 0; interval < _conduct.Length && !Unit.IsPlanned; interval++)
        {
            var (issued, start) = (InstructionIn(interval), StartOf(interval));
            if (issued is not ({ State.On: true } or { Basis: InstructionBasis.Ramping }))
            {
                IsPoolScheduled[interval] = Unit.Award?.OfferIn(interval / OperatingDay.IntervalsPerHour) is { SelfScheduled: false };
                continue;
            }

            // With no commitment it is serving out a minimum run or backing down, for whatever it ran for before.
            var (commitment, ranBefore) = (Array.Find(Unit.Commitments, row => row.Start <= start && start < row.End), interval > 0 && InstructionIn(interval - 1) is { Basis: not InstructionBasis.Off });
            IsPoolScheduled[interval] = !issued.State.On && ranBefore ? IsPoolScheduled[interval - 1] : OfferIn(interval) is { Limits.Status: not CommitStatus.MustRun };
            IsForReliability[interval] = issued.Basis == InstructionBasis.Manual
                || (commitment is null ? ranBefore && IsForReliability[interval - 1] && InstructionIn(interval - 1)!.Basis != InstructionBasis.Manual : ServesReliability(commitment));

            // The climb to its minimum belongs to the run that it leads to.
            for (var before = interval - 1; issued.State.On && before >= 0 && InstructionIn(before) is { State.On: false, Basis: InstructionBasis.Ramping }; before--)
                (IsPoolScheduled[before], IsForReliability[before]) = (IsPoolScheduled[interval], IsForReliability[interval]);
        }
    }
}
