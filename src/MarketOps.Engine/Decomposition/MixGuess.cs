using MarketOps.Engine.Network;
using MarketOps.Engine.Solving;

namespace MarketOps.Engine.Decomposition;

/// <summary>The master's last mix, once it is whole, as a commitment and a guess at its dispatch.</summary>
internal sealed class MixGuess(PriceSearch search) : DispatchGuess
{
    private readonly ClearingProblem problem = search.Prepared.Problem;
    private readonly double[] prices = search.PricesOf(row => row.Dual);

    public bool[][] Commitment()
    {
        var commitment = Array.ConvertAll(problem.Units, _ => Enumerable.Repeat(true, problem.PeriodCount).ToArray());
        foreach (var block in search.Auction.Committable)
        {
            foreach (var (unit, shares) in block.Units.Zip(block.Shares().Chunk(problem.PeriodCount)))
                commitment[unit] = Array.ConvertAll(shares, share => share > 0.5);
        }

        return commitment;
    }

    protected override double UnitPrice(int unit, int t) => prices[search.Goods.EnergyAtBus(t, problem.Units[unit].Bus)] / problem.PeriodHours[t];

    protected override double? UnitMw(int unit, int t) => Amount(unit, t, 0);

    protected override double? ReserveMw(int unit, int t, int product) => Amount(unit, t, 1 + product);

    protected override double? BidMw(int bid) => Math.Abs(search.Auction.OfBid[bid].MixedAmount(0));

    protected override (double Price, double Scale) BidPrice(int bid)
    {
        var (t, source, sink, _, _) = problem.Bids[bid];
        return (At(source) - At(sink), Math.Max(Math.Abs(At(source)), Math.Abs(At(sink))));

        double At(int? location) => location is { } index ? prices[search.Goods.EnergyAtLocation(t, index)] / problem.PeriodHours[t] : 0;
    }

    protected override IEnumerable<FlowLimit> Limits(int t) => search.Periods[t].Rows.Select(row => row.Limit).OfType<FlowLimit>();

    private double Amount(int unit, int t, int good)
    {
        var (blocks, stride) = (search.Auction.OfUnit[unit], 1 + problem.ReserveProducts.Length);
        return blocks[0] is CommittableBlock block
            ? block.MixedAmount((Array.IndexOf(block.Units, unit) * problem.PeriodCount + t) * stride + good)
            : blocks[t].MixedAmount(good);
    }
}
