using MarketOps.Market.Reserves;
using static System.Math;

namespace MarketOps.Market.Settlement;

/// <summary>Pays for the Tier 1 that a resource gave in an event with no obligation to. Manual 11 (2015), section 4.2.10.</summary>
internal static class ResponseCredits
{
    private const string Item = LineItems.SynchronizedReserve;

    private static readonly Form Credits = new Form("tier 1 response", Cadence.Hour)
        .Given("responseMw", "Its response to the event")
        .Given("tier2Mw", "The Tier 2 that it owed")
        .Given("estimateMw", "Its Tier 1 estimate at the call")
        .Given("limitPercent", "How much of an estimate is paid for in any case")
        .Given("excessShare", "The part of all responses beyond that for which the others' responses left room")
        .Given("premium", "What Tier 1 energy earns on top of the LMP, $/MWh")
        .Given("minutes", "How long the response had to be kept up")
        .Working(Item, "limitMw", "Its own limit", Formula.Of((estimateMw, limitPercent) => estimateMw * limitPercent / 100))
        .Working(Item, "paidMw", "Its Tier 1 response, as far as it is paid", Formula.Of((responseMw, tier2Mw, limitMw, excessShare) =>
            Min(responseMw - tier2Mw, limitMw) + (Max(0, responseMw - tier2Mw - limitMw) * excessShare)))
        .Amount(Item, "responseCredit", Formula.Of((paidMw, premium, minutes) => -paidMw * premium * minutes / 60))
        .Working(Item, AncillaryLines.Profit, AncillaryLines.ProfitMeaning, Formula.Of(responseCredit => -responseCredit));

    private static readonly Form Charges = Form.Share(Item, "responseCharge", Cadence.Hour, "The event's credits for Tier 1 response, $", DayRecord.LoadMeaning);

    public static void Settle(MeasuredEvent[] events, DayRecord record, Ledger ledger, ReserveZoneLoads loads)
    {
        foreach (var measured in events)
        {
            var (hour, note) = (ServicePeriod.OfHour(record.Day.HourOf(measured.Call.Start)), $"Event {measured.Call.Event} in {measured.Call.ReserveZone}.");
            ledger.Share(Charges, hour.First, -Credit(measured, hour, note, record, ledger), loads.SharesWithin(hour.Hour, measured.Call.ReserveZone), note);
        }

        record.CiteLoad(ledger, Charges);
    }

    private static decimal Credit(MeasuredEvent measured, ServicePeriod hour, string note, DayRecord record, Ledger ledger)
    {
        var (rules, call) = (record.Rules, measured.Call);
        var responses = Array.FindAll(
            measured.Responses, response => response.Event.ResponseMw > response.Event.ObligationMw && measured.Held.GetValueOrDefault(response.Event.Resource) is not { Tier1Obligation: true });
        var excessShare = ExcessShare(measured, responses.Select(response => response.Event), rules.Tier1ResponseLimitPercent / 100);
        var minutes = new Fact(ServicePeriod.Round((decimal)(new Verification(call.Start, measured.End, rules).Release - call.Start).TotalMinutes), measured.Sequence);

        var total = 0m;
        foreach (var (sequence, row) in responses)
        {
            total += ledger.SheetOf(Credits, row.Participant, row.Resource, record).Add(
                hour.First, new Fact(row.ResponseMw!.Value, sequence), new Fact(row.ObligationMw, sequence), new Fact(row.Tier1EstimateMw, sequence),
                rules.Tier1ResponseLimitPercent, excessShare, rules.Tier1Premium, minutes).Note(note)["responseCredit"][^1];
        }

        return total;
    }

    // What one resource leaves of its limit goes to those that passed theirs, pro rata.
    private static decimal ExcessShare(MeasuredEvent measured, IEnumerable<ReserveResponseRow> responses, decimal limit)
    {
        var (spareMw, excessMw) = (limit * measured.Held.Values.Where(held => !held.Tier1Obligation).Sum(held => held.Tier1Mw), 0m);
        foreach (var row in responses)
        {
            var (mw, limitMw) = (row.ResponseMw!.Value - row.ObligationMw, limit * row.Tier1EstimateMw);
            (spareMw, excessMw) = (spareMw - Min(mw, limitMw), excessMw + Max(0, mw - limitMw));
        }

        return excessMw <= spareMw ? 1 : ServicePeriod.Round(spareMw / excessMw);
    }
}
