using MarketOps.Market.Offers;
using static System.Math;

namespace MarketOps.Market.Settlement;

/// <summary>Pays a unit the margin that it forgoes where dispatch holds it below what the LMP asks of its offer.</summary>
internal static class OpportunityCredit
{
    private static readonly ServiceForm Forgone = new("lost opportunity", form => form
        .Given("wantedMw", "What its offer makes at the LMP, within its limits, its ramp and its Tier 2 reserve")
        .Given("heldMw", "Its base point, or its output if that is more")
        .Given("realTimeLmp", "The real-time LMP, $/MWh")
        .Given("offerPrice", "The mean price of the offer's curve between those MW, $/MWh")
        .Given("minutes", JudgedPeriod.MinutesMeaning)
        .Amount(LineItems.BalancingOperatingReserve, "lostOpportunityCredit", Formula.Of(
            (wantedMw, heldMw, realTimeLmp, offerPrice, minutes) => -(wantedMw - heldMw) * (realTimeLmp - offerPrice) * minutes / 60)));

    public static BalancingCredits Settle(UnitDay unit, DayRecord record, Ledger ledger)
    {
        var (sheet, lostMw, credits) = (unit.SheetOf(Forgone.For(record.Rules)), LostMw(unit), default(BalancingCredits));
        foreach (var period in unit.Periods)
        {
            if (lostMw.AsSpan(period.First, period.Length).IndexOfAnyExcept(0) is not (>= 0 and var place) || !period.Verdict.IsFollowing)
                continue;

            var heldMw = Mean.Of(period.Intervals.Select(interval => HeldMw(unit.ConductOf(interval))));
            var (wantedMw, lmp) = (heldMw + Mean.Of(period.Intervals.Select(interval => lostMw[interval])), unit.Lmp(period));
            var price = PriceOf(unit.OfferIn(period.First + place)!, 0, heldMw, wantedMw);

            // A unit that knows it will be held could otherwise widen its margin with an update.
            if (unit.CommittedOfferIn(period.First + place) is { } committed && PriceOf(committed.Event, committed.Sequence, heldMw, wantedMw) is var before && before.Value > price.Value)
                price = before;
            if (lmp.Value <= price.Value)
                continue;

            sheet.Add(period.First, wantedMw, unit.Instructed(period, heldMw), lmp, price, period.Minutes).Cite("realTimeLmp", record.RealTime.Citations(period.First, period.First + period.Length));
            credits += BalancingCredits.Of(-sheet["lostOpportunityCredit"][^1], unit.InstructionIn(period.First + place)!.Basis == InstructionBasis.Manual);
        }

        ledger.Keep(sheet.Cite("wantedMw", unit.Unit.OfferEvents).Cite("offerPrice", unit.Unit.OfferEvents).Cite("heldMw", unit.Position.RealTimeFrom));
        return credits;
    }

    private static Fact PriceOf(HourOffer offer, long sequence, decimal fromMw, decimal toMw) => new(Round(UnitDay.CurveOf(offer).Cost(fromMw, toMw) / (toMw - fromMw), 10), sequence);

    private static decimal HeldMw(Conduct conduct) => Max(conduct.BasePointMw, conduct.RealTimeMw);

    /// <summary>By interval. Regulation and Tier 2 pay for the opportunity that they cost, and a unit's own ramp is not dispatch's doing.</summary>
    private static decimal[] LostMw(UnitDay unit)
    {
        var lostMw = new decimal[unit.IsPoolScheduled.Length];
        decimal? freeMw = null;
        for (var interval = 0; interval < lostMw.Length; interval++)
        {
            var conduct = unit.ConductOf(interval);
            var (heldMw, topMw) = (HeldMw(conduct), conduct.MaxMw - unit.Unit.Tier2Mw[interval]);
            if (unit.InstructionIn(interval) is not { State.On: true, RegulationMw: 0, Basis: not InstructionBasis.Ramping } || heldMw >= topMw || unit.OfferIn(interval) is not { } offer)
            {
                freeMw = null;
                continue;
            }

            // Left free, it would have gone on climbing from where it could have been by the last interval.
            var fromMw = Max(conduct.InitialMw, freeMw ?? conduct.InitialMw);
            var wantedMw = Min(unit.BestIn(interval, offer, heldMw, topMw).LeastMw, Round(fromMw + offer.Ramp.ReachMw(fromMw, UnitDay.IntervalMinutes, up: true), 3, MidpointRounding.ToZero));
            lostMw[interval] = Max(Round(wantedMw - heldMw, 3, MidpointRounding.ToZero), 0);
            freeMw = lostMw[interval] > 0 ? wantedMw : null;
        }

        return lostMw;
    }
}
