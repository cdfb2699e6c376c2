using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

/// <summary>
/// Has a resource that fell short in an event repay the shortfall for the days before it, and returns that to the load of the event's zone.
/// It is billed on the event's day, so the earlier statements stand. Manual 11 (2015), section 4.2.12.
/// </summary>
internal static class ReserveRefunds
{
    private const string Item = LineItems.SynchronizedReserve;

    private static readonly Form Refunds = new Form("reserve refund", Cadence.Hour)
        .Given("shortfallMw", "What it fell short by, after its owner's other resources made up for it")
        .Given("hoursHeld", "How long it held reserve on the earlier day; a period in which it held less than the shortfall counts in part")
        .Given("price", "The mean synchronized reserve price over that time, $/MWh")
        .Amount(Item, "refund", Formula.Of((shortfallMw, hoursHeld, price) => shortfallMw * hoursHeld * price));

    private static readonly Form Returned = Form.Share(Item, "refundCredit", Cadence.Hour, "The refunds for the event, with the sign reversed, $", DayRecord.LoadMeaning);

    public static async Task SettleAsync(MeasuredEvent[] events, DayRecord record, Ledger ledger, ReserveZoneLoads loads)
    {
        // A resource that fails twice in a day refunds once, for the greater shortfall.
        var owing = events.SelectMany(measured => measured.Shortfalls, (measured, response) => new Debt(measured, response))
            .GroupBy(debt => debt.Row.Resource, (_, debts) => debts.MaxBy(debt => debt.Row.NetShortfallMw)!).Where(debt => debt.Row.NetShortfallMw > 0).ToList();
        var (rulebooks, refunded) = (await record.History.ReadAsync(Rulebooks.Stream), events.ToDictionary(measured => measured.Call.Event, _ => 0m));
        foreach (var date in Enumerable.Range(1, record.Rules.ReserveRefundDays).Select(back => record.Day.Date.AddDays(-back)).TakeWhile(date => owing.Count > 0 && rulebooks.Operates(date)))
        {
            // Its last failure has answered for that day and those before it.
            var failed = (await MeasuredEvent.ReadAsync(date, record.History)).SelectMany(measured => measured.Shortfalls).Select(response => response.Event.Resource).ToHashSet();
            owing.RemoveAll(debt => failed.Contains(debt.Row.Resource));

            var earlier = await ReserveDay.ReadAsync(rulebooks.Day(date), record.History);
            foreach (var debt in owing)
                refunded[debt.Event.Call.Event] += Refund(debt, date, earlier, record, ledger);
        }

        foreach (var call in events.Select(measured => measured.Call))
        {
            var hour = ServicePeriod.OfHour(record.Day.HourOf(call.Start));
            ledger.Share(Returned, hour.First, -refunded[call.Event], loads.SharesWithin(hour.Hour, call.ReserveZone), $"Event {call.Event} in {call.ReserveZone}.");
        }

        record.CiteLoad(ledger, Returned);
    }

    private static decimal Refund(Debt debt, DateOnly date, ReserveDay earlier, DayRecord record, Ledger ledger)
    {
        var (row, call) = (debt.Row, debt.Event.Call);
        (decimal Mwh, Fact Price)[] periods =
        [
            .. from held in earlier.PeriodsOf(row.Resource)
               let mw = held.Integrated(one => Math.Min(one.ObligationMw(), row.NetShortfallMw)).Value
               where mw > 0
               select (mw / held.Period.PerHour, earlier.Price(held, prices => prices.SynchronizedPrice)),
        ];
        var (mwh, dollars) = (periods.Sum(period => period.Mwh), periods.Sum(period => period.Mwh * period.Price.Value));
        if (dollars == 0)
            return 0;

        var lastRun = periods[^1].Price.Event;
        return ledger.SheetOf(Refunds, row.Participant, row.Resource, record).Add(
            ServicePeriod.OfHour(record.Day.HourOf(call.Start)).First,
            new Fact(row.NetShortfallMw, debt.Response.Sequence),
            new Fact(ServicePeriod.Round(mwh / row.NetShortfallMw), lastRun),
            new Fact(ServicePeriod.Round(dollars / mwh), lastRun)).Note($"For {date.Iso()}, after event {call.Event}.")["refund"][^1];
    }

    private sealed record Debt(MeasuredEvent Event, Stored<ReserveResponseRow> Response)
    {
        public ReserveResponseRow Row => Response.Event;
    }
}
