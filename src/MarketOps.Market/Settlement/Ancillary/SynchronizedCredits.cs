using MarketOps.Market.Reserves;
using static System.Math;

namespace MarketOps.Market.Settlement;

/// <summary>Pays for Tier 1 obligations and Tier 2, as far as a resource proved them. Manual 11 (2015), sections 4.2.10 and 4.2.12.</summary>
internal sealed class SynchronizedCredits(ReserveDay reserves, DayRecord record, Ledger ledger)
{
    private const string Item = LineItems.SynchronizedReserve;
    private const string PriceMeaning = "The synchronized reserve price in its zone, $/MWh";
    private const string ForfeitMeaning = "The part of that beyond what it gave in an event of the day in which it fell short";

    private static readonly ServiceLine Line = new(AncillaryService.SynchronizedReserve, Item);

    private static readonly ServiceForm Tier1 = new("tier 1", form => form
        .Given("obligedMw", "Its Tier 1 estimate while that was an obligation, as a mean over the period")
        .Given("price", PriceMeaning)
        .Given("forfeitedMw", ForfeitMeaning)
        .Given("periodsPerHour", ServicePeriod.PerHourMeaning)
        .Amount(Item, "tier1Credit", Formula.Of((obligedMw, forfeitedMw, price, periodsPerHour) => -(obligedMw - forfeitedMw) * price / periodsPerHour))
        .Working(Item, AncillaryLines.Profit, AncillaryLines.ProfitMeaning, Formula.Of(tier1Credit => -tier1Credit)));

    private static readonly ServiceForm Tier2 = new("tier 2", form => form
        .Given("assignedMw", "Its Tier 2, as a mean over the period")
        .Given("price", PriceMeaning)
        .Given("opportunityCost", "The margin on energy that it gave up for the pool, $/h")
        .Given("energyUseMw", "What it drew to condense for the pool")
        .Given("condensingCost", "Its running cost to condense for the pool, $/h")
        .Given("startupCost", "The period's part of its starts to condense for the pool in the hour, $")
        .Given("offeredCost", "Its offer times the MW that the pool assigned, $/h")
        .Given("lmp", "The real-time LMP at its bus, $/MWh; zero unless it drew energy")
        .Given("forfeitedMw", ForfeitMeaning)
        .Given("periodsPerHour", ServicePeriod.PerHourMeaning)
        .Amount(Item, "tier2Credit", Formula.Of((assignedMw, forfeitedMw, price, periodsPerHour) => -(assignedMw - forfeitedMw) * price / periodsPerHour))
        .Working(Item, "fullCost", "What all its Tier 2 cost it, $", Formula.Of((offeredCost, opportunityCost, energyUseMw, lmp, condensingCost, periodsPerHour, startupCost) =>
            ((offeredCost + opportunityCost + (energyUseMw * lmp) + condensingCost) / periodsPerHour) + startupCost))
        .Working(Item, "cost", "What it is made whole to, $", Formula.Of((fullCost, assignedMw, forfeitedMw) => Max(0, fullCost) * (assignedMw - forfeitedMw) / assignedMw))
        .Working(Item, AncillaryLines.Opportunity, AncillaryLines.OpportunityMeaning, Formula.Of((opportunityCost, assignedMw, forfeitedMw, periodsPerHour) =>
            opportunityCost * (assignedMw - forfeitedMw) / assignedMw / periodsPerHour))
        .Amount(Item, "makeWholeCredit", Formula.Of((cost, tier2Credit) => -Max(0, cost + tier2Credit)))
        .Working(Item, AncillaryLines.Profit, AncillaryLines.ProfitMeaning, Formula.Of((tier2Credit, cost) => Max(0, -tier2Credit - cost))));

    private readonly ServiceCosts _costs = new(Line);

    public static async Task<ServiceCosts> SettleAsync(ReserveDay reserves, MeasuredEvent[] events, DayRecord record, Ledger ledger)
    {
        var (credits, proven, offers) = (new SynchronizedCredits(reserves, record, ledger), ProvenMw(events), await OfferEventsAsync(record));
        foreach (var resource in reserves.Held.Keys)
        {
            var most = proven.GetValueOrDefault(resource, decimal.MaxValue);
            foreach (var held in reserves.PeriodsOf(resource))
            {
                var price = reserves.Price(held, row => row.SynchronizedPrice);
                credits.AddTier1(held, price, most);
                credits.AddTier2(held, price, most, offers.GetValueOrDefault(resource));
            }
        }

        return credits._costs;
    }

