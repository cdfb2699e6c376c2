namespace MarketOps.Engine.Decomposition;

/// <summary>A unit that the dynamic program schedules. That does not count starts, so where it makes too many, a small MIP answers instead.</summary>
/// <param name="programs">The scratch space of whichever thread asks.</param>
internal sealed class UnitBlock(int index, UnitTerms terms, int[] goods, ThreadLocal<UnitProgram> programs, Lazy<OwnProgram> ownProgram)
    : CommittableBlock(goods, [index], terms.Periods.Length)
{
    private readonly Block?[] detached = new Block?[terms.Periods.Length];

    /// <summary>
    /// Whether a period in which all its plans run freely is mixed on its own, which is exact for a unit that no ramp binds. Columns of
    /// one period keep the master's basis sparse, and need no new column for every combination of periods.
    /// </summary>
    public bool Detaches { get; init; }

    public override ReadOnlySpan<Block?> Detached => Detaches ? detached : [];

    public override double SizeMw { get; } = SizeOf(terms.Limits);

    public override double Respond(double[] prices) =>
        programs.Value!.Solve(terms, Fixings, Goods, prices, Response)
        && (terms.Limits.KeepsStartLimits(Response.On) || ownProgram.Value.Respond(Goods, prices, Fixings, whole: true, Response))
            ? NetCost(Response, prices)
            : double.PositiveInfinity;

    public override double Propose(double[] prices, double leastGain)
    {
        if (!Detaches)
            return base.Propose(prices, leastGain);

        var (net, detachedNet) = (Respond(prices), 0.0);
        foreach (var period in detached)
            detachedNet += period?.Propose(prices, leastGain) ?? 0;
        if (BeatsPlans(net - detachedNet + leastGain, prices))
            Admit(Response.Copy());

        // With one plan, nothing of the master's basis is lost.
        for (var t = 0; Plans is [{ IsBanned: false } only] && t < detached.Length; t++)
        {
            if (detached[t] is null && RunsFreely(only, t))
                (detached[t] = new PeriodBlock(Goods[Of(t)], terms.Periods[t])).Plans.Add(TakeOut(only, t));
        }

        return net;
    }

    public override double MixedAmount(int index) => detached[index / terms.Stride]?.MixedAmount(index % terms.Stride) ?? base.MixedAmount(index);

    public override void Dispose()
    {
        if (ownProgram.IsValueCreated)
            ownProgram.Value.Dispose();
    }

    private Range Of(int t) => (t * terms.Stride)..((t + 1) * terms.Stride);

    private bool RunsFreely(Plan plan, int t) =>
        plan.On[t]
        && ((t > 0 ? plan.On[t - 1] : terms.Limits.Unit.Initial.On) || terms.StartupMw[t] >= terms.Periods[t].MaxMw)
        && (t + 1 == detached.Length || plan.On[t + 1] || terms.ShutdownMw[t] >= terms.Periods[t].MaxMw);

    private void Admit(Plan plan)
    {
        for (var t = 0; t < detached.Length; t++)
        {
            if (detached[t] is not null && RunsFreely(plan, t))
                TakeOut(plan, t);
            else if (detached[t] is { } period)
                PutBack(period, t);
        }

        Plans.Add(plan);
    }

    private Plan TakeOut(Plan plan, int t)
    {
        var part = new Plan(plan.Amounts[Of(t)], []) { Cost = terms.Periods[t].Cost(plan.Amounts.AsSpan(Of(t))), Weight = 1 };
        plan.Amounts.AsSpan(Of(t)).Clear();
        plan.Cost -= part.Cost;
        return part;
    }

    private void PutBack(Block period, int t)
    {
        double[] amounts = [.. period.Goods.Select((_, i) => period.MixedAmount(i))];
        foreach (var plan in Plans)
        {
            amounts.CopyTo(plan.Amounts.AsSpan(Of(t)));
            plan.Cost += terms.Periods[t].Cost(amounts);
        }

        detached[t] = null;
    }
}
