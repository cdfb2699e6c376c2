using MarketOps.Engine.Network;
using MarketOps.Engine.Solver;

namespace MarketOps.Engine.Formulation;

/// <summary>
/// An island's losses in one period, held up by every tangent found so far (Kelley, 1960). Keeping the old tangents is what stops
/// near-equal units from trading places for ever. At a price of zero or less the model would rather waste power as false losses;
/// the losses are then pinned to the latest tangent alone, and the model is no longer a relaxation.
/// </summary>
internal sealed class IslandLosses(LinearProgram program, PeriodNetwork network, Injections injections, int island)
{
    private const double Infinity = double.PositiveInfinity, NegativePrice = -1e-7;

    private readonly List<(int Row, BusFactors Tangent)> tangents = [];

    public Variable Mw { get; } = program.AddColumn(0, Infinity);

    public bool IsPinned { get; private set; }

    /// <summary>The tangents that priced the last solution.</summary>
    public IEnumerable<BusFactors> PricedTangents => tangents.Where(cut => program.Dual(cut.Row) != 0).Select(cut => cut.Tangent);

    /// <summary>Adds a tangent at these flows unless the modelled losses are close enough to the true ones. True if it did.</summary>
    public bool Refine(double[] flowMw, double lossMw, double toleranceMw, bool mayPin)
    {
        var missingMw = lossMw - program.Value(Mw);
        if (Math.Abs(missingMw) <= toleranceMw || (missingMw < 0 && !mayPin && !IsPinned))
            return false;

        // Pinned losses at a positive price can flip between units, and have no cause to stay pinned.
        var pin = IsPinned ? program.Dual(tangents[^1].Row) <= -NegativePrice : missingMw < 0;
        Add(network.LossTangent(island, flowMw));
        if (pin || IsPinned)
            SetPinned(pin);
        return true;
    }

    public void Add(BusFactors tangent) =>
        tangents.Add((program.AddRow(Linear.Of(Mw).Add(injections.Sum(tangent), -1), 0, Infinity), tangent));

    /// <summary>Makes the model a relaxation again, unless wasting power would pay.</summary>
    public void UnpinUnlessPriceIsNegative()
    {
        if (IsPinned && program.Dual(tangents[^1].Row) >= NegativePrice)
            SetPinned(false);
    }

    /// <summary>Adds the loss component to each bus's price.</summary>
    public void AddPrices(double[] lossPrice, double hours)
    {
        foreach (var (row, tangent) in tangents)
        {
            var price = program.Dual(row) / hours;
            for (var bus = 0; price != 0 && bus < lossPrice.Length; bus++)
                lossPrice[bus] -= price * tangent.PerMw[bus];
        }
    }

    private void SetPinned(bool pinned)
    {
        IsPinned = pinned;
        program.SetBounds(Mw, pinned ? -Infinity : 0, Infinity);
        foreach (var (row, _) in tangents)
            program.SetRowBounds(row, pinned ? -Infinity : 0, Infinity);
        if (pinned)
            program.SetRowBounds(tangents[^1].Row, 0, 0);
    }
}
