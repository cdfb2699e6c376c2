namespace MarketOps.Engine.Decomposition;

/// <summary>An unbroken stretch of periods on.</summary>
/// <param name="Starts">False for the run that is under way at the beginning.</param>
internal readonly record struct UnitRun(int First, int Last, bool Starts);

/// <summary>
/// What a run of a unit costs, less its revenue, at given prices: quickly without the ramps between periods, which never overstates
/// it, and exactly with them, by carrying the cost so far as a convex function of output (Frangioni and Gentile, 2006).
/// It is scratch space for one thread.
/// </summary>
internal sealed class RunPricer(int mostPeriods, int mostStride, int mostPieces)
{
    private const double ToleranceMw = 1e-7, EndlessMw = 1e6;

    private readonly double[] prices = new double[mostPeriods * mostStride], ends = new double[mostPieces], slopes = new double[mostPieces];
    private readonly double[] atMin = new double[mostPeriods], rampedMargin = new double[mostPeriods], bestMw = new double[mostPeriods];
    private readonly double[] bestNet = new double[mostPeriods], mw = new double[mostPeriods], pivotMw = new double[mostPeriods];
    private readonly int[] firstPiece = new int[mostPeriods + 1];
    private readonly ConvexCurve curve = new(mostPieces), lastStep = new(mostPieces);
    private UnitTerms unit = null!;

    public void Load(UnitTerms terms, int[] goods, double[] allPrices)
    {
        unit = terms;
        for (var i = 0; i < goods.Length; i++)
            prices[i] = allPrices[goods[i]];
        for (var t = 0; t < unit.Periods.Length; t++)
        {
            var (period, first) = (unit.Periods[t], firstPiece[t]);
            (var count, atMin[t]) = period.NetCurve(Prices(t), ends.AsSpan(first), slopes.AsSpan(first));
            (firstPiece[t + 1], rampedMargin[t]) = (first + count, period.RampedMargin(Prices(t)));
            (bestMw[t], bestNet[t]) = Lowest(t, period.MaxMw);
        }
    }

    /// <summary>One period's net cost without ramps.</summary>
    public double Relaxed(int t, bool starts, bool stops)
    {
        var mostMw = MostMw(t, starts, stops);
        return (bestMw[t] <= mostMw ? bestNet[t] : Lowest(t, mostMw).Net) - rampedMargin[t] * CeilingMw(t, starts, stops);
    }

    /// <summary>Writes a period off to a plan, and returns its net cost.</summary>
    public double StandBy(int t, Plan plan)
    {
        var amounts = plan.Amounts.AsSpan(t * unit.Stride, unit.Stride);
        var net = unit.Periods[t].StandBy(Prices(t), amounts);
        plan.Cost += net;
        for (var i = 1; i < amounts.Length; i++)
            net -= amounts[i] * prices[t * unit.Stride + i];
        return net;
    }

    /// <summary>Finds the output of a run without ramps, and says whether it keeps them all the same.</summary>
    public bool RelaxedIsExact(UnitRun run)
    {
        var beforeMw = run.Starts ? null : unit.Limits.InitialMw;
        for (var t = run.First; t <= run.Last; beforeMw = mw[t++])
        {
            var (starts, stops) = (run.Starts && t == run.First, t == run.Last);
            mw[t] = Math.Min(bestMw[t], MostMw(t, starts, stops));
            var reachMw = rampedMargin[t] > 0 ? CeilingMw(t, starts, stops) : mw[t];
            if (reachMw > beforeMw + unit.RiseMw[t] + ToleranceMw || mw[t] < beforeMw - unit.FallMw[t] - ToleranceMw)
                return false;
        }

        return true;
    }

