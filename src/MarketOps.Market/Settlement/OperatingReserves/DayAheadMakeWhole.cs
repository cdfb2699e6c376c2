using MarketOps.Market.Regulation;
using MarketOps.Market.Rulebook;
using static System.Math;

namespace MarketOps.Market.Settlement;

/// <summary>The day-ahead credit: what a pool-scheduled unit offered its schedule for, less what the schedule earned.</summary>
internal static class DayAheadMakeWhole
{
    /// <summary>A unit that sets the price breaks even, and its amounts round either way. Only a loss would be billed, and to others.</summary>
    public const string OnlyRounding = "The loss is only the rounding of its amounts to the cent, and earns no credit.";

    private const string Line = LineItems.DayAheadOperatingReserve;

    private static readonly Form Hours = new Form("day-ahead make-whole by hour", Cadence.Hour)
        .Given("startCost", "The offered cost of a start in the hour, $")
        .Given("noLoadCost", "The offered no-load cost, $/h")
        .Given("dayAheadMw", "The award")
        .Given("offerPrice", "The mean price of the offer's curve up to that MW, $/MWh")
        .Given("revenue", "What its three day-ahead energy lines paid it for the hour, $")
        .Working(Line, "offeredCost", "The hour's offered cost, $", Formula.Of((startCost, noLoadCost, dayAheadMw, offerPrice) => startCost + noLoadCost + (dayAheadMw * offerPrice)))
        .Working(Line, "uncoveredCost", "What the hour's revenue leaves of that, $", Formula.Of((offeredCost, revenue) => offeredCost - revenue));

    private static readonly Form Covered = Totals("day-ahead costs covered"), Credited = Totals("day-ahead make-whole")
        .Amount(Line, "makeWholeCredit", Formula.Of(dayUncoveredCost => -Max(dayUncoveredCost, 0)));

    /// <returns>The credit, as a positive amount.</returns>
    public static decimal Settle(UnitDay unit, Earnings earnings, DayRecord record, Ledger ledger)
    {
        if (unit.Unit is not { Award: { } award, IsPlanned: false })
            return 0;

        var (hours, from) = (unit.SheetOf(Hours), unit.Position.DayAheadFrom);
        foreach (var (hour, mw) in award.Mw.Index())
        {
            var first = hour * OperatingDay.IntervalsPerHour;
            if (award.OfferIn(hour) is { SelfScheduled: false } offer && (mw != 0 || offer.StartCost != 0 || offer.NoLoadCost != 0))
                hours.Add(first, offer.StartCost, offer.NoLoadCost, mw, new EnergyCurve(offer.Curve, offer.UseSlope).MeanPrice(mw), new(earnings.DayAhead[first], record.DayAhead[hour]?.Event ?? 0));
        }

        if (hours.Intervals.Count == 0)
            return 0;

        var (cost, revenue) = (hours["offeredCost"].Sum(), hours["revenue"].Sum());
        var loss = Money.Cents(Max(cost - revenue, 0));
        var credit = Money.Cents(cost - hours.Intervals.Sum(first => unit.DayAheadValue(first / OperatingDay.IntervalsPerHour))) > 0 ? loss : 0;
        var totals = unit.SheetOf(credit > 0 ? Credited : Covered).Add(0, cost, revenue).Note(credit < loss ? OnlyRounding : null).Cite("offeredCost", from);
        ledger.Keep(totals.Cite("dayAheadRevenue", record.DayAhead.Citations(0, record.Day.IntervalCount)));
        if (credit > 0)
            ledger.Keep(hours.Cite("startCost", from).Cite("noLoadCost", from).Cite("dayAheadMw", from).Cite("offerPrice", from));
        return credit;
    }

    /// <summary>The area under a curve from zero to an output, for each MW of it.</summary>
    public static decimal MeanPrice(this EnergyCurve curve, decimal mw) => mw == 0 ? 0 : Round(curve.Cost(0, mw) / mw, 10);

    private static Form Totals(string name) => new Form(name, Cadence.Day)
        .Given("offeredCost", "Its start, no-load and energy costs as offered, summed over its pool-scheduled hours, $")
        .Given("dayAheadRevenue", "What its three day-ahead energy lines paid it for those hours, $")
        .Working(Line, "dayUncoveredCost", "What the day's revenue leaves of its cost, $", Formula.Of((offeredCost, dayAheadRevenue) => offeredCost - dayAheadRevenue));
}
