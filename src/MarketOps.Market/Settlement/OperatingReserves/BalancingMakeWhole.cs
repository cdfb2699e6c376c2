using MarketOps.Market.Offers;
using MarketOps.Market.Rulebook;
using static System.Math;
using static MarketOps.Market.Settlement.Money;

namespace MarketOps.Market.Settlement;

/// <summary>Balancing credits, as positive amounts, by who is to pay for them.</summary>
internal readonly record struct BalancingCredits(decimal ByDeviation, decimal ByLoad)
{
    public static BalancingCredits operator +(BalancingCredits one, BalancingCredits other) => new(one.ByDeviation + other.ByDeviation, one.ByLoad + other.ByLoad);

    public static BalancingCredits Of(decimal credit, bool isForReliability) => isForReliability ? new(0, credit) : new(credit, 0);
}

/// <summary>The balancing credit: the offered cost of a pool-scheduled unit's real-time output, less all that its day has earned.</summary>
internal static class BalancingMakeWhole
{
    private const string Line = LineItems.BalancingOperatingReserve;

    private static readonly ServiceForm Periods = new("balancing make-whole by period", form => form
        .Given("minutes", JudgedPeriod.MinutesMeaning)
        .Given("startCost", "The offered cost of a start in the period, $")
        .Given("noLoadCost", "The offered no-load cost, for the share of the period in which it was on, $/h")
        .Given("coveredMw", "Its output while it follows dispatch, and otherwise no more than its desired MW")
        .Given("offerPrice", "The mean price of the offer's curve up to that MW, $/MWh")
        .Given("dayAheadRevenue", "What its three day-ahead energy lines paid it for the whole hour, $")
        .Given("balancingRevenue", "What its three balancing energy lines paid it for the period, $")
        .Given("shortfallMw", "What it failed to make of its day-ahead MW, as far as that was desired, or would have been on the offer on which it was committed")
        .Given("excessMw", "What it made above its desired MW")
        .Given("dayAheadLmp", "The day-ahead LMP, where it has a shortfall, $/MWh")
        .Given("realTimeLmp", "The real-time LMP, where it has a shortfall or an excess, $/MWh")
        .Working(Line, "offeredCost", "The period's offered cost, $", Formula.Of(
            (startCost, noLoadCost, coveredMw, offerPrice, minutes) => startCost + ((noLoadCost + (coveredMw * offerPrice)) * minutes / 60)))
        .Working(Line, "energyRevenue", "What both markets paid it for the period, $", Formula.Of(
            (dayAheadRevenue, balancingRevenue, minutes) => (dayAheadRevenue * minutes / 60) + balancingRevenue))
        .Working(Line, "ownLoss", "What it lost by not following dispatch or by raising its offer, which nobody makes whole, $", Formula.Of(
            (shortfallMw, excessMw, dayAheadLmp, realTimeLmp, minutes) => ((shortfallMw * Max(realTimeLmp - dayAheadLmp, 0)) + (excessMw * Max(-realTimeLmp, 0))) * minutes / 60)));

    private static readonly Form Covered = Totals("balancing costs covered"), Credited = Totals("balancing make-whole")
        .Working(Line, "creditChargedToLoad", "The part of the credit that is for reliability, $", Formula.Of(
            (dayUncoveredCost, reliabilityLoss) => Cents(Max(Min(dayUncoveredCost, reliabilityLoss), 0))))
        .Amount(Line, "makeWholeCredit", Formula.Of(dayUncoveredCost => -Max(dayUncoveredCost, 0)));

