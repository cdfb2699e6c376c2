using MarketOps.Market.DayAhead;
using static System.Math;

namespace MarketOps.Market.Settlement;

/// <summary>Pays the 30-minute reserve that cleared day-ahead, at the hour's current price.</summary>
internal static class SchedulingReserveCredits
{
    private const string Item = LineItems.SchedulingReserve;

    private static readonly ServiceLine Line = new(AncillaryService.SchedulingReserve, Item);

    private static readonly Form Credits = new Form("scheduling reserve", Cadence.Hour)
        .Given("awardedMw", "The scheduling reserve that it cleared day-ahead")
        .Given("price", "The hour's scheduling reserve price, $/MWh")
        .Given("offerPrice", "Its offer, $/MWh")
        .Amount(Item, "clearingCredit", Formula.Of((awardedMw, price) => -awardedMw * price))
        .Working(Item, AncillaryLines.Profit, AncillaryLines.ProfitMeaning, Formula.Of((clearingCredit, awardedMw, offerPrice) => Max(0, -clearingCredit - (awardedMw * offerPrice))));

    public static async Task<ServiceCosts> SettleAsync(DayRecord record, Ledger ledger)
    {
        Dictionary<string, Fact> offers = [];
        foreach (var (sequence, (_, offer)) in await record.History.ScanStoredAsync<SchedulingReserveOfferSubmitted>(record.Books.Keys.Select(id => SchedulingReserveOffers.Stream(record.Day.Date, id))))
            offers[offer.Resource] = new(offer.Price, sequence);

        var costs = new ServiceCosts(Line);
        var awards =
            from book in record.Books.Values
            from award in book.Awards
            from hour in award.ReserveMw.Index()
            where hour.Item > 0 && record.DayAhead[hour.Index]?.ReservePrice > 0
            select (book, award, ServicePeriod.OfHour(hour.Index), hour.Item, record.DayAhead[hour.Index]!);
        foreach (var (book, award, hour, mw, prices) in awards)
        {
            var offer = offers.GetValueOrDefault(award.Resource!);
            var sheet = ledger.Sheet(Credits, book.Participant, award.Resource, award.PnodeId).Cite("awardedMw", new Citation(offer.Event))
                .Add(hour.First, new Fact(mw, book.AwardEvent), new Fact(prices.ReservePrice, prices.Event), offer);
            costs.Add(hour, mw, sheet["clearingCredit"][^1]);
        }

        return costs;
    }
}
