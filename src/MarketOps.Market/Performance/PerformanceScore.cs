namespace MarketOps.Market.Performance;

/// <summary>What was asked of a resource in ten seconds, and what it did, both from its base point.</summary>
internal readonly record struct Following(double SignalMw, double ResponseMw, double AssignedMw);

/// <summary>The performance score of Manual 12, section 4.45.6.</summary>
internal static class PerformanceScore
{
    public const int IntervalSeconds = 10;
    public const int IntervalsPerHour = 3_600 / IntervalSeconds;

    // Five minutes: the length that is correlated, and the longest shift.
    private const int Window = 300 / IntervalSeconds;

    /// <summary>Scores the unbroken stretches that are long enough; null if there is none.</summary>
    /// <param name="intervals">Null where there is no data, or nothing to score.</param>
    public static ScoreParts? Of(Following?[] intervals, MarketRules rules)
    {
        var stretches = Stretches(intervals, rules).ToArray();
        if (stretches.Length == 0)
            return null;

        var matches = stretches.SelectMany(stretch => stretch.Select((_, at) => BestMatch(stretch, at, (double)rules.RegulationFlatSignalShare))).ToArray();
        var error = Math.Min(Error(stretches, shift: 0), Error(stretches, shift: 1));
        return new(
            Round(matches.Average(match => match.Delay)), Round(matches.Average(match => match.Correlation)), Round(Math.Max(0, 1 - error)), matches.Length * IntervalSeconds);
    }

    /// <summary>The three parts weigh the same.</summary>
    public static decimal Composite(this ScoreParts parts) => decimal.Round((parts.Delay + parts.Correlation + parts.Precision) / 3, 6, MidpointRounding.AwayFromZero);

    public static IEnumerable<T[]> Stretches<T>(T?[] intervals, MarketRules rules)
        where T : struct
    {
        for (int start = 0, end = 0; end <= intervals.Length; end++)
        {
            if (end < intervals.Length && intervals[end] is not null)
                continue;
            if ((end - start) * IntervalSeconds >= rules.RegulationSufficientMinutes * 60)
                yield return Array.ConvertAll(intervals[start..end], interval => interval!.Value);
            start = end + 1;
        }
    }

    private static (double Delay, double Correlation) BestMatch(Following[] stretch, int at, double flatShare)
    {
        (double Delay, double Correlation) best = (0, 0);
        for (var shift = 0; shift <= Window; shift++)
        {
            // The first ten seconds are the signal's way to the resource.
            var delay = 1 - (Math.Max(0, shift - 1) / (double)Window);
            if (delay + 1 <= best.Delay + best.Correlation)
                break;

            // Near the end the window stops moving, so that a stretch is scored on its own data alone.
            var start = Math.Min(at, stretch.Length - Window - shift);
            var correlation = Correlation(stretch.AsSpan(start, Window), stretch.AsSpan(start + shift, Window), flatShare);

            // A response that bears no likeness to the signal is not a prompt one.
            if (correlation > 0 && delay + correlation > best.Delay + best.Correlation)
                best = (delay, correlation);
        }

        return best;
    }

    private static double Correlation(ReadOnlySpan<Following> asked, ReadOnlySpan<Following> given, double flatShare)
    {
        double signalSum = 0, responseSum = 0, signalSquares = 0, responseSquares = 0, products = 0, trendGap = 0;
        for (var i = 0; i < Window; i++)
        {
            // Taken from the first values, so that a series that stands still has exactly no variance.
            var (signal, response) = (asked[i].SignalMw - asked[0].SignalMw, given[i].ResponseMw - given[0].ResponseMw);
            signalSum += signal;
            responseSum += response;
            signalSquares += signal * signal;
            responseSquares += response * response;
            products += signal * response;
            trendGap += (i - ((Window - 1) / 2.0)) * (signal - response);
        }

        var signalSpread = signalSquares - (signalSum * signalSum / Window);
        var responseSpread = responseSquares - (responseSum * responseSum / Window);
        var assignedMw = asked[0].AssignedMw;
        if (Math.Sqrt(signalSpread / Window) < flatShare * assignedMw)
        {
            // The regression slopes, in assigned MW for each five minutes.
            var slopeGap = trendGap / ((Window * Window - 1) / 12.0) / assignedMw;
            return 1 - Math.Abs(slopeGap);
        }

        return responseSpread > 0 ? Math.Min(1, (products - (signalSum * responseSum / Window)) / Math.Sqrt(signalSpread * responseSpread)) : 0;
    }

    /// <summary>The mean absolute error as a share of the mean absolute signal, with the response taken some intervals later.</summary>
    private static double Error(Following[][] stretches, int shift)
    {
        var pairs = stretches.SelectMany(stretch => stretch.Zip(stretch.Skip(shift), (asked, given) => (asked.SignalMw, given.ResponseMw))).ToArray();
        var errorMw = pairs.Sum(pair => Math.Abs(pair.ResponseMw - pair.SignalMw));
        return errorMw == 0 ? 0 : errorMw / pairs.Sum(pair => Math.Abs(pair.SignalMw));
    }

    private static decimal Round(double value) => decimal.Round((decimal)value, 6, MidpointRounding.AwayFromZero);
}
