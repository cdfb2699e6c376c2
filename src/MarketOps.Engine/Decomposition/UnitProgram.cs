namespace MarketOps.Engine.Decomposition;

/// <summary>
/// A unit's best schedule at given prices, as a shortest path through its starts and stops. Runs are first priced without ramps.
/// When the best path has a run that breaks one, every run from that start is priced exactly and the path is found again, so most
/// units need no ramp arithmetic at all. It is scratch space for one thread.
/// </summary>
internal sealed class UnitProgram(int mostPeriods, int mostStride, int mostPieces)
{
    private const double Never = double.PositiveInfinity;
    private const int Beginning = -1;

    private readonly RunPricer pricer = new(mostPeriods, mostStride, mostPieces);

    // By period: net costs without ramps, counted from what standing by would earn.
    private readonly double[] onBefore = new double[mostPeriods + 1], standByBefore = new double[mostPeriods + 1];
    private readonly double[] extraAtStart = new double[mostPeriods], extraAtStop = new double[mostPeriods], alone = new double[mostPeriods];

    // By period: the first one from there that must be off, or on.
    private readonly int[] nextOff = new int[mostPeriods + 1], nextOn = new int[mostPeriods + 1];

    // The least cost of all before a start, and of all before a stop, with where the path came from.
    private readonly double[] toStart = new double[mostPeriods + 1], toStop = new double[mostPeriods + 1];
    private readonly int[] stopBefore = new int[mostPeriods + 1], startBefore = new int[mostPeriods + 1];

    // By start, the beginning first: exact net costs by last period.
    private readonly double[] exact = new double[(mostPeriods + 1) * mostPeriods];
    private readonly bool[] isExact = new bool[mostPeriods + 1];
    private readonly List<UnitRun> runs = [];
    private UnitTerms unit = null!;
    private int periods;

    // The best rest and the best run without ramps so far, with how far each can reach. A later one that cannot beat them is skipped.
    private (double Cost, int Reach) bestRest, bestRun;

    /// <returns>False if the fixings leave it no schedule.</returns>
    public bool Solve(UnitTerms terms, Commitment[]? fixings, int[] goods, double[] prices, Plan plan)
    {
        (unit, periods) = (terms, terms.Periods.Length);
        pricer.Load(terms, goods, prices);
        Tabulate(fixings, plan);
        do
        {
            if (!FindPath())
                return false;
        }
        while (unit.RampsBind && MadeExact());

        Write(plan);
        return true;
    }

    private void Tabulate(Commitment[]? fixings, Plan scratch)
    {
        Array.Clear(isExact);
        nextOff[periods] = nextOn[periods] = periods;
        for (var t = periods - 1; t >= 0; t--)
        {
            nextOff[t] = unit.Commitment[t] == Commitment.Off || fixings?[t] == Commitment.Off ? t : nextOff[t + 1];
            nextOn[t] = unit.Commitment[t] == Commitment.On || fixings?[t] == Commitment.On ? t : nextOn[t + 1];
        }

        for (var t = 0; t < periods; t++)
        {
            var standBy = unit.Periods[t].HasOfflineReserve ? pricer.StandBy(t, scratch) : 0;
            var on = pricer.Relaxed(t, starts: false, stops: false);
            (standByBefore[t + 1], onBefore[t + 1]) = (standByBefore[t] + standBy, onBefore[t] + on - standBy);
            extraAtStart[t] = pricer.Relaxed(t, starts: true, stops: false) - on;
            extraAtStop[t] = pricer.Relaxed(t, starts: false, stops: true) - on;
            alone[t] = unit.EarliestStop[t] == t + 1 ? pricer.Relaxed(t, starts: true, stops: true) - standBy : Never;
        }
    }

