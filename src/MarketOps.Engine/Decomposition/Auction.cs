using MarketOps.Engine.Formulation;

namespace MarketOps.Engine.Decomposition;

/// <summary>The problem cut into blocks, which all answer a set of prices at once, on every core.</summary>
internal sealed class Auction : IDisposable
{
    private const int ChunkCount = 32;

    private readonly ThreadLocal<UnitProgram> programs;
    private readonly CancellationToken cancellation;
    private readonly double[] netCosts = new double[ChunkCount];

    public Auction(PreparedProblem prepared, Goods goods, CancellationToken cancellation)
    {
        var problem = prepared.Problem;
        this.cancellation = cancellation;
        var terms = new UnitTerms[prepared.Units.Length];
        Stripes.ForEach(terms.Length, unit => terms[unit] = new UnitTerms(prepared.Units[unit], problem.ReserveProducts), cancellation);
        var mostPieces = terms.Max(unit => unit.MostPieces);
        programs = new(() => new UnitProgram(problem.PeriodCount, 1 + problem.ReserveProducts.Length, mostPieces));

        OfUnit = new Block[terms.Length][];
        foreach (var reservoir in problem.Reservoirs)
            OfUnit[reservoir.Generator] = OfUnit[reservoir.Pump] = [ProgramOf([reservoir.Generator, reservoir.Pump], reservoir, prepared, goods)];
        foreach (var (index, unit) in terms.Index())
            OfUnit[index] ??= unit.Limits.Unit.Relaxed ? [ProgramOf([index], null, prepared, goods)] : BlocksOf(index, unit, problem, goods);
        OfBid = Array.ConvertAll(problem.Bids, bid => BlockOf(bid, problem.PeriodHours[bid.Period], goods));
        var dcLines =
            from t in Enumerable.Range(0, problem.PeriodCount)
            from line in problem.Grid.DcLines
            select new BidBlock([goods.EnergyAtBus(t, line.From), goods.EnergyAtBus(t, line.To)], [-1, 1], line.MinMw, line.MaxMw, 0);
        Blocks = [.. OfUnit.SelectMany(blocks => blocks).Distinct(), .. OfBid, .. dcLines];
        Committable = [.. Blocks.OfType<CommittableBlock>()];
    }

    public Block[] Blocks { get; }

    public CommittableBlock[] Committable { get; }

    /// <summary>By unit: its one block, or one for each period.</summary>
    public Block[][] OfUnit { get; }

    public Block[] OfBid { get; }

    /// <summary>Has every block respond, and returns their cost less revenue.</summary>
    /// <param name="leastGain">A response joins its block's plans if it beats them all by so many dollars; null keeps none.</param>
    public double Call(double[] prices, double? leastGain)
    {
        // Fixed chunks, added in order, give the same sum on any number of threads.
        Stripes.ForEach(ChunkCount, chunk =>
        {
            var sum = 0.0;
            for (var i = chunk; i < Blocks.Length; i += ChunkCount)
                sum += leastGain is { } gain ? Blocks[i].Propose(prices, gain) : Blocks[i].Respond(prices);
            netCosts[chunk] = sum;
        }, cancellation);
        return netCosts.Sum();
    }

    /// <summary>How much of each good the last responses supply.</summary>
    public double[] RespondedSupply(int goodCount)
    {
        var supply = new double[goodCount];
        foreach (var block in Blocks)
            AddTo(supply, block, block.Response, 1);
        return supply;
    }

    public static void AddTo(double[] supply, Block block, Plan plan, double weight)
    {
        for (var i = 0; i < block.Goods.Length; i++)
            supply[block.Goods[i]] += weight * plan.Amounts[i];
    }

    public void Dispose()
    {
        Array.ForEach(Committable, block => block.Dispose());
        programs.Dispose();
    }

    private static BidBlock BlockOf(Bid bid, double hours, Goods goods)
    {
        (int? Location, double Sign)[] ends = [(bid.Source, 1), (bid.Sink, -1)];
        ends = Array.FindAll(ends, end => end.Location is not null);
        return new BidBlock(
            Array.ConvertAll(ends, end => goods.EnergyAtLocation(bid.Period, end.Location!.Value)), Array.ConvertAll(ends, end => end.Sign), 0, bid.MaxMw, hours * bid.Cost);
    }

    private ProgramBlock ProgramOf(int[] indices, Reservoir? reservoir, PreparedProblem prepared, Goods goods)
    {
        var units = Array.ConvertAll(indices, index => prepared.Units[index]);
        var program = new OwnProgram(units, reservoir, prepared.Problem.ReserveProducts, cancellation);
        return new ProgramBlock(indices, units, [.. units.SelectMany(unit => goods.OfUnit(unit.Unit, 0, unit.PeriodCount))], program);
    }

    private Block[] BlocksOf(int index, UnitTerms terms, ClearingProblem problem, Goods goods) => terms.SplitsByPeriod
        ? [.. terms.Periods.Select((period, t) => new PeriodBlock(goods.OfUnit(terms.Limits.Unit, t, 1), period))]
        : [new UnitBlock(index, terms, goods.OfUnit(terms.Limits.Unit, 0, terms.Periods.Length), programs, new(() => new([terms.Limits], null, problem.ReserveProducts, cancellation)))
        {
            // On one bus the master is quick as it is.
            Detaches = problem.Grid.Branches.Length > 0 && !terms.RampsBind,
        }];
}
