namespace MarketOps.Engine.Decomposition;

/// <summary>A block that is on or off in each period.</summary>
/// <param name="units">Its units' places in the problem.</param>
internal abstract class CommittableBlock(int[] goods, int[] units, int periodCount) : Block(goods, units.Length * periodCount), IDisposable
{
    public int[] Units { get; } = units;

    /// <summary>What the dive has decided, in the order of <see cref="Plan.On"/>; null while it has decided nothing.</summary>
    public Commitment[]? Fixings { get; private set; }

    /// <summary>Roughly what one period of running is worth, in MW: larger blocks are decided first.</summary>
    public abstract double SizeMw { get; }

    /// <summary>Whether even a single plan of it may be partly on.</summary>
    public virtual bool IsRelaxed => false;

    /// <summary>The fixings that allow only this commitment.</summary>
    public static Commitment[] Exactly(bool[] on) => Array.ConvertAll(on, isOn => isOn ? Commitment.On : Commitment.Off);

    public abstract void Dispose();

    public void Fix(Commitment[]? fixings)
    {
        if (fixings == Fixings || (fixings is not null && Fixings is not null && fixings.AsSpan().SequenceEqual(Fixings)))
            return;
        Fixings = fixings;
        foreach (var plan in Plans)
            plan.IsBanned = fixings is not null && !Obeys(plan, fixings);
    }

    /// <summary>Fixes it, and gives it a plan that obeys. False, with no plan left, if there is none.</summary>
    public bool TryFix(Commitment[] fixings, double[] prices)
    {
        Fix(fixings);
        return Plans.Exists(plan => !plan.IsBanned) || Propose(prices, leastGain: 0) < double.PositiveInfinity;
    }

    /// <summary>Fixes it to a commitment that it can keep, near one that it cannot.</summary>
    public virtual void FixNear(Commitment[] wanted, double[] prices)
    {
        var nearest = Plans.Where(plan => !plan.IsBanned).MinBy(plan => plan.On.Zip(wanted).Count(period => period.First != (period.Second == Commitment.On)))!;
        Fix(Exactly(nearest.On));
    }

    /// <summary>What it would gain at these prices under looser fixings. <see cref="Block.Response"/> then says how.</summary>
    public double Regret(Commitment[]? looser, double[] prices)
    {
        var (fixings, net) = (Fixings, Respond(prices));
        Fixings = looser;
        var regret = net - Respond(prices);
        Fixings = fixings;
        return regret;
    }

    /// <summary>How much of the mix is on, in the order of <see cref="Plan.On"/>.</summary>
    public virtual double[] Shares()
    {
        var shares = new double[Response.On.Length];
        foreach (var plan in Plans)
        {
            for (var i = 0; plan.Weight > 0 && i < shares.Length; i++)
                shares[i] += plan.On[i] ? plan.Weight : 0;
        }

        return shares;
    }

    protected static double SizeOf(UnitLimits unit) => Enumerable.Range(0, unit.PeriodCount).Max(t => Math.Max(unit.MaxMw(t), -unit.MinMw(t)));

    protected virtual bool Obeys(Plan plan, Commitment[] fixings)
    {
        for (var i = 0; i < fixings.Length; i++)
        {
            if (fixings[i] == (plan.On[i] ? Commitment.Off : Commitment.On))
                return false;
        }

        return true;
    }
}
