namespace MarketOps.Engine.Checking;

/// <summary>The checker's own reading of a cost curve.</summary>
internal static class OfferedCost
{
    public static double PriceAt(CostCurve curve, double mw)
    {
        foreach (var (fromMw, toMw, fromPrice, toPrice) in curve.Segments)
        {
            if (mw <= toMw)
                return mw <= fromMw ? fromPrice : double.Lerp(fromPrice, toPrice, (mw - fromMw) / (toMw - fromMw));
        }

        return curve.Segments.Length > 0 ? curve.Segments[^1].ToPrice : 0;
    }

    // The price is linear between corners, so the midpoint rule is exact.
    public static double Area(CostCurve curve, double mw)
    {
        var (area, reachedMw, endMw) = (0.0, Math.Min(mw, 0), Math.Max(mw, 0));
        foreach (var segment in curve.Segments)
        {
            Advance(segment.FromMw);
            Advance(segment.ToMw);
        }

        Advance(endMw);
        return mw < 0 ? -area : area;

        void Advance(double cornerMw)
        {
            var nextMw = Math.Clamp(cornerMw, reachedMw, endMw);
            area += (nextMw - reachedMw) * PriceAt(curve, (reachedMw + nextMw) / 2);
            reachedMw = nextMw;
        }
    }
}
