using System.Runtime.InteropServices;

namespace MarketOps.Engine.Network;

/// <summary>
/// Finds each branch's worst contingency exactly, while reading few outage factors. A contingency's reach on a branch is the
/// flow it would add with its own branches at their ratings. Each branch keeps its contingencies of large reach, largest first;
/// the scan stops when reach times the highest loading cannot matter, and one solve recovers the rest when they could.
/// </summary>
internal sealed class ContingencyScreen
{
    private const double KeptShareOfLimit = 0.03;

    private readonly Topology topology;
    private readonly Branch[] branches;
    private readonly Outage?[] outages;
    private readonly double[] ratingMw, discardedReachMw;
    private readonly int[] losable, multiples;
    private readonly SingleOutage[] singles;
    private readonly List<Threat>[] threats;
    private readonly List<double> keptFactors = [];
    private readonly int mostLost = 1;

    public ContingencyScreen(Topology topology)
    {
        (this.topology, branches) = (topology, topology.Grid.Branches);
        // Any positive rating keeps the screen exact, so an unrated branch borrows the largest.
        var largestMw = branches.Select(branch => branch.NormalMw).Where(double.IsFinite).Append(1).Max();
        ratingMw = Array.ConvertAll(branches, branch => Math.Clamp(branch.NormalMw, 1, largestMw));
        discardedReachMw = new double[branches.Length];
        threats = Array.ConvertAll(branches, _ => new List<Threat>());
        var lost = Array.ConvertAll(topology.Grid.Contingencies, contingency => contingency.Branches.Distinct().Where(topology.InService).ToArray());
        for (var contingency = 0; contingency < lost.Length; contingency++)
        {
            if (topology.Forest.Splits(lost[contingency]))
                (lost[contingency], SplittingCount) = ([], SplittingCount + 1);
            mostLost = Math.Max(mostLost, lost[contingency].Length);
        }

        outages = new Outage?[lost.Length];
        foreach (var part in Stripes.Run(lost.Length, branches.Length, (first, end) => Prepare(lost, first, end)))
        {
            foreach (var (branch, threat) in part.Threats)
                threats[branch].Add(threat with { FirstFactor = keptFactors.Count + threat.FirstFactor });
            keptFactors.AddRange(part.Factors);
            for (var branch = 0; branch < branches.Length; branch++)
                discardedReachMw[branch] = Math.Max(discardedReachMw[branch], part.DiscardedReachMw[branch]);
        }

        multiples = [.. Enumerable.Range(0, lost.Length).Where(contingency => lost[contingency].Length > 1)];
        singles =
        [
            .. from contingency in Enumerable.Range(0, lost.Length)
               where lost[contingency].Length == 1
               let branch = lost[contingency][0]
               select new SingleOutage(contingency, branch, branches[branch].From, branches[branch].To, outages[contingency]!.Factor(0, [1])),
        ];
        losable = [.. lost.SelectMany(each => each).Distinct()];
        foreach (var list in threats)
        {
            CollectionsMarshal.AsSpan(list).Sort();
            list.TrimExcess();
        }
    }

    /// <summary>How many contingencies are left out because they would split an island.</summary>
    public int SplittingCount { get; }

    /// <summary>Whether a branch must withstand a contingency.</summary>
    public bool Applies(int contingency, int branch) => outages.ElementAtOrDefault(contingency)?.Branches.Contains(branch) == false;

    /// <summary>The highest flow over rating among the branches that may be lost.</summary>
    public double HighestLoading(double[] flowMw)
    {
        var loading = 0.0;
        foreach (var branch in losable)
            loading = Math.Max(loading, Math.Abs(flowMw[branch]) / ratingMw[branch]);
        return loading;
    }

    /// <summary>The contingency that puts the most flow on a branch, if that is more than a threshold.</summary>
    public (int Contingency, double FlowMw)? Worst(int branch, double[] flowMw, double highestLoading, double thresholdMw)
    {
        (int, double)? worst = null;
        var beforeMw = Math.Abs(flowMw[branch]);
        foreach (var threat in CollectionsMarshal.AsSpan(threats[branch]))
        {
            if (beforeMw + threat.ReachMw * highestLoading <= thresholdMw)
                break;
            var (afterMw, lost) = (flowMw[branch], outages[threat.Contingency]!.Branches);
            for (var i = 0; i < lost.Length; i++)
                afterMw += keptFactors[threat.FirstFactor + i] * flowMw[lost[i]];
            if (Math.Abs(afterMw) > thresholdMw)
                (worst, thresholdMw) = ((threat.Contingency, afterMw), Math.Abs(afterMw));
        }

        var discardedCouldMatter = losable.Length > 0 && beforeMw + discardedReachMw[branch] * highestLoading > thresholdMw;
        return discardedCouldMatter ? WorstOfAll(branch, flowMw, thresholdMw) ?? worst : worst;
    }

