namespace MarketOps.Engine.Decomposition;

/// <summary>A convex, piecewise-linear cost of output, changed in place. It has room for so many pieces.</summary>
internal sealed class ConvexCurve(int capacity)
{
    private const double ToleranceMw = 1e-7;

    private double[] ends = new double[capacity], slopes = new double[capacity], spareEnds = new double[capacity], spareSlopes = new double[capacity];
    private double fromMw, atFrom;
    private int count;

    /// <summary>Makes it zero over a range.</summary>
    public void Reset(double lowMw, double highMw) => (fromMw, atFrom, count, ends[0], slopes[0]) = (lowMw, 0, 1, highMw, 0);

    public void CopyFrom(ConvexCurve other)
    {
        (fromMw, atFrom, count) = (other.fromMw, other.atFrom, other.count);
        other.ends.AsSpan(0, count).CopyTo(ends);
        other.slopes.AsSpan(0, count).CopyTo(slopes);
    }

    public void Add(double cost) => atFrom += cost;

    /// <summary>Its lowest point at or below an output: infinite if it does not reach down there.</summary>
    public (double Mw, double Cost) Lowest(double mostMw = double.PositiveInfinity)
    {
        var (mw, cost) = (fromMw, fromMw <= mostMw + ToleranceMw ? atFrom : double.PositiveInfinity);
        for (var i = 0; i < count && slopes[i] < 0 && mw < mostMw; i++)
        {
            var toMw = Math.Min(ends[i], mostMw);
            (mw, cost) = (toMw, cost + slopes[i] * (toMw - mw));
        }

        return (mw, cost);
    }

    /// <summary>Subtracts the next period's revenue from reserve up to the lesser of a ceiling and this output plus a ramp.</summary>
    public void EarnHeadroom(double margin, double riseMw, double ceilingMw)
    {
        atFrom -= margin * Math.Min(fromMw + riseMw, ceilingMw);
        var (kneeMw, mw) = (ceilingMw - riseMw, fromMw);
        for (var i = 0; i < count && mw < kneeMw; mw = ends[i++])
        {
            if (ends[i] > kneeMw)
                Insert(i, kneeMw, slopes[i]);
            slopes[i] -= margin;
        }
    }

    /// <summary>Makes it the least cost of reaching each output in the next period: the two sides of its lowest point move apart.</summary>
    public void Ramp(double fallMw, double riseMw)
    {
        var lowest = 0;
        for (; lowest < count && slopes[lowest] < 0; lowest++)
            ends[lowest] -= fallMw;
        fromMw -= fallMw;
        Insert(lowest, (lowest > 0 ? ends[lowest - 1] : fromMw) + fallMw, 0);
        for (var i = lowest; i < count; i++)
            ends[i] += riseMw;
    }

    /// <summary>Adds another curve, and keeps only the range that they share. False if there is none.</summary>
    public bool Add(double otherFromMw, double otherAtFrom, ReadOnlySpan<double> otherEnds, ReadOnlySpan<double> otherSlopes)
    {
        var lowMw = Math.Max(fromMw, otherFromMw);
        var highMw = Math.Min(count > 0 ? ends[count - 1] : fromMw, otherEnds.Length > 0 ? otherEnds[^1] : otherFromMw);
        if (lowMw > highMw + ToleranceMw)
            return false;

        var own = Skip(fromMw, lowMw, ends.AsSpan(0, count), slopes, ref atFrom);
        atFrom += otherAtFrom;
        var other = Skip(otherFromMw, lowMw, otherEnds, otherSlopes, ref atFrom);
        var merged = 0;
        while (own < count && other < otherEnds.Length)
        {
            var endMw = Math.Min(ends[own], otherEnds[other]);
            (spareEnds[merged], spareSlopes[merged]) = (endMw, slopes[own] + otherSlopes[other]);
            merged++;
            own += ends[own] <= endMw ? 1 : 0;
            other += otherEnds[other] <= endMw ? 1 : 0;
        }

        (fromMw, count, ends, spareEnds, slopes, spareSlopes) = (lowMw, merged, spareEnds, ends, spareSlopes, slopes);
        return true;
    }

    /// <summary>Walks a curve up to an output, adding its rise to a cost, and returns the piece that goes on from there.</summary>
    private static int Skip(double mw, double toMw, ReadOnlySpan<double> ends, ReadOnlySpan<double> slopes, ref double cost)
    {
        var piece = 0;
        for (; piece < ends.Length && ends[piece] <= toMw; mw = ends[piece++])
            cost += slopes[piece] * (ends[piece] - mw);
        cost += piece < ends.Length ? slopes[piece] * (toMw - mw) : 0;
        return piece;
    }

    private void Insert(int piece, double endMw, double slope)
    {
        for (var i = count++; i > piece; i--)
            (ends[i], slopes[i]) = (ends[i - 1], slopes[i - 1]);
        (ends[piece], slopes[piece]) = (endMw, slope);
    }
}
