namespace MarketOps.Engine.Decomposition;

/// <summary>
/// A unit's offer for one period, in dollars for the whole period. Prices and amounts are passed as the energy's, then each reserve
/// product's.
/// </summary>
internal sealed class PeriodTerms
{
    /// <summary>A slope becomes steps this far apart, in $/MWh, along tangents: they never overstate its cost, so the bound holds.</summary>
    private const double SlopeStep = 0.25;
    private const int MostStepsPerSlope = 16;

    private readonly double baseCost;
    private readonly double[] stepEndMw, stepCost;
    private readonly ReserveOffer[] reserves;

    [ThreadStatic]
    private static int[]? ranking;

    /// <param name="rampedProduct">The product, if any, that is all of the headroom that the ramp leaves.</param>
    public PeriodTerms(UnitLimits limits, int t, int? rampedProduct)
    {
        var (offer, hours) = (limits.Unit.Periods[t], limits.Hours(t));
        (MinMw, MaxMw, RampedProduct) = (limits.MinMw(t), limits.MaxMw(t), offer.Reserves.Length > 0 ? rampedProduct : null);
        baseCost = hours * (offer.NoLoadCost + offer.Curve.CostAt(MinMw));
        var steps = offer.Curve.Between(MinMw, MaxMw).SelectMany(Steps).ToArray();
        (stepEndMw, stepCost) = (Array.ConvertAll(steps, step => step.EndMw), Array.ConvertAll(steps, step => hours * step.Price));
        HasOfflineReserve = Array.Exists(offer.Reserves, reserve => reserve.OfflineMw > 0);
        reserves = Array.ConvertAll(offer.Reserves, reserve => reserve with { Price = hours * reserve.Price });
    }

    private static ReadOnlySpan<int> OnlyOffer => [0];

    public double MinMw { get; }

    public double MaxMw { get; }

    public int? RampedProduct { get; }

    public bool HasOfflineReserve { get; }

    public int MostPieces => stepEndMw.Length + reserves.Length;

    /// <summary>What a MW of the ramped product earns.</summary>
    public double RampedMargin(ReadOnlySpan<double> prices) => RampedProduct is null ? 0 : Math.Max(Margin(0, prices), 0);

    /// <summary>
    /// Cost less revenue against output, which is convex: its value at the minimum, and the end and slope of each piece from there.
    /// Output displaces the least valuable reserve first. The ramped product's revenue from its ceiling is left to the caller.
    /// </summary>
    public (int Count, double AtMin) NetCurve(ReadOnlySpan<double> prices, Span<double> ends, Span<double> slopes)
    {
        var earned = prices[0] - RampedMargin(prices);
        var atMin = baseCost - earned * MinMw;
        if (RampedProduct is null && AnyPays(prices))
            return WithReserveLayers(earned, atMin, prices, ends, slopes);
        for (var step = 0; step < stepEndMw.Length; step++)
            (ends[step], slopes[step]) = (stepEndMw[step], stepCost[step] - earned);
        return (stepEndMw.Length, atMin);
    }

    /// <summary>Writes the amounts of running at an output, with the reserve that pays, and returns their cost.</summary>
    /// <param name="rampedCeilingMw">The most output plus ramped reserve.</param>
    public double Run(double mw, double rampedCeilingMw, ReadOnlySpan<double> prices, Span<double> amounts)
    {
        Hold((RampedProduct is null ? MaxMw : rampedCeilingMw) - mw, online: true, prices, amounts);
        amounts[0] = mw;
        return Cost(amounts);
    }

    /// <summary>The cost of running with these amounts.</summary>
    public double Cost(ReadOnlySpan<double> amounts)
    {
        var (cost, fromMw, mw) = (baseCost, MinMw, amounts[0]);
        for (var step = 0; step < stepEndMw.Length && fromMw < mw; fromMw = stepEndMw[step++])
            cost += stepCost[step] * (Math.Min(mw, stepEndMw[step]) - fromMw);
        foreach (var reserve in reserves)
            cost += reserve.Price * amounts[1 + reserve.Product];
        return cost;
    }

    /// <summary>Writes the amounts of standing by, off, and returns their cost.</summary>
    public double StandBy(ReadOnlySpan<double> prices, Span<double> amounts) => Hold(MaxMw, online: false, prices, amounts);

    private static IEnumerable<(double EndMw, double Price)> Steps(CostSegment segment)
    {
        var count = (int)Math.Min(Math.Ceiling((segment.ToPrice - segment.FromPrice) / SlopeStep), MostStepsPerSlope);
        for (var i = 0; i < count; i++)
            yield return (double.Lerp(segment.FromMw, segment.ToMw, (i + 0.5) / count), double.Lerp(segment.FromPrice, segment.ToPrice, (double)i / count));
        yield return (segment.ToMw, segment.ToPrice);
    }

    private bool AnyPays(ReadOnlySpan<double> prices)
    {
        var pays = false;
        for (var offer = 0; offer < reserves.Length; offer++)
            pays |= Margin(offer, prices) > 0;
        return pays;
    }

    private (int Count, double AtMin) WithReserveLayers(double earned, double atMin, ReadOnlySpan<double> prices, Span<double> ends, Span<double> slopes)
    {
        var order = Rank(prices);
        var layers = order.Length;
        Span<double> layerFromMw = stackalloc double[layers];
        for (var i = 0; i < layers; i++)
        {
            var toMw = i == 0 ? MaxMw : layerFromMw[i - 1];
            layerFromMw[i] = Math.Max(toMw - reserves[order[i]].OnlineMw, MinMw);
            atMin -= (toMw - layerFromMw[i]) * Margin(order[i], prices);
        }

        var (count, layer, mw) = (0, layers, MinMw);
        for (var step = 0; step < stepEndMw.Length;)
        {
            while (layer > 0 && layerFromMw[layer - 1] <= mw)
                layer--;
            slopes[count] = stepCost[step] - earned + (layer < layers ? Margin(order[layer], prices) : 0);
            ends[count++] = mw = layer > 0 && layerFromMw[layer - 1] < stepEndMw[step] ? layerFromMw[layer - 1] : stepEndMw[step++];
        }

        return (count, atMin);
    }

    private double Hold(double roomMw, bool online, ReadOnlySpan<double> prices, Span<double> amounts)
    {
        amounts.Clear();
        var cost = 0.0;
        foreach (var i in reserves.Length == 0 ? [] : reserves.Length > 1 ? Rank(prices) : Margin(0, prices) >= 0 ? OnlyOffer : [])
        {
            var mw = amounts[1 + reserves[i].Product] = Math.Max(Math.Min(roomMw, online ? reserves[i].OnlineMw : reserves[i].OfflineMw), 0);
            (roomMw, cost) = (roomMw - mw, cost + mw * reserves[i].Price);
        }

        return cost;
    }

    private double Margin(int offer, ReadOnlySpan<double> prices) => prices[1 + reserves[offer].Product] - reserves[offer].Price;

    /// <summary>The reserve offers that lose nothing, the best first. Those that only break even are held too, since the master may want them.</summary>
    private ReadOnlySpan<int> Rank(ReadOnlySpan<double> prices)
    {
        var (order, count) = (ranking?.Length >= reserves.Length ? ranking : ranking = new int[reserves.Length], 0);
        for (var offer = 0; offer < reserves.Length; offer++)
        {
            if (Margin(offer, prices) < 0)
                continue;
            var place = count++;
            for (; place > 0 && Margin(order[place - 1], prices) < Margin(offer, prices); place--)
                order[place] = order[place - 1];
            order[place] = offer;
        }

        return order.AsSpan(0, count);
    }
}
