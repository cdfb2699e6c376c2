namespace MarketOps.Engine.Network;

/// <summary>The islands of a network, and which sets of branches would split one.</summary>
internal sealed class SpanningForest
{
    private readonly Grid grid;
    private readonly List<int>[] branchesAt;
    private readonly UInt128[] cycleLabels;

    public SpanningForest(Grid grid, Func<int, bool> inService)
    {
        this.grid = grid;
        branchesAt = [.. Enumerable.Range(0, grid.BusCount).Select(_ => new List<int>())];
        for (var branch = 0; branch < grid.Branches.Length; branch++)
        {
            branchesAt[grid.Branches[branch].From].Add(branch);
            branchesAt[grid.Branches[branch].To].Add(branch);
        }

        IslandOf = [.. Enumerable.Repeat(-1, grid.BusCount)];
        var tree = new List<(int Bus, int Branch)>();
        for (var bus = 0; bus < grid.BusCount; bus++)
        {
            if (IslandOf[bus] >= 0)
                continue;
            IslandOf[bus] = Roots.Count;
            Roots.Add(bus);
            tree.AddRange(Spread([bus], IslandOf, inService));
        }

        cycleLabels = LabelCycles(tree, inService);
    }

    public int[] IslandOf { get; }

    /// <summary>The first bus of each island.</summary>
    public List<int> Roots { get; } = [];

    public bool IsRoot(int bus) => Roots[IslandOf[bus]] == bus;

    /// <summary>Whether losing these branches, which are in service, splits an island.</summary>
    public bool Splits(int[] branches)
    {
        // Some of the branches form a cut exactly when their labels cancel, which elimination over GF(2) finds.
        var independent = new List<UInt128>();
        foreach (var branch in branches)
        {
            var label = independent.Aggregate(cycleLabels[branch], (rest, other) => UInt128.Min(rest, rest ^ other));
            if (label == 0)
                return true;
            independent.Add(label);
        }

        return false;
    }

    /// <summary>By bus: the live bus fewest branches away, counting those that are out; failing that, the first live bus.</summary>
    public int[] NearestLive(bool[] islandIsLive)
    {
        var nearest = new int[IslandOf.Length];
        for (var bus = 0; bus < nearest.Length; bus++)
            nearest[bus] = islandIsLive[IslandOf[bus]] ? bus : -1;
        if (Array.IndexOf(islandIsLive, false) < 0)
            return nearest;
        int[] live = [.. nearest.Where(bus => bus >= 0)];
        Spread(live, nearest, _ => true);
        return Array.ConvertAll(nearest, bus => bus >= 0 ? bus : live[0]);
    }

    /// <summary>Copies marks outward, breadth first, to buses marked -1. Returns each bus reached with the branch that led to it.</summary>
    private List<(int Bus, int Branch)> Spread(int[] sources, int[] marks, Func<int, bool> passable)
    {
        var reached = new List<(int, int)>();
        var queue = new Queue<int>(sources);
        while (queue.TryDequeue(out var bus))
        {
            foreach (var branch in branchesAt[bus])
            {
                var other = OtherEnd(branch, bus);
                if (marks[other] >= 0 || !passable(branch))
                    continue;
                marks[other] = marks[bus];
                reached.Add((other, branch));
                queue.Enqueue(other);
            }
        }

        return reached;
    }

    // Cycle space sampling (Pritchard and Thurimella, 2011): each branch outside the tree gets a random label, and each tree
    // branch the XOR of the cycles through it. The chance of a false cut is about 2^-126.
    private UInt128[] LabelCycles(List<(int Bus, int Branch)> tree, Func<int, bool> inService)
    {
        var (labels, atBus, random) = (new UInt128[grid.Branches.Length], new UInt128[grid.BusCount], new Random(1));
        foreach (var branch in Enumerable.Range(0, labels.Length).Where(inService).Except(tree.Select(step => step.Branch)))
        {
            labels[branch] = new UInt128((ulong)random.NextInt64(), (ulong)random.NextInt64());
            atBus[grid.Branches[branch].From] ^= labels[branch];
            atBus[grid.Branches[branch].To] ^= labels[branch];
        }

        foreach (var (bus, branch) in Enumerable.Reverse(tree))
        {
            labels[branch] = atBus[bus];
            atBus[OtherEnd(branch, bus)] ^= atBus[bus];
        }

        return labels;
    }

    private int OtherEnd(int branch, int bus) => grid.Branches[branch].From + grid.Branches[branch].To - bus;
}