    // The end of the horizon counts as a free start, or as a stop.
    private bool FindPath()
    {
        var (limits, initial) = (unit.Limits, unit.Limits.Unit.Initial);
        bestRest = bestRun = (Never, 0);
        toStart.AsSpan(0, periods + 1).Fill(Never);
        toStop.AsSpan(0, periods + 1).Fill(Never);
        if (initial.On)
        {
            (toStop[0], startBefore[0]) = (0, Beginning);
            RunFrom(Beginning, 0, earliestStop: 1, limits.StopBy(null));
        }
        else
        {
            RestFrom(Beginning, -initial.Hours, earliestStart: 0, Math.Min(nextOn[0], limits.StartBy(null)));
        }

        for (var t = 0; t < periods; t++)
        {
            if (toStop[t] < Never)
                RestFrom(t, unit.BeginHour[t], unit.EarliestStart[t], Math.Min(nextOn[t], unit.MustStartBy[t]));
            if (toStart[t] < Never)
                RunFrom(t, toStart[t], unit.EarliestStop[t], unit.MustStopBy[t]);
        }

        if (toStop[periods] == Never && toStart[periods] == Never)
            return false;

        runs.Clear();
        for (var stop = toStop[periods] < toStart[periods] ? periods : stopBefore[periods]; stop > 0;)
        {
            var start = startBefore[stop];
            runs.Add(new UnitRun(Math.Max(start, 0), stop - 1, start != Beginning));
            stop = start == Beginning ? 0 : stopBefore[start];
        }

        return true;
    }

    private void RestFrom(int stop, double stoppedAtHour, int earliestStart, int latestStart)
    {
        var (soFar, steps, step) = (stop == Beginning ? 0 : toStop[stop], unit.Limits.Unit.StartCosts, 0);
        if (soFar >= bestRest.Cost + unit.StartCostSpread && latestStart <= bestRest.Reach && unit.HasEvenTimes)
            return;
        bestRest = soFar < bestRest.Cost || latestStart > bestRest.Reach ? (soFar, latestStart) : bestRest;
        for (var start = earliestStart; start <= latestStart; start++)
        {
            var cost = soFar;
            if (start < periods && steps.Length > 0)
            {
                while (step + 1 < steps.Length && steps[step + 1].HoursOff <= unit.BeginHour[start] - stoppedAtHour + UnitLimits.HourTolerance)
                    step++;
                cost += steps[step].Cost;
            }

            if (cost < toStart[start])
                (toStart[start], stopBefore[start]) = (cost, stop);
        }
    }

    private void RunFrom(int start, double soFar, int earliestStop, int mustStopBy)
    {
        var first = Math.Max(start, 0);
        var exactByLast = exact.AsSpan((start + 1) * periods, periods);
        var relaxedSoFar = soFar - onBefore[first] + (start == Beginning ? 0 : extraAtStart[start]);
        var latestStop = Math.Min(nextOff[first], mustStopBy);
        if (!isExact[start + 1] && relaxedSoFar >= bestRun.Cost && latestStop <= bestRun.Reach && unit.HasEvenTimes)
            latestStop = Math.Min(latestStop, start + 1);
        else if (!isExact[start + 1])
            bestRun = (relaxedSoFar, latestStop);
        for (var stop = earliestStop; stop <= latestStop; stop++)
        {
            var cost = isExact[start + 1] ? soFar + exactByLast[stop - 1] - (standByBefore[stop] - standByBefore[first])
                : stop == start + 1 ? soFar + alone[start]
                : relaxedSoFar + onBefore[stop] + extraAtStop[stop - 1];
            if (cost < toStop[stop])
                (toStop[stop], startBefore[stop]) = (cost, start);
        }
    }

    private bool MadeExact()
    {
        var made = false;
        foreach (var run in runs)
        {
            var slot = run.Starts ? run.First + 1 : 0;
            if (isExact[slot] || pricer.RelaxedIsExact(run))
                continue;
            pricer.Exact(run with { Last = nextOff[run.First] - 1 }, exact.AsSpan(slot * periods, periods));
            made = isExact[slot] = true;
        }

        return made;
    }

    private void Write(Plan plan)
    {
        plan.Cost = 0;
        Array.Clear(plan.On);
        Array.Clear(plan.Amounts);
        var initial = unit.Limits.Unit.Initial;
        var stoppedAtHour = initial.On ? 0 : -initial.Hours;
        for (var i = runs.Count - 1; i >= 0; i--)
        {
            var run = runs[i];
            plan.On.AsSpan(run.First..(run.Last + 1)).Fill(true);
            plan.Cost += run.Starts ? unit.Limits.StartCost(unit.BeginHour[run.First] - stoppedAtHour) : 0;
            pricer.Dispatch(run, plan);
            stoppedAtHour = unit.BeginHour[run.Last] + unit.Limits.Hours(run.Last);
        }

        for (var t = 0; t < periods; t++)
        {
            if (!plan.On[t] && unit.Periods[t].HasOfflineReserve)
                pricer.StandBy(t, plan);
        }
    }
}
