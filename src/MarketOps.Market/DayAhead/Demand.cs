using MarketOps.Engine;
using MarketOps.Market.Bids;
using MarketOps.Market.Runs;

namespace MarketOps.Market.DayAhead;

/// <summary>A day's demand bids as the engine's load and blocks, and back again as awards.</summary>
internal sealed class Demand(DemandBidSubmitted[] bids, Outlook outlook)
{
    private readonly long[] _nodes = [.. bids.Select(bid => bid.PnodeId).Distinct().Order()];

    public double[][] FixedLoadMw()
    {
        var byHour = bids.SelectMany(bid => bid.Hours, (bid, hour) => (bid, hour))
            .ToLookup(entry => entry.hour.HourBeginning, entry => (outlook.Network.Find(entry.bid.PnodeId)!, entry.hour.FixedMw));
        return [.. outlook.Day.Hours.Select(hour => outlook.BusLoads(byHour[hour]))];
    }

    public Location[] Locations() => [.. _nodes.Select(id => outlook.Network.Find(id)!).Select(node => new Location(node.Buses, node.Weights))];

    public Bid[] Blocks() =>
    [
        .. from bid in bids
           from hour in bid.Hours
           from block in hour.PriceSensitive
           select new Bid(outlook.Day.HourOf(hour.HourBeginning), null, Array.BinarySearch(_nodes, bid.PnodeId), (double)block.Mw, -(double)block.Price),
    ];

    /// <summary>Fixed demand that cannot be served is cut in proportion.</summary>
    public IEnumerable<(string Participant, Award Award)> Awards(ClearingProblem problem, ClearingResult result)
    {
        double[] served = [.. result.Periods.Select((period, t) => period.UnservedMw > 0 ? Math.Max(0, 1 - (period.UnservedMw / problem.LoadMw[t].Sum())) : 1)];
        var block = 0;
        foreach (var bid in bids)
        {
            var mw = new decimal[outlook.Day.HourCount];
            foreach (var hour in bid.Hours)
            {
                var t = outlook.Day.HourOf(hour.HourBeginning);
                mw[t] = Recorded.Mw(((double)hour.FixedMw * served[t]) + result.BidMw[block..(block += hour.PriceSensitive.Count)].Sum());
            }

            yield return (bid.Participant, new Award(AwardKind.Demand, null, bid.PnodeId, mw, []));
        }
    }
}