    /// <summary>A branch's flow after a contingency, as weights on the flows before it.</summary>
    public (int Branch, double Weight)[] FlowAfter(int branch, int contingency)
    {
        var (outage, angles) = (outages[contingency]!, topology.TransferAngles(branch));
        var shares = Array.ConvertAll(outage.Branches, lost => topology.Susceptance[branch] * topology.Drop(angles, lost));
        return [(branch, 1), .. outage.Branches.Select((lost, i) => (lost, outage.Factor(i, shares)))];
    }

    // The matrix is symmetric, so a transfer across the watched branch gives its share of a transfer across every other.
    private (int, double)? WorstOfAll(int branch, double[] flowMw, double thresholdMw)
    {
        (int, double)? worst = null;
        var (angles, shares) = (topology.TransferAngles(branch), new double[mostLost]);
        var (beforeMw, susceptance) = (flowMw[branch], topology.Susceptance[branch]);
        foreach (ref readonly var single in singles.AsSpan())
        {
            var afterMw = beforeMw + susceptance * (angles[single.From] - angles[single.To]) * single.TransferPerFlow * flowMw[single.Branch];
            if (Math.Abs(afterMw) > thresholdMw && single.Branch != branch)
                (worst, thresholdMw) = ((single.Contingency, afterMw), Math.Abs(afterMw));
        }

        foreach (var contingency in multiples)
        {
            if (outages[contingency] is not { Branches: var lost } outage || lost.AsSpan().Contains(branch))
                continue;
            for (var i = 0; i < lost.Length; i++)
                shares[i] = topology.Susceptance[branch] * topology.Drop(angles, lost[i]);
            var afterMw = flowMw[branch];
            for (var i = 0; i < lost.Length; i++)
                afterMw += outage.Factor(i, shares) * flowMw[lost[i]];
            if (Math.Abs(afterMw) > thresholdMw)
                (worst, thresholdMw) = ((contingency, afterMw), Math.Abs(afterMw));
        }

        return worst;
    }

    private Part Prepare(int[][] lostBy, int first, int end)
    {
        var part = new Part([], [], new double[branches.Length]);
        var (zeros, reachMw, discardedMw) = (new double[topology.Grid.BusCount], new double[branches.Length], part.DiscardedReachMw);
        var keptAboveMw = Array.ConvertAll(branches, branch => KeptShareOfLimit * branch.EmergencyMw);
        var (transfers, changes) = (AngleArrays(), AngleArrays());
        for (var contingency = first; contingency < end; contingency++)
        {
            var lost = lostBy[contingency];
            if (lost.Length == 0)
                continue;
            for (var i = 0; i < lost.Length; i++)
                topology.TransferAngles(lost[i], zeros, transfers[i]);
            var outage = outages[contingency] = new Outage(topology, topology.Grid.Contingencies[contingency].Name, lost, transfers);
            Array.Clear(reachMw);
            for (var i = 0; i < lost.Length; i++)
            {
                outage.WriteAngles(i, transfers, changes[i]);
                topology.AddFlowSizes(changes[i], ratingMw[lost[i]], reachMw);
            }

            foreach (var branch in lost)
                reachMw[branch] = 0;
            for (var branch = 0; branch < reachMw.Length; branch++)
            {
                if (reachMw[branch] <= discardedMw[branch])
                    continue;
                if (reachMw[branch] <= keptAboveMw[branch])
                {
                    discardedMw[branch] = reachMw[branch];
                    continue;
                }

                part.Threats.Add((branch, new Threat(reachMw[branch], contingency, part.Factors.Count)));
                for (var i = 0; i < lost.Length; i++)
                    part.Factors.Add(topology.Susceptance[branch] * topology.Drop(changes[i], branch));
            }
        }

        return part;
    }

    private double[][] AngleArrays() => [.. Enumerable.Range(0, mostLost).Select(_ => new double[topology.Grid.BusCount])];

    /// <summary>Sorts by reach, largest first.</summary>
    private readonly record struct Threat(double ReachMw, int Contingency, int FirstFactor) : IComparable<Threat>
    {
        public int CompareTo(Threat other) => ReachMw == other.ReachMw ? Contingency - other.Contingency : ReachMw > other.ReachMw ? -1 : 1;
    }

    /// <summary>What one range of the contingencies adds to the screen.</summary>
    private sealed record Part(List<(int Branch, Threat Threat)> Threats, List<double> Factors, double[] DiscardedReachMw);

    /// <summary>The loss of one branch, laid out flat for the scan of all.</summary>
    private readonly record struct SingleOutage(int Contingency, int Branch, int From, int To, double TransferPerFlow);
}
