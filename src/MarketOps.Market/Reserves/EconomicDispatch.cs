using MarketOps.Engine;

namespace MarketOps.Market.Reserves;

/// <summary>
/// Where units would run for energy alone, which is what tells Tier 1 from Tier 2. It is a merit order and not a further solve: the last
/// interval's congestion and losses stand in for the network.
/// </summary>
/// <param name="Mw">By unit. One that is taken to be off has its minimum, where a start would put it.</param>
/// <param name="Price">The energy component.</param>
internal sealed record EconomicDispatch(double[] Mw, double Price)
{
    private const double PriceTolerance = 1e-3;

    /// <param name="basis">By bus: its price less the energy component.</param>
    public static EconomicDispatch Of(ClearingProblem problem, int t, Func<int, bool> runs, double lossMw, Func<int, double> basis, MarketRules rules)
    {
        var supply = problem.Units.Select((unit, i) => Supply.Of(unit, t, problem.PeriodHours[t], basis(unit.Bus))).ToArray();
        var running = supply.Where((_, i) => runs(i)).ToArray();
        var loadMw = problem.LoadMw[t].Sum() + lossMw;
        var (low, high) = (-(double)rules.ImbalancePenalty, (double)rules.ImbalancePenalty);
        while (high - low > PriceTolerance / 2)
        {
            var middle = (low + high) / 2;
            (low, high) = running.Sum(unit => unit.MwAt(middle)) < loadMw ? (middle, high) : (low, middle);
        }

        // Units at the margin keep their outputs, as a constraint may be what divides the load between them, and share what is left over.
        var (leastMw, mostMw) = (Array.ConvertAll(supply, unit => unit.MwAt(low - PriceTolerance)), Array.ConvertAll(supply, unit => unit.MwAt(high + PriceTolerance)));
        double[] mw = [.. supply.Select((unit, i) => runs(i) ? Math.Clamp(unit.InitialMw ?? leastMw[i], leastMw[i], mostMw[i]) : unit.LowMw)];
        int[] on = [.. Enumerable.Range(0, mw.Length).Where(runs)];
        var leftMw = loadMw - on.Sum(i => mw[i]);
        var towardMw = leftMw > 0 ? mostMw : leastMw;
        var roomMw = on.Sum(i => towardMw[i] - mw[i]);
        var share = Math.Abs(roomMw) > Math.Abs(leftMw) ? leftMw / roomMw : 1;
        Array.ForEach(on, i => mw[i] += share * (towardMw[i] - mw[i]));
        return new(mw, Math.Clamp(high, (double)rules.EnergyPriceFloor, (double)rules.EnergyPriceCap));
    }
}

/// <summary>A unit's curve over the outputs that it can reach in a period.</summary>
internal sealed record Supply(double LowMw, List<CostSegment> Segments, double? InitialMw, double Basis)
{
    public static Supply Of(Unit unit, int t, double hours, double basis = 0)
    {
        var period = unit.Periods[t];
        var (lowMw, highMw) = (Math.Min(period.MinMw, period.MaxMw), period.MaxMw);
        var initialMw = unit.Initial.On ? unit.Initial.Mw : null;
        if (t == 0 && initialMw is { } mw)
            (lowMw, highMw) = (Math.Clamp(mw - (hours * unit.RampDownMwPerHour), lowMw, highMw), Math.Clamp(mw + (hours * unit.RampUpMwPerHour), lowMw, highMw));
        return new(lowMw, period.Curve.Between(lowMw, highMw), initialMw, basis);
    }

    public double MwAt(double energyPrice)
    {
        var (mw, price) = (LowMw, energyPrice + Basis);
        foreach (var (fromMw, toMw, fromPrice, toPrice) in Segments)
        {
            if (price <= fromPrice)
                break;
            mw = price >= toPrice ? toMw : fromMw + ((toMw - fromMw) * (price - fromPrice) / (toPrice - fromPrice));
        }

        return mw;
    }
}