    /// <summary>The exact net cost of a run and of each shorter one from the same first period, by last period.</summary>
    public void Exact(UnitRun longest, Span<double> netByLast)
    {
        netByLast.Fill(double.PositiveInfinity);
        for (var t = longest.First; t <= longest.Last; t++)
        {
            var stopChangesStep = rampedMargin[t] > 0 && unit.ShutdownWithReserveMw[t] < unit.Periods[t].MaxMw;
            if (stopChangesStep)
            {
                lastStep.CopyFrom(curve);
                netByLast[t] = Step(lastStep, longest, t, stops: true) ? lastStep.Lowest(unit.ShutdownMw[t]).Cost : double.PositiveInfinity;
            }

            if (!Step(curve, longest, t, stops: false))
                return;
            if (!stopChangesStep)
                netByLast[t] = curve.Lowest(unit.ShutdownMw[t]).Cost;
        }
    }

    /// <summary>Writes the best dispatch of a run that has one to a plan.</summary>
    public void Dispatch(UnitRun run, Plan plan)
    {
        if (!RelaxedIsExact(run))
        {
            for (var t = run.First; t <= run.Last; t++)
                Step(curve, run, t, stops: t == run.Last);
            mw[run.Last] = curve.Lowest(unit.ShutdownMw[run.Last]).Mw;
            for (var t = run.Last; t > run.First; t--)
                mw[t - 1] = Math.Min(Math.Max(pivotMw[t], mw[t] - unit.RiseMw[t]), mw[t] + unit.FallMw[t]);
        }

        var beforeMw = run.Starts ? null : unit.Limits.InitialMw;
        for (var t = run.First; t <= run.Last; beforeMw = mw[t++])
        {
            var ceilingMw = Math.Min(CeilingMw(t, run.Starts && t == run.First, t == run.Last), beforeMw + unit.RiseMw[t] ?? EndlessMw);
            plan.Cost += unit.Periods[t].Run(mw[t], ceilingMw, Prices(t), plan.Amounts.AsSpan(t * unit.Stride, unit.Stride));
        }
    }

    private ReadOnlySpan<double> Prices(int t) => prices.AsSpan(t * unit.Stride, unit.Stride);

    private double MostMw(int t, bool starts, bool stops) =>
        Math.Min(starts ? unit.StartupMw[t] : unit.Periods[t].MaxMw, stops ? unit.ShutdownMw[t] : EndlessMw);

    private double CeilingMw(int t, bool starts, bool stops) =>
        Math.Min(starts ? unit.StartupMw[t] : unit.Periods[t].MaxMw, stops ? unit.ShutdownWithReserveMw[t] : EndlessMw);

    private (double Mw, double Net) Lowest(int t, double mostMw)
    {
        var (atMw, net) = (unit.Periods[t].MinMw, atMin[t]);
        for (var piece = firstPiece[t]; piece < firstPiece[t + 1] && slopes[piece] < 0 && atMw < mostMw; piece++)
        {
            var toMw = Math.Min(ends[piece], mostMw);
            (atMw, net) = (toMw, net + slopes[piece] * (toMw - atMw));
        }

        return (atMw, net);
    }

    /// <summary>Carries the cost so far into a period. False if no output can be reached.</summary>
    private bool Step(ConvexCurve soFar, UnitRun run, int t, bool stops)
    {
        var (period, first) = (unit.Periods[t], t == run.First);
        var ceilingMw = CeilingMw(t, first && run.Starts, stops);
        if (first && (run.Starts || unit.Limits.InitialMw is null))
        {
            soFar.Reset(period.MinMw, MostMw(t, run.Starts, stops: false));
            soFar.Add(-rampedMargin[t] * ceilingMw);
        }
        else
        {
            if (first)
                soFar.Reset(unit.Limits.InitialMw!.Value, unit.Limits.InitialMw.Value);
            if (rampedMargin[t] > 0)
                soFar.EarnHeadroom(rampedMargin[t], Math.Min(unit.RiseMw[t], EndlessMw), ceilingMw);
            pivotMw[t] = soFar.Lowest().Mw;
            soFar.Ramp(Math.Min(unit.FallMw[t], EndlessMw), Math.Min(unit.RiseMw[t], EndlessMw));
        }

        var pieces = firstPiece[t]..firstPiece[t + 1];
        return soFar.Add(period.MinMw, atMin[t], ends.AsSpan(pieces), slopes.AsSpan(pieces));
    }
}
