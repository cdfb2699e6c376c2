using MarketOps.Engine;
using MarketOps.Market.Bids;
using MarketOps.Market.Offers;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.DayAhead;

/// <summary>A day's load response bids as the engine's last units: the shutdown cost is a start cost, and the minimum down time a minimum run.</summary>
internal sealed class LoadResponse(Outlook outlook, LoadResponseBidSubmitted[] bids)
{
    private static readonly UnitPeriod NotOffered = new(Commitment.Off, 0, 0, 0, CostCurve.Free, []);

    public static async Task<LoadResponse> ReadAsync(Outlook outlook, History history)
    {
        var books = await history.ReadAsync(outlook.Members.Participants.Keys.Select(participant => LoadResponseBook.Stream(outlook.Day.Date, participant)));
        return new(outlook, [.. books.SelectMany(book => book.Bids.Values).Where(submitted => submitted.Bid.Hours.Count > 0)]);
    }

    /// <summary>The bid that one of a problem's units stands for, if any.</summary>
    public LoadResponseBidSubmitted? BidOf(ClearingProblem problem, int unit) => bids.ElementAtOrDefault(unit - (problem.Units.Length - bids.Length));

    public ClearingProblem AddTo(ClearingProblem problem) => problem with { Units = [.. problem.Units, .. bids.Select(UnitOf)] };

    public IEnumerable<(string Participant, Award Award)> Awards(ClearingResult result) => bids.Zip(result.Units[^bids.Length..], (submitted, schedule) =>
        (submitted.Participant, new Award(AwardKind.LoadResponse, submitted.Bid.Resource, submitted.Bus, Array.ConvertAll(schedule.Mw, Recorded.Mw), [])
        {
            Offers = OfferStretch.Of(OffersUsed(submitted.Bid, schedule.On)),
        }));

    /// <summary>What a bid's composite offer adds in an hour in which it is on; null if it is not fast-start, or the unit is no bid.</summary>
    /// <remarks>Nothing verifies a shutdown cost, so it cannot take the offer above the offer cap.</remarks>
    public decimal? Adder(ClearingProblem problem, int unit, int t, UnitAge age)
    {
        var (rules, period) = (outlook.Day.Rules, problem.Units[unit].Periods[t]);
        if (BidOf(problem, unit)?.Bid is not { } bid
            || Recorded.Mw(period.MaxMw) is not (> 0 and var maxMw) || !CompositeOffer.IsFast(TimeSpan.Zero, bid.MinDownHours, rules))
        {
            return null;
        }

        var shutdown = CompositeOffer.AmortisedStart(bid.ShutdownCost, maxMw, bid.MinDownHours, age.HoursOn, OperatingDay.Hour);
        return CompositeOffer.Screened(Recorded.Price(period.Curve.Segments[^1].ToPrice), 0, shutdown, () => (false, false), rules);
    }

    private IEnumerable<AwardedOffer?> OffersUsed(SubmitLoadResponseBid bid, bool[] on) => outlook.Day.Hours.Select((start, t) =>
    {
        if (!on[t])
            return null;

        var toMw = 0m;
        OfferPoint[] curve = [.. bid.Hours.Single(hour => hour.HourBeginning == start).Blocks.OrderBy(block => block.Price).Select(block => new OfferPoint(toMw += block.Mw, block.Price))];
        return new AwardedOffer { Curve = curve, StartCost = t > 0 && on[t - 1] ? 0 : bid.ShutdownCost, MinMw = bid.MinReductionMw, MaxMw = toMw };
    });

    private Unit UnitOf(LoadResponseBidSubmitted submitted)
    {
        var bid = submitted.Bid;
        var hours = bid.Hours.ToDictionary(hour => hour.HourBeginning, hour => hour.Blocks);
        return new()
        {
            Name = $"load response {bid.Resource}",
            Bus = outlook.Network.IndexOf(submitted.Bus),
            Initial = new(On: false, Hours: 24, Mw: 0),
            Periods = [.. outlook.Day.Hours.Select(hour => Period(hours.GetValueOrDefault(hour) ?? [], bid.MinReductionMw))],
            StartCosts = [new(0, (double)bid.ShutdownCost)],
            MinRunHours = bid.MinDownHours,
        };
    }

    private static UnitPeriod Period(IReadOnlyList<BidBlock> blocks, decimal minMw)
    {
        List<CostSegment> segments = [];
        var (toMw, fromMw) = (0m, 0.0);
        foreach (var (mw, price) in blocks.OrderBy(block => block.Price))
        {
            // The engine takes no segment without width, and a block may be too small to add any.
            if ((double)(toMw += mw) > fromMw)
                segments.Add(new(fromMw, fromMw = (double)toMw, (double)price, (double)price));
        }

        return segments.Count == 0 ? NotOffered : new(Commitment.Free, (double)minMw, (double)toMw, 0, new([.. segments]), []);
    }
}
