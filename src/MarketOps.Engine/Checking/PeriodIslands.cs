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
        weights = [.. loadMw.Select((mw, bus) => totalMw[Of(bus)] > 0 ? mw / totalMw[Of(bus)] : 1 / busCount[Of(bus)])];
    }

    public Circuit Circuit { get; }

    /// <summary>By bus: itself, or for a dead bus the live one whose price it takes.</summary>
    public int[] LiveBus { get; }

    public int Of(int bus) => Circuit.IslandOf[bus];

    public int FirstBus(int island) => Circuit.FirstBuses[island];

    public double[] Sums(IEnumerable<double> byBus)
    {
        var sums = new double[isLive.Length];
        foreach (var (bus, value) in byBus.Index())
            sums[Of(bus)] += value;
        return sums;
    }

    /// <summary>Branch flows, with each island's mismatch taken up at its reference.</summary>
    public double[] Flows(double[] netMw)
    {
        var mismatchMw = Sums(netMw);
        var flowMw = Circuit.Flows([.. netMw.Select((mw, bus) => mw - weights[bus] * mismatchMw[Of(bus)])]);
        return [.. flowMw.Select((mw, branch) => isLive[Of(grid.Branches[branch].From)] ? mw : 0)];
    }

    /// <summary>By bus: the rise in a weighted sum of flows when one MW goes from that bus to the reference.</summary>
    public double[] Sensitivities(double[] weightByBranch)
    {
        var toFirstBus = Circuit.Sensitivities(weightByBranch);
        var ofReference = Sums(toFirstBus.Select((value, bus) => value * weights[bus]));
        return [.. toFirstBus.Select((value, bus) => value - ofReference[Of(bus)])];
    }

    private int[] NearestLiveBuses()
    {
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
