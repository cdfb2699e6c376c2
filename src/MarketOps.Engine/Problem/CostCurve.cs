namespace MarketOps.Engine;

/// <summary>
/// Incremental cost against output: adjoining segments whose prices never fall. The first and last prices extend flat
/// beyond the ends, and a curve with no segment is free. The cost of an output is the area under the curve from 0 MW.
/// </summary>
internal sealed record CostCurve(CostSegment[] Segments)
{
    public static readonly CostCurve Free = new([]);
}

/// <summary>A step when its two prices are equal, else a slope.</summary>
internal readonly record struct CostSegment(double FromMw, double ToMw, double FromPrice, double ToPrice);