    public static BalancingCredits Settle(UnitDay unit, Earnings earnings, decimal dayAheadCredit, DayRecord record, Ledger ledger)
    {
        var periods = unit.SheetOf(Periods.For(record.Rules));
        List<JudgedPeriod> counted = [];
        foreach (var period in unit.Periods)
        {
            if (unit.IsPoolScheduled.AsSpan(period.First, period.Length).Contains(true) && TryAdd(periods, unit, period, earnings, record))
                counted.Add(period);
        }

        if (counted.Count == 0)
            return default;

        var (costs, revenues, losses) = (periods["offeredCost"], periods["energyRevenue"], periods["ownLoss"]);
        var reliabilityLoss = counted.Index().Where(row => unit.IsForReliability.AsSpan(row.Item.First, row.Item.Length).Contains(true))
            .Sum(row => costs[row.Index] - revenues[row.Index] - losses[row.Index] - earnings.AncillaryOpportunity[row.Item.First]);
        Fact[] day = [costs.Sum(), revenues.Sum(), losses.Sum(), dayAheadCredit, earnings.AncillaryProfit, counted.Sum(period => earnings.AncillaryOpportunity[period.First]), reliabilityLoss];
        var totals = unit.SheetOf(Covered).Add(0, day);
        var uncovered = totals["dayUncoveredCost"][0];
        if (Cents(uncovered) <= 0 || Cents(uncovered - counted.Sum(period => RoundedAway(unit, period, earnings, dayAheadCredit))) <= 0)
        {
            ledger.Keep(totals.Note(Cents(uncovered) > 0 ? DayAheadMakeWhole.OnlyRounding : null).Cite("offeredCost", unit.Unit.OfferEvents));
            return default;
        }

        var (offers, awards, meters) = (unit.Unit.OfferEvents, unit.Position.DayAheadFrom, unit.Position.RealTimeFrom);
        Citation[] dayAheadPrices = [.. record.DayAhead.Citations(0, record.Day.IntervalCount)], prices = [.. record.RealTime.Citations(0, record.Day.IntervalCount)];
        totals = unit.SheetOf(Credited).Add(0, day);
        ledger.Keep(totals.Cite("offeredCost", [.. offers, .. meters]).Cite("energyRevenue", [.. awards, .. dayAheadPrices, .. prices]));
        ledger.Keep(periods
            .Cite("startCost", offers).Cite("noLoadCost", offers).Cite("offerPrice", offers).Cite("coveredMw", meters)
            .Cite("dayAheadRevenue", [.. awards, .. dayAheadPrices]).Cite("balancingRevenue", prices).Cite("realTimeLmp", prices));
        var byLoad = totals["creditChargedToLoad"][0];
        return new(-totals["makeWholeCredit"][0] - byLoad, byLoad);
    }

    private static Form Totals(string name) => new Form(name, Cadence.Day)
        .Given("offeredCost", "Its start, no-load and energy costs as offered, summed over its pool-scheduled periods, $")
        .Given("energyRevenue", "What the energy lines of both markets paid it for those periods, $")
        .Given("ownLoss", "What it lost in them by not following dispatch or by raising its offer, $")
        .Given("dayAheadCredit", "Its Day-ahead Operating Reserve credit, $")
        .Given("ancillaryProfit", "What regulation and reserve paid it beyond their costs, $")
        .Given("ancillaryOpportunity", "What they paid it in those periods for margin on energy, $")
        .Given("reliabilityLoss", "Its offered cost less its energy revenue, own loss and ancillary opportunity, in the periods in which it ran for reliability, $")
        .Working(Line, "dayUncoveredCost", "What the day's earnings leave of its cost, $", Formula.Of(
            (offeredCost, energyRevenue, ownLoss, dayAheadCredit, ancillaryProfit, ancillaryOpportunity) =>
                offeredCost - energyRevenue - ownLoss - dayAheadCredit - Max(ancillaryProfit, 0) - ancillaryOpportunity));

    /// <summary>What rounding took from a period's revenue. A day-ahead credit has made good that of its own market.</summary>
    private static decimal RoundedAway(UnitDay unit, JudgedPeriod period, Earnings earnings, decimal dayAheadCredit) =>
        unit.BalancingValue(period) - earnings.Balancing[period.First]
        + (dayAheadCredit > 0 ? 0 : (unit.DayAheadValue(period.Hour) - earnings.DayAhead[period.Hour * OperatingDay.IntervalsPerHour]) * period.Minutes / 60);

