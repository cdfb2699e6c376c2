using MarketOps.Engine;
using MarketOps.Market.Bids;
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

    public ClearingProblem AddTo(ClearingProblem problem) => problem with { Units = [.. problem.Units, .. bids.Select(UnitOf)] };

    public IEnumerable<(string Participant, Award Award)> Awards(ClearingResult result) => bids.Zip(result.Units[^bids.Length..], (submitted, schedule) =>
        (submitted.Participant, new Award(AwardKind.LoadResponse, submitted.Bid.Resource, submitted.Bus, Array.ConvertAll(schedule.Mw, Recorded.Mw), [])));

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
