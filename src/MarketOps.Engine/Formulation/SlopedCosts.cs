using MarketOps.Engine.Solver;

namespace MarketOps.Engine.Formulation;

/// <summary>
/// The quadratic part of each sloped segment's cost, held up by tangents that are added where the solution falls. Tangents never
/// overstate a cost, so bounds stay valid; scaled by the commitment, they are Frangioni and Gentile's perspective cuts (2006).
/// </summary>
internal sealed class SlopedCosts(LinearProgram program)
{
    private readonly List<Slope> slopes = [];

    public void Add(CostSegment segment, Variable mw, Variable on, double hours)
    {
        var widthMw = segment.ToMw - segment.FromMw;
        var extraCost = program.AddColumn(0, double.PositiveInfinity, hours);
        var slope = new Slope(mw, on, extraCost, hours, widthMw, (segment.ToPrice - segment.FromPrice) / widthMw, [0]);
        slopes.Add(slope);
        var count = on.IsFixed ? 2 : 4;
        for (var i = 1; i <= count; i++)
            AddTangent(slope, widthMw * i / count);
    }

    /// <summary>Adds tangents where the price in use may be further than a tolerance, in $/MWh, from the curve's. True if it did.</summary>
    public bool Refine(double priceTolerance)
    {
        var refined = false;
        foreach (var slope in slopes)
        {
            var on = program.Value(slope.On);
            if (on < 0.01)
                continue;
            var mw = Math.Clamp(program.Value(slope.Mw) / on, 0, slope.WidthMw);
            var distanceMw = slope.TangentMw.Min(at => Math.Abs(at - mw));
            if (distanceMw * slope.PricePerMw <= priceTolerance)
                continue;
            refined = true;
            AddTangent(slope, mw);
            if (!slope.On.IsFixed)
                continue;
            AddTangent(slope, mw - distanceMw / 2);
            AddTangent(slope, mw + distanceMw / 2);
        }

        return refined;
    }

    /// <summary>The dollars by which the last solution understates these costs.</summary>
    public double Understatement() => slopes.Sum(slope =>
    {
        var (mw, on) = (program.Value(slope.Mw), program.Value(slope.On));
        var fullMw = on > 0 ? Math.Clamp(mw / on, 0, slope.WidthMw) : 0;
        return slope.Hours * (slope.PricePerMw * mw * fullMw / 2 - program.Value(slope.ExtraCost));
    });

    private void AddTangent(Slope slope, double atMw)
    {
        slope.TangentMw.Add(atMw);
        var price = slope.PricePerMw * atMw;
        program.AddRow(Linear.Of(slope.ExtraCost).Add(slope.Mw, -price).Add(slope.On, price * atMw / 2), 0, double.PositiveInfinity);
    }

    private sealed record Slope(
        Variable Mw, Variable On, Variable ExtraCost, double Hours, double WidthMw, double PricePerMw, List<double> TangentMw);
}
