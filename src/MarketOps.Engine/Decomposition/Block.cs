namespace MarketOps.Engine.Decomposition;

/// <summary>One way for a block to run, and its place in the master's last solution.</summary>
/// <param name="amounts">How much it supplies of each of the block's goods.</param>
/// <param name="on">By unit of the block, then period; empty for a block with nothing to commit.</param>
internal sealed class Plan(double[] amounts, bool[] on)
{
    public double[] Amounts { get; } = amounts;

    public bool[] On { get; } = on;

    public double Cost { get; set; }

    public double Weight { get; set; }

    public bool IsBasic { get; set; }

    public int IdleSolves { get; set; }

    /// <summary>A plan that a fixing has ruled out stays, at no weight, until it has left the basis.</summary>
    public bool IsBanned { get; set; }

    public Plan Copy() => new([.. Amounts], [.. On]) { Cost = Cost };
}

/// <summary>A part of the problem that can schedule itself against prices: a unit, a unit's period, a bid or a reservoir.</summary>
internal abstract class Block(int[] goods, int commitmentCount)
{
    public int[] Goods { get; } = goods;

    /// <summary>The last response.</summary>
    public Plan Response { get; } = new(new double[goods.Length], new bool[commitmentCount]);

    /// <summary>The plans that the master may mix.</summary>
    public List<Plan> Plans { get; } = new(2);

    /// <summary>Writes the plan of least cost less revenue to <see cref="Response"/>, and returns that figure: infinity if there is no plan.</summary>
    public abstract double Respond(double[] prices);

    /// <summary>Parts of it that the master mixes on their own, and that its plans leave out.</summary>
    public virtual ReadOnlySpan<Block?> Detached => [];

    /// <summary>Responds, and adds the response to its plans if it beats them all by so many dollars.</summary>
    public virtual double Propose(double[] prices, double leastGain)
    {
        var net = Respond(prices);
        if (BeatsPlans(net + leastGain, prices))
            Plans.Add(Response.Copy());
        return net;
    }

    public double NetCost(Plan plan, double[] prices)
    {
        var net = plan.Cost;
        for (var i = 0; i < Goods.Length; i++)
            net -= prices[Goods[i]] * plan.Amounts[i];
        return net;
    }

    /// <summary>The mix of its plans.</summary>
    public virtual double MixedAmount(int index)
    {
        var amount = 0.0;
        foreach (var plan in Plans)
            amount += plan.Weight * plan.Amounts[index];
        return amount;
    }

    protected bool BeatsPlans(double net, double[] prices)
    {
        var beats = net < double.PositiveInfinity;
        for (var i = 0; beats && i < Plans.Count; i++)
            beats = Plans[i].IsBanned || NetCost(Plans[i], prices) > net;
        return beats;
    }
}

/// <summary>A bid or a DC line: anywhere between two amounts, at a constant price.</summary>
/// <param name="signs">1 at the good that it injects, -1 at the one that it withdraws.</param>
internal sealed class BidBlock(int[] goods, double[] signs, double minMw, double maxMw, double costPerMw) : Block(goods, 0)
{
    public override double Respond(double[] prices)
    {
        var netPerMw = costPerMw;
        for (var i = 0; i < signs.Length; i++)
            netPerMw -= signs[i] * prices[Goods[i]];
        var mw = netPerMw < 0 ? maxMw : minMw;
        for (var i = 0; i < signs.Length; i++)
            Response.Amounts[i] = signs[i] * mw;
        Response.Cost = costPerMw * mw;
        return netPerMw * mw;
    }
}

/// <summary>One period of a unit that is on and that nothing ties to its other periods, such as a wind farm.</summary>
internal sealed class PeriodBlock(int[] goods, PeriodTerms terms) : Block(goods, 0)
{
    public override double Respond(double[] prices)
    {
        Span<double> ownPrices = stackalloc double[Goods.Length], ends = stackalloc double[terms.MostPieces], slopes = stackalloc double[terms.MostPieces];
        for (var i = 0; i < ownPrices.Length; i++)
            ownPrices[i] = prices[Goods[i]];
        var (count, _) = terms.NetCurve(ownPrices, ends, slopes);
        var mw = terms.MinMw;
        for (var piece = 0; piece < count && slopes[piece] < 0; piece++)
            mw = ends[piece];
        Response.Cost = terms.Run(mw, terms.MaxMw, ownPrices, Response.Amounts);
        return NetCost(Response, prices);
    }
}
