namespace MarketOps.Engine.Decomposition;

/// <summary>
/// A reservoir, or a relaxed unit, that its own linear program schedules. Until the dive fixes it, it may be partly on, so its
/// commitment is read from what its mix supplies.
/// </summary>
internal sealed class ProgramBlock(int[] indices, UnitLimits[] units, int[] goods, OwnProgram program)
    : CommittableBlock(goods, indices, units[0].PeriodCount)
{
    private const double NoticeableMw = 1e-6;

    public override double SizeMw { get; } = units.Max(SizeOf);

    public override bool IsRelaxed => Fixings?.Contains(Commitment.Free) != false;

    public override double Respond(double[] prices) =>
        program.Respond(Goods, prices, Fixings, whole: false, Response) ? NetCost(Response, prices) : double.PositiveInfinity;

    public override double[] Shares()
    {
        var (periods, stride) = (units[0].PeriodCount, Goods.Length / Response.On.Length);
        double[] mw = [.. Response.On.Select((_, i) => Math.Abs(MixedAmount(i * stride)))];
        double[] reserveMw = [.. Response.On.Select((_, i) => Enumerable.Range(i * stride + 1, stride - 1).Sum(MixedAmount))];
        return [.. mw.Select((_, i) => Fixings?[i] is { } fixing and not Commitment.Free ? (fixing == Commitment.On ? 1 : 0) : Share(i))];

        double Share(int i)
        {
            var (unit, t, other) = (units[i / periods], i % periods, (i + periods) % mw.Length);
            var leastMw = Math.Max(Math.Max(unit.MinMw(t), -unit.MaxMw(t)), NoticeableMw);
            var yields = other != i && (mw[other], reserveMw[other], i).CompareTo((mw[i], reserveMw[i], other)) > 0;
            return yields ? 0 : leastMw == NoticeableMw && reserveMw[i] > NoticeableMw ? 1 : Math.Min(mw[i] / leastMw, 1);
        }
    }

    public override void FixNear(Commitment[] wanted, double[] prices)
    {
        var nearest = program.Nearest(wanted, Fixings) ?? program.Nearest(wanted, null)
            ?? throw new InfeasibleProblemException($"Unit {units[0].Unit.Name}: no commitment keeps its reservoir within its limits.");
        TryFix(Exactly(nearest), prices);
    }

    public override void Dispose() => program.Dispose();

    // A plan that was partly on does not say so, and only a plan made under these very fixings is known to obey them.
    protected override bool Obeys(Plan plan, Commitment[] fixings) => false;
}
