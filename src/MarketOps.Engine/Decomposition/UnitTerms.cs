namespace MarketOps.Engine.Decomposition;

/// <summary>A unit's rules, tabled by period for the dynamic program.</summary>
internal sealed class UnitTerms
{
    private const double ToleranceMw = 1e-9;

    public UnitTerms(UnitLimits limits, ReserveProduct[] products)
    {
        (Limits, Stride) = (limits, 1 + products.Length);
        var count = limits.PeriodCount;
        (RiseMw, FallMw, StartupMw) = (Table(limits.RiseMw), Table(limits.FallMw), Table(limits.StartupMw));
        (ShutdownMw, ShutdownWithReserveMw) = (Table(limits.ShutdownMw), Table(limits.ShutdownWithReserveMw));
        (Commitment, MustStopBy, MustStartBy) = (Table(limits.CommitmentAt), Table(t => limits.StopBy(t)), Table(t => limits.StartBy(t)));
        EarliestStop = Table(start => FirstFree(start, limits.StartHolds));
        EarliestStart = Table(stop => FirstFree(stop, limits.StopHolds));
        BeginHour = Table(t => limits.HoursBetween(0, t));
        RampsBind = Enumerable.Range(0, count).Any(t =>
            (t > 0 ? limits.MinMw(t - 1) : limits.InitialMw) + RiseMw[t] < limits.MaxMw(t) - ToleranceMw
            || (t > 0 ? limits.MaxMw(t - 1) : limits.InitialMw) - FallMw[t] > limits.MinMw(t) + ToleranceMw);

        HasEvenTimes = EarliestStop.AsSpan().SequenceEqual([.. EarliestStop.Order()]) && EarliestStart.AsSpan().SequenceEqual([.. EarliestStart.Order()]);
        StartCostSpread = limits.Unit.StartCosts is { Length: > 0 } starts ? starts.Max(start => start.Cost) - starts.Min(start => start.Cost) : 0;

        var rampedProduct = RampedProduct(limits, products);
        Periods = new PeriodTerms[count];
        for (var t = 0; t < count; t++)
        {
            var repeats = t > 0 && limits.Hours(t) == limits.Hours(t - 1) && limits.Unit.Periods[t] with { Commitment = default } == limits.Unit.Periods[t - 1] with { Commitment = default };
            Periods[t] = repeats ? Periods[t - 1] : new PeriodTerms(limits, t, rampedProduct);
        }

        MostPieces = Periods.Sum(period => period.MostPieces + 3);

        T[] Table<T>(Func<int, T> at)
        {
            var table = new T[count];
            for (var t = 0; t < count; t++)
                table[t] = at(t);
            return table;
        }

        int FirstFree(int since, Func<int, int, bool> holds)
        {
            var t = since + 1;
            while (t < count && holds(since, t))
                t++;
            return t;
        }
    }

    public UnitLimits Limits { get; }

    /// <summary>How many goods it has in each period.</summary>
    public int Stride { get; }

    public PeriodTerms[] Periods { get; }

    public Commitment[] Commitment { get; }

    public double[] BeginHour { get; }

    public double[] RiseMw { get; }

    public double[] FallMw { get; }

    public double[] StartupMw { get; }

    public double[] ShutdownMw { get; }

    public double[] ShutdownWithReserveMw { get; }

    /// <summary>By the period of a start.</summary>
    public int[] EarliestStop { get; }

    public int[] MustStopBy { get; }

    /// <summary>By the period of a stop.</summary>
    public int[] EarliestStart { get; }

    public int[] MustStartBy { get; }

    /// <summary>Whether an earlier start can always stop no later, and an earlier stop start no later. An outage can upset that.</summary>
    public bool HasEvenTimes { get; }

    public double StartCostSpread { get; }

    public bool RampsBind { get; }

    public int MostPieces { get; }

    /// <summary>Whether it is on throughout, with no start to pay for and no ramp to keep, so that each period stands alone.</summary>
    public bool SplitsByPeriod =>
        !RampsBind
        && Array.TrueForAll(Commitment, commitment => commitment == Engine.Commitment.On)
        && (Limits.Unit.Initial.On || (Limits.StartCost(Limits.Unit.Initial.Hours) == 0 && StartupMw[0] >= Limits.MaxMw(0)));

    // Convexity survives one ramp-sharing product that may take all of the headroom. For any other mix, reserve is let off the ramp
    // here, which only lowers the bound, and the dispatch holds it to the rule.
    private static int? RampedProduct(UnitLimits limits, ReserveProduct[] products)
    {
        int? product = null;
        foreach (var (t, period) in limits.Unit.Periods.Index().Where(period => period.Item.Reserves.Length > 0))
        {
            if (period.Reserves is not [var only] || !products[only.Product].SharesRamp || only.OnlineMw < limits.MaxMw(t) - limits.MinMw(t))
                return null;
            product = only.Product;
        }

        return product;
    }
}