    /// <summary>For each resource that fell short, the least that it gave. Its response to a partial call is scaled up to a full one.</summary>
    private static Dictionary<string, Fact> ProvenMw(MeasuredEvent[] events) => (
        from measured in events
        from response in measured.Shortfalls
        group new Fact(ServicePeriod.Round((response.Event.ResponseMw ?? 0) * 100 / measured.Call.Percent), response.Sequence) by response.Event.Resource)
        .ToDictionary(resource => resource.Key, resource => resource.MinBy(mw => mw.Value));

    /// <summary>By resource, the event of the offer that has its price: its own, or the close that carried one over.</summary>
    private static async Task<Dictionary<string, long>> OfferEventsAsync(DayRecord record)
    {
        var date = record.Day.Date;
        Dictionary<string, long> offers = [];
        foreach (var (sequence, @event) in await record.History.ScanStoredAsync<object>([.. record.Books.Keys.Select(id => ReserveBook.Stream(date, id)), ReserveOffersClosed.Stream(date)]))
        {
            foreach (var offer in @event is ReserveOfferSubmitted sent ? [sent.Offer] : (@event as ReserveOffersClosed)?.CarriedOver ?? [])
                offers[offer.Resource] = sequence;
        }

        return offers;
    }

    private static decimal Tier2Mw(HeldReserve held) => held.Tier2?.Mw ?? 0;

    private static decimal ForPool(HeldReserve held, Func<Tier2Assignment, decimal> cost) => held.Tier2 is { SelfScheduled: false } tier2 ? cost(tier2) : 0;

    // A response counts toward Tier 2 first.
    private void AddTier1(HeldPeriod held, Fact price, Fact provenMw)
    {
        var (period, last, mw) = (held.Period, held.Last, held.Integrated(one => one.ObligationMw() - Tier2Mw(one)));
        if (mw.Value == 0)
            return;

        var forfeited = held.Integrated(one => Max(0, one.ObligationMw() - Max(provenMw.Value, Tier2Mw(one)))) with { Event = provenMw.Event };
        var sheet = ledger.SheetOf(Tier1.For(record.Rules), last.Participant, last.Resource, record)
            .Add(period.First, mw, price, forfeited, period.PerHour).CiteRuns(period, reserves.RunsOf(period), "obligedMw", "price");
        _costs.Add(period, mw.Value - forfeited.Value, sheet["tier1Credit"][^1], last.Zone);
    }

    private void AddTier2(HeldPeriod held, Fact price, Fact provenMw, long offerEvent)
    {
        var (period, last, mw) = (held.Period, held.Last, held.Integrated(Tier2Mw));
        if (mw.Value == 0)
            return;

        var (intervals, useMw) = (reserves.Held[last.Resource], Pooled(tier2 => tier2.EnergyUseMw));
        var starts = ServicePeriod.OfHour(period.Hour).Within(intervals).Sum(interval => ForPool(interval.Event, tier2 => tier2.StartupCost));
        var forfeited = held.Integrated(one => Max(0, Tier2Mw(one) - provenMw.Value)) with { Event = provenMw.Event };
        var sheet = ledger.SheetOf(Tier2.For(record.Rules), last.Participant, last.Resource, record);
        sheet.Add(
            period.First,
            mw,
            price,
            Pooled(tier2 => tier2.OpportunityCost),
            useMw,
            Pooled(tier2 => tier2.HourlyCost),
            mw with { Value = starts == 0 ? 0 : period.PartOf(starts, Array.ConvertAll(intervals, interval => interval?.Event.Tier2)) },
            Pooled(tier2 => tier2.OfferPrice * tier2.Mw) with { Event = offerEvent },
            useMw.Value == 0 ? 0 : Lmp(sheet, period),
            forfeited,
            period.PerHour);
        sheet.CiteRuns(period, reserves.RunsOf(period), "assignedMw", "price", "opportunityCost");
        _costs.Add(period, mw.Value - forfeited.Value, sheet["tier2Credit"][^1] + sheet["makeWholeCredit"][^1], last.Zone);

        Fact Pooled(Func<Tier2Assignment, decimal> cost) => held.Integrated(one => ForPool(one, cost));
    }

    private Fact Lmp(Sheet sheet, ServicePeriod period)
    {
        sheet.Cite("lmp", record.RealTime.Citations(period.First, period.First + period.Length));
        return Mean.Of(period.Intervals.Select(interval => record.RealTime.At(interval, sheet.PnodeId!.Value).Lmp.Value));
    }
}
