namespace MarketOps.Engine;

internal static class CostCurveGeometry
{
    /// <summary>The curve over a range of output, with its ends extended and adjoining steps of one price joined.</summary>
    public static List<CostSegment> Between(this CostCurve curve, double fromMw, double toMw)
    {
        var parts = new List<CostSegment>();
        var (reachedMw, lastPrice) = (fromMw, 0.0);
        foreach (var segment in curve.Segments)
        {
            Extend(segment.FromMw, segment.FromPrice, segment.FromPrice);
            Extend(segment.ToMw, segment.PriceAt(reachedMw), segment.PriceAt(Math.Min(segment.ToMw, toMw)));
            lastPrice = segment.ToPrice;
        }

        Extend(toMw, lastPrice, lastPrice);
        return parts;

        void Extend(double endMw, double fromPrice, double toPrice)
        {
            endMw = Math.Min(endMw, toMw);
            if (endMw <= reachedMw)
                return;
            if (parts.Count > 0 && parts[^1].FromPrice == toPrice)
                parts[^1] = parts[^1] with { ToMw = endMw };
            else
                parts.Add(new CostSegment(reachedMw, endMw, fromPrice, toPrice));
            reachedMw = endMw;
        }
    }

    /// <summary>$/h at an output, without the no-load cost.</summary>
    public static double CostAt(this CostCurve curve, double mw)
    {
        var area = 0.0;
        foreach (var part in curve.Between(Math.Min(0, mw), Math.Max(0, mw)))
            area += (part.ToMw - part.FromMw) * (part.FromPrice + part.ToPrice) / 2;
        return mw < 0 ? -area : area;
    }

    private static double PriceAt(this CostSegment segment, double mw) =>
        mw >= segment.ToMw
            ? segment.ToPrice
            : segment.FromPrice + (segment.ToPrice - segment.FromPrice) * (mw - segment.FromMw) / (segment.ToMw - segment.FromMw);
}
