namespace MarketOps.Market.Offers;

/// <summary>How fast a unit moves at each output. The first and last rates hold beyond the ends.</summary>
internal sealed record Ramp(IReadOnlyList<RampSegment> Segments)
{
    private const decimal DefaultMwPerMinute = 9_999;
    private const int MostSegments = 20;

    public static Ramp Of(GenerationOffer offer, OfferHour? hour) =>
        (hour?.StorageMode ?? offer.StorageMode) == StorageMode.Continuous ? Even(Faults.MostMw)
        : hour?.RampSegments is { Count: > 0 } hourly ? new(hourly)
        : hour?.RampMwPerMinute is { } rate ? Even(rate)
        : offer.RampSegments.Count > 0 ? new(offer.RampSegments)
        : Even(offer.RampMwPerMinute ?? DefaultMwPerMinute);

    public static Ramp Even(decimal mwPerMinute) => new([new(0, mwPerMinute)]);

    public static void Check(IReadOnlyList<RampSegment> segments, string field, Faults faults)
    {
        faults.Require(segments.Count <= MostSegments, FaultCodes.TooManySegments, field, $"A ramp may have {MostSegments} segments.", MostSegments, segments.Count);
        foreach (var (i, segment) in segments.Index())
        {
            faults.Between($"{field}[{i}].mwPerMinute", segment.MwPerMinute, 0.001m, Faults.MostMw);
            faults.Between($"{field}[{i}].upToMw", segment.UpToMw, -Faults.MostMw, Faults.MostMw);
            faults.Require(i == 0 || segment.UpToMw > segments[i - 1].UpToMw, FaultCodes.CurveNotRising, $"{field}[{i}].upToMw", "It must be above the one before.", value: segment.UpToMw);
        }
    }

    /// <summary>The one rate that crosses a range in the same time. For a range too narrow to take any, the first rate.</summary>
    public decimal MeanMwPerMinute(decimal fromMw, decimal toMw) => Segments.Count == 1 || toMw - fromMw < 0.001m
        ? Segments[0].MwPerMinute
        : (toMw - fromMw) / Stretches(fromMw, up: true).Sum(stretch => Math.Clamp(toMw - fromMw - stretch.AfterMw, 0, stretch.WidthMw) / stretch.MwPerMinute);

    /// <summary>How far it can move from an output in so many minutes.</summary>
    public decimal ReachMw(decimal fromMw, decimal minutes, bool up)
    {
        foreach (var (afterMw, widthMw, rate) in Stretches(fromMw, up))
        {
            if (minutes * rate <= widthMw)
                return afterMw + (minutes * rate);
            minutes -= widthMw / rate;
        }

        return Faults.MostMw;
    }

    /// <summary>The segments in the order in which they are met, each with the distance to it.</summary>
    private IEnumerable<(decimal AfterMw, decimal WidthMw, decimal MwPerMinute)> Stretches(decimal fromMw, bool up)
    {
        var afterMw = 0m;
        for (var step = 0; step < Segments.Count; step++)
        {
            var i = up ? step : Segments.Count - 1 - step;
            var untilMw = step == Segments.Count - 1 ? 4 * Faults.MostMw : up ? Segments[i].UpToMw - fromMw : fromMw - Segments[i - 1].UpToMw;
            if (untilMw <= afterMw)
                continue;
            yield return (afterMw, untilMw - afterMw, Segments[i].MwPerMinute);
            afterMw = untilMw;
        }
    }
}
