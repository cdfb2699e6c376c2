using MarketOps.Market.Regulation;
using static System.Math;

namespace MarketOps.Market.Settlement;

/// <summary>Pays regulation by performance, and makes what the pool assigned whole. Manual 11 (2015), section 3.2.10.</summary>
internal static class RegulationCredits
{
    private const string Item = LineItems.Regulation;

    private static readonly ServiceLine Line = new(AncillaryService.Regulation, Item);

    private static readonly ServiceForm Credits = new("regulation", form => form
        .Given("assignedMw", "The regulation that it was assigned, as a mean over the period")
        .Given("capabilityPrice", "The clearing price of capability, $/MWh")
        .Given("performancePrice", "The clearing price of performance, $/MWh")
        .Given("score", "Its performance score for the hour")
        .Given("scoreFloor", "The score below which it is paid nothing")
        .Given("mileage", "How far its signal moved in the hour, for each MW")
        .Given("regAMileage", "The same for RegA")
        .Given("leastMileage", "The least that a signal is taken to have moved, in the ratio")
        .Given("capabilityOffer", "Its offer for capability, $/MWh; zero while it is self-scheduled")
        .Given("performanceOffer", "Its offer for each MW of movement, $; zero while it is self-scheduled")
        .Given("lostOpportunity", "The margin on energy that it gave up at the real-time LMP, $/h")
        .Given("shoulderCost", "The period's part of the margin that it gave up in the hours before and after, $")
        .Given("periodsPerHour", ServicePeriod.PerHourMeaning)
        .Working(Item, "eligible", "Whether its score earns anything", Formula.Of((score, scoreFloor) => score < scoreFloor ? 0 : 1))
        .Working(Item, "paidMw", "Its regulation, by performance", Formula.Of((eligible, assignedMw, score) => eligible * assignedMw * score))
        .Working(Item, "mileageRatio", "Its signal's movement beside RegA's", Formula.Of((mileage, regAMileage, leastMileage) =>
            Max(mileage, leastMileage) / Max(regAMileage, leastMileage)))
        .Amount(Item, "clearingCredit", Formula.Of((paidMw, capabilityPrice, performancePrice, mileageRatio, periodsPerHour) =>
            -paidMw * (capabilityPrice + (performancePrice * mileageRatio)) / periodsPerHour))
        .Working(Item, "offeredCost", "Its offer at the hour's mileage, $/h", Formula.Of((assignedMw, capabilityOffer, performanceOffer, mileage) =>
            assignedMw * (capabilityOffer + (performanceOffer * mileage))))
        .Working(Item, "cost", "What it is made whole to, $", Formula.Of((eligible, offeredCost, lostOpportunity, periodsPerHour, shoulderCost) =>
            eligible * (((offeredCost + lostOpportunity) / periodsPerHour) + shoulderCost)))
        .Working(Item, AncillaryLines.Opportunity, AncillaryLines.OpportunityMeaning, Formula.Of((eligible, lostOpportunity, periodsPerHour, shoulderCost) =>
            eligible * ((lostOpportunity / periodsPerHour) + shoulderCost)))
        .Amount(Item, "makeWholeCredit", Formula.Of((cost, clearingCredit) => -Max(0, cost + clearingCredit)))
        .Working(Item, AncillaryLines.Profit, AncillaryLines.ProfitMeaning, Formula.Of((clearingCredit, cost) => Max(0, -clearingCredit - cost))));

    public static ServiceCosts Settle(RegulationDay regulation, DayRecord record, Ledger ledger)
    {
        var costs = new ServiceCosts(Line);
        foreach (var (resource, provided) in regulation.Provided)
        {
            var first = Array.Find(provided, interval => interval is not null)!.Event;
            var sheet = ledger.Sheet(Credits.For(record.Rules), first.Assignment.Participant, resource, first.Bus);
            var opportunity = new RegulationOpportunity(record.Day, record.RealTime, first.Bus, provided);
            foreach (var period in ServicePeriod.Of(record.Day))
            {
                if (period.Within(provided) is not [_, ..] intervals)
                    continue;
                AddRow(sheet, period, intervals, period.PartOf(opportunity.InShoulders(period.Hour), provided), opportunity, regulation, record);
                costs.Add(period, sheet["paidMw"][^1], sheet["clearingCredit"][^1] + sheet["makeWholeCredit"][^1]);
            }
        }

        return costs;
    }

    private static void AddRow(
        Sheet sheet, ServicePeriod period, Stored<RegulationProvided>[] intervals, decimal shoulderCost, RegulationOpportunity opportunity, RegulationDay regulation, DayRecord record)
    {
        var (last, priced, rules) = (intervals[^1], period.Within(regulation.Priced), record.Rules);
        var (score, signal) = (regulation.Score(last, period.Hour), last.Event.Assignment.Signal);
        sheet.Add(
            period.First,
            new Fact(period.Integrated(intervals, interval => interval.Event.Assignment.Mw), last.Sequence),
            new Fact(Mean.Of(priced.Select(run => run.Event.Prices.CapabilityPrice)), regulation.CorrectionOf(period) ?? last.Sequence),
            new Fact(Mean.Of(priced.Select(run => run.Event.Prices.PerformancePrice)), regulation.CorrectionOf(period) ?? last.Sequence),
            score,
            rules.RegulationScoreFloor,
            regulation.Mileage(signal, period.Hour),
            regulation.Mileage(RegulationSignal.RegA, period.Hour),
            rules.MinRegulationMileage,
            Offered(offer => offer.Capability),
            Offered(offer => offer.Performance),
            new Fact(period.Integrated(intervals, interval => opportunity.PerHour(interval.Event, period)), last.Sequence),
            new Fact(shoulderCost, last.Sequence),
            period.PerHour);
        sheet.Note(score.Value < rules.RegulationScoreFloor ? "The score is below the floor, so the hour's credits are forfeited." : null)
            .Cite("lostOpportunity", record.RealTime.Citations(period.First, period.First + period.Length))
            .CiteRuns(period, priced, "assignedMw", "capabilityPrice", "performancePrice");

        // By MW, as an offer may be capped or self-scheduled for only part of an hour.
        Fact Offered(Func<RegulationPrice, decimal> part) => new(
            ServicePeriod.Round(intervals.Select(interval => interval.Event).Sum(one => one.Assignment.SelfScheduled ? 0 : one.Assignment.Mw * part(one.Offer))
                / intervals.Sum(interval => interval.Event.Assignment.Mw)),
            regulation.OfferOf(last));
    }
}
