namespace MarketOps.Market.Settlement;

/// <summary>Pays the units that are off and could start in time. They make no offer, so all of it is profit.</summary>
internal static class NonSynchronizedCredits
{
    private const string Item = LineItems.NonSynchronizedReserve;

    private static readonly ServiceLine Line = new(AncillaryService.NonSynchronizedReserve, Item);

    private static readonly ServiceForm Credits = new("non-synchronized reserve", form => form
        .Given("assignedMw", "Its non-synchronized reserve, as a mean over the period")
        .Given("price", "The non-synchronized reserve price in its zone, $/MWh")
        .Given("periodsPerHour", ServicePeriod.PerHourMeaning)
        .Amount(Item, "clearingCredit", Formula.Of((assignedMw, price, periodsPerHour) => -assignedMw * price / periodsPerHour))
        .Working(Item, AncillaryLines.Profit, AncillaryLines.ProfitMeaning, Formula.Of(clearingCredit => -clearingCredit)));

    public static ServiceCosts Settle(ReserveDay reserves, DayRecord record, Ledger ledger)
    {
        var costs = new ServiceCosts(Line);
        foreach (var held in reserves.Held.Keys.SelectMany(reserves.PeriodsOf))
        {
            var (period, last, mw, price) = (held.Period, held.Last, held.Integrated(one => one.NonSynchronizedMw), reserves.Price(held, row => row.NonSynchronizedPrice));
            var credit = mw.Value * price.Value == 0 ? 0 : ledger.SheetOf(Credits.For(record.Rules), last.Participant, last.Resource, record)
                .Add(period.First, mw, price, period.PerHour).CiteRuns(period, reserves.RunsOf(period), "assignedMw", "price")["clearingCredit"][^1];
            costs.Add(period, mw.Value, credit, last.Zone);
        }

        return costs;
    }
}