    /// <summary>False for a period with neither cost nor revenue.</summary>
    private static bool TryAdd(Sheet sheet, UnitDay unit, JudgedPeriod period, Earnings earnings, DayRecord record)
    {
        var (mw, verdict) = (period.Conduct.RealTimeMw, period.Verdict);
        var desiredMw = verdict.IsFollowing ? mw : verdict.DesiredMw;
        var owedMw = Min(period.Conduct.ScheduledMw, desiredMw + Mean.Of(period.Intervals.Select(unit.PricedOutMw)));
        var (coveredMw, shortfallMw) = (Min(mw, desiredMw), Max(owedMw - mw, 0));
        var (startCost, noLoadCost, offer) = (0m, 0m, CheaperOffer(unit, period.First, coveredMw, null));
        foreach (var interval in period.Intervals)
        {
            if (unit.InstructionIn(interval) is not { State.On: true } issued || !unit.IsPoolScheduled[interval])
                continue;

            var hoursOff = issued.State.Since == issued.Start && IsStartOwed(unit, interval) ? issued.State.HoursOffBefore : null;
            if (CheaperOffer(unit, interval, coveredMw, hoursOff) is not { Event.Schedule: var schedule } used)
                continue;

            // A unit that should be producing and is not has no cost of running.
            offer = used;
            noLoadCost += verdict.IsFollowing || unit.Position.RealTimeMw[interval] > 0 ? schedule.NoLoadCost : 0;
            startCost += hoursOff is { } hours ? schedule.StartAfter(hours).Cost : 0;
        }

        var (dayAheadRevenue, balancingRevenue) = (earnings.DayAhead[period.Hour * OperatingDay.IntervalsPerHour], earnings.Balancing[period.First]);
        if ((startCost, noLoadCost, mw, dayAheadRevenue, balancingRevenue) == (0, 0, 0, 0, 0))
            return false;

        sheet.Add(
            period.First,
            period.Minutes,
            new Fact(startCost, offer?.Sequence ?? 0),
            new Fact(Round(noLoadCost / period.Length, 10), offer?.Sequence ?? 0),
            unit.Instructed(period, coveredMw),
            offer is null ? default : new Fact(UnitDay.CurveOf(offer.Event).MeanPrice(coveredMw), offer.Sequence),
            dayAheadRevenue,
            balancingRevenue,
            shortfallMw,
            mw - coveredMw,
            shortfallMw > 0 ? record.DayAhead.At(period.Hour, unit.Position.PnodeId).Lmp : default,
            shortfallMw > 0 || mw > coveredMw ? unit.Lmp(period) : default).Note(verdict.IsFollowing ? null : Text.Of(verdict.Rule));
        return true;
    }

    /// <summary>The offer that real time used in an interval, or with its event the one on which the unit was committed, if that costs less.</summary>
    /// <param name="hoursOff">Given if a start is to be paid in the interval.</param>
    private static Stored<HourOffer>? CheaperOffer(UnitDay unit, int interval, decimal mw, double? hoursOff)
    {
        return unit.OfferIn(interval) is not { } used ? null : unit.CommittedOfferIn(interval) is { } committed && CostOf(committed.Event) < CostOf(used) ? committed : new(0, used);

        decimal CostOf(HourOffer offer) =>
            (hoursOff is { } hours ? offer.Schedule.StartAfter(hours).Cost : 0) + ((offer.Schedule.NoLoadCost + UnitDay.CurveOf(offer).Cost(0, mw)) / OperatingDay.IntervalsPerHour);
    }

    /// <summary>A start is not paid for if the unit never came up, or if it was needed only because the unit had tripped.</summary>
    private static bool IsStartOwed(UnitDay unit, int first)
    {
        var before = first - 1;
        while (before >= 0 && unit.InstructionIn(before) is { State.On: false, Basis: InstructionBasis.Ramping })
            before--;
        if (before >= 0 && unit.ConductOf(before).IsTripped && unit.Position.RealTimeMw.Take(before).Any(mw => mw > 0))
            return false;

        var run = Enumerable.Range(first, unit.IsPoolScheduled.Length - first).TakeWhile(interval => unit.InstructionIn(interval) is { State.On: true }).Select(unit.ConductOf).ToArray();
        return Array.Exists(run, conduct => conduct.RealTimeMw > 0) || Array.TrueForAll(run, conduct => conduct.BasePointMw <= 0);
    }
}
