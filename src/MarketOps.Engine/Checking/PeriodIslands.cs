namespace MarketOps.Engine.Checking;

/// <summary>The checker's view of one period: which islands are live, and the load-weighted reference of each.</summary>
internal sealed class PeriodIslands
{
    private readonly Grid grid;
    private readonly bool[] isLive;
    private readonly double[] weights;

    public PeriodIslands(ClearingProblem problem, int t, CommitmentCheck[] units)
    {
        (grid, Circuit) = (problem.Grid, Circuit.Of(problem.Grid, problem.BranchesOut?[t] ?? []));
        isLive = new bool[Circuit.FirstBuses.Count];
        foreach (var bus in units.Where(unit => unit.MayRun(t)).Select(unit => unit.Bus))
            isLive[Of(bus)] = true;
        foreach (var line in grid.DcLines)
            isLive[Of(line.From)] = isLive[Of(line.To)] = true;
        if (!isLive.Contains(true))
            Array.Fill(isLive, true);
        LiveBus = NearestLiveBuses();

        var loadMw = Array.ConvertAll(problem.LoadMw[t], mw => Math.Max(mw, 0));
        var (totalMw, busCount) = (Sums(loadMw), Sums(Array.ConvertAll(loadMw, _ => 1.0)));
        weights = loadMw;
        for (var bus = 0; bus < weights.Length; bus++)
            weights[bus] = totalMw[Of(bus)] > 0 ? loadMw[bus] / totalMw[Of(bus)] : 1 / busCount[Of(bus)];
    }

    public Circuit Circuit { get; }

    /// <summary>By bus: itself, or for a dead bus the live one whose price it takes.</summary>
    public int[] LiveBus { get; }

    public int Of(int bus) => Circuit.IslandOf[bus];

    public int FirstBus(int island) => Circuit.FirstBuses[island];

    public double[] Sums(double[] byBus)
    {
        var sums = new double[isLive.Length];
        for (var bus = 0; bus < byBus.Length; bus++)
            sums[Of(bus)] += byBus[bus];
        return sums;
    }

    /// <summary>Branch flows, with each island's mismatch taken up at its reference.</summary>
    public double[] Flows(double[] netMw)
    {
        var (mismatchMw, balancedMw) = (Sums(netMw), new double[netMw.Length]);
        for (var bus = 0; bus < netMw.Length; bus++)
            balancedMw[bus] = netMw[bus] - weights[bus] * mismatchMw[Of(bus)];
        var flowMw = Circuit.Flows(balancedMw);
        for (var branch = 0; branch < flowMw.Length; branch++)
            flowMw[branch] = isLive[Of(grid.Branches[branch].From)] ? flowMw[branch] : 0;
        return flowMw;
    }

    /// <summary>By bus: the rise in a weighted sum of flows when one MW goes from that bus to the reference.</summary>
    public double[] Sensitivities(double[] weightByBranch)
    {
        var (perMw, ofReference) = (Circuit.Sensitivities(weightByBranch), new double[isLive.Length]);
        for (var bus = 0; bus < perMw.Length; bus++)
            ofReference[Of(bus)] += perMw[bus] * weights[bus];
        for (var bus = 0; bus < perMw.Length; bus++)
            perMw[bus] -= ofReference[Of(bus)];
        return perMw;
    }

    private int[] NearestLiveBuses()
    {
        if (!isLive.Contains(false))
            return [.. Enumerable.Range(0, grid.BusCount)];
        int[] nearest = [.. Circuit.IslandOf.Select((island, bus) => isLive[island] ? bus : -1)];
        List<int> reached = [.. nearest.Where(bus => bus >= 0)];
        for (var next = 0; next < reached.Count && reached.Count < nearest.Length; next++)
        {
            foreach (var (bus, _) in Circuit.Neighbours[reached[next]].Where(neighbour => nearest[neighbour.Bus] < 0))
            {
                nearest[bus] = nearest[reached[next]];
                reached.Add(bus);
            }
        }

        return Array.ConvertAll(nearest, bus => bus < 0 ? reached[0] : bus);
    }
}
