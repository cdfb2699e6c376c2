namespace MarketOps.Market.Regulation;

/// <summary>An energy offer's price at each output. The first price extends down and the last one up; with no points it is $0.</summary>
internal sealed record EnergyCurve(IReadOnlyList<OfferPoint> Points, bool UseSlope)
{
    public static readonly EnergyCurve Free = new([], false);

    /// <summary>The area under the curve, in $/h; negative on the way down.</summary>
    public decimal Cost(decimal fromMw, decimal toMw) => fromMw > toMw
        ? -Cost(toMw, fromMw)
        : Pieces(fromMw, toMw).Sum(piece => (piece.To.Mw - piece.From.Mw) * (piece.From.Price + piece.To.Price) / 2);

    /// <summary>The least and the most output that earn the most at a price. They differ where the curve is level at that price.</summary>
    public (decimal LeastMw, decimal MostMw) BestAt(decimal price, decimal minMw, decimal maxMw)
    {
        var (leastMw, mostMw) = (minMw, minMw);
        foreach (var (from, to) in Pieces(minMw, maxMw).TakeWhile(piece => piece.From.Price <= price))
        {
            mostMw = to.Price <= price ? to.Mw : from.Mw + ((to.Mw - from.Mw) * (price - from.Price) / (to.Price - from.Price));
            leastMw = from.Price < price ? mostMw : leastMw;
        }

        return (leastMw, mostMw);
    }

    /// <summary>The straight pieces of the curve between two outputs, in rising order.</summary>
    private IEnumerable<(OfferPoint From, OfferPoint To)> Pieces(decimal fromMw, decimal toMw)
    {
        for (var i = 0; i <= Points.Count; i++)
        {
            var (before, after) = (Points.ElementAtOrDefault(i - 1), Points.ElementAtOrDefault(i));
            var (startMw, endMw) = (Math.Max(before?.Mw ?? fromMw, fromMw), Math.Min(after?.Mw ?? toMw, toMw));
            if (startMw < endMw)
                yield return (At(startMw), At(endMw));

            OfferPoint At(decimal mw) => new(mw, UseSlope && before is not null && after is not null
                ? before.Price + ((after.Price - before.Price) * (mw - before.Mw) / (after.Mw - before.Mw))
                : (after ?? before)?.Price ?? 0);
        }
    }
}
