namespace MarketOps.Engine.Checking;

/// <summary>
/// The checker's own flows after contingencies. Losing branches acts like the transfers across them that they would carry in full.
/// Each contingency keeps the branches near it, and each branch a bound on what all the others can add. Only a branch that this bound
/// leaves in doubt is tested against every contingency, so the answer is exact. Safe to share between threads.
/// </summary>
internal sealed class ContingencyFlows
{
    private const double NoOtherPath = 1e-8, NearShareOfRating = 0.03;

    private readonly Grid grid;
    private readonly Circuit circuit;
    private readonly Loss[] losses;
    private readonly BranchCache shares;
    private readonly double[] emergencyMw, typicalFlowMw, farMw;

    // By transfer: one for each branch of each contingency, in order.
    private readonly int[] lostBranch;
    private readonly double[] typicalTransferMw;

    public ContingencyFlows(Grid grid, Circuit circuit)
    {
        (this.grid, this.circuit) = (grid, circuit);
        emergencyMw = Array.ConvertAll(grid.Branches, branch => branch.EmergencyMw);
        var largestMw = emergencyMw.Where(double.IsFinite).Append(1).Max();
        typicalFlowMw = Array.ConvertAll(emergencyMw, mw => Math.Min(mw, largestMw));
        var lost = new List<int>();
        losses = Array.ConvertAll(grid.Contingencies, contingency =>
        {
            var loss = new Loss(lost.Count, [.. contingency.Branches.Distinct().Where(branch => circuit.Susceptance(branch) != 0)]);
            lost.AddRange(loss.Branches);
            return loss;
        });
        (lostBranch, typicalTransferMw) = ([.. lost], new double[lost.Count]);
        shares = new BranchCache(SharesOfTransfers);
        farMw = Stripes.Run(losses.Length, emergencyMw.Length, Prepare).Aggregate((a, b) => [.. a.Zip(b, Math.Max)]);
        SplittingCount = losses.Count(loss => loss.TransferPerFlow is null);
    }

    public int SplittingCount { get; }

    /// <summary>Raises each branch's excess over its rating to its worst after a contingency, wherever that is above zero.</summary>
    /// <param name="worstAfter">Gains the contingency behind each excess that was raised.</param>
    public void RaiseExcess(double[] flowMw, double[] excessMw, int?[] worstAfter)
    {
        var (transferMw, loading) = Transfers(flowMw);
        for (var contingency = 0; contingency < losses.Length; contingency++)
        {
            var (loss, nearShares, next) = (losses[contingency], losses[contingency].NearShares, 0);
            var moved = transferMw.AsSpan(loss.First, loss.Branches.Length);
            foreach (var branch in loss.Near)
            {
                var afterMw = flowMw[branch];
                foreach (var mw in moved)
                    afterMw += nearShares[next++] * mw;
                if (Math.Abs(afterMw) > emergencyMw[branch])
                    Note(branch, contingency, afterMw);
            }
        }

        for (var branch = 0; branch < flowMw.Length; branch++)
        {
            if (farMw[branch] == 0 || Math.Abs(flowMw[branch]) + loading * farMw[branch] - emergencyMw[branch] <= Math.Max(excessMw[branch], 0))
                continue;
            var share = shares.Get(branch);
            for (var contingency = 0; contingency < losses.Length; contingency++)
            {
                var (loss, afterMw) = (losses[contingency], flowMw[branch]);
                for (var i = loss.First; i < loss.First + loss.Branches.Length; i++)
                    afterMw += share[i] * transferMw[i];
                if (Math.Abs(afterMw) > emergencyMw[branch] && loss.TransferPerFlow is { Length: > 0 } && !loss.Branches.Contains(branch))
                    Note(branch, contingency, afterMw);
            }
        }

        void Note(int branch, int contingency, double afterMw)
        {
            if (Math.Abs(afterMw) - emergencyMw[branch] is var overMw && overMw > excessMw[branch])
                (excessMw[branch], worstAfter[branch]) = (overMw, contingency);
        }
    }

    /// <summary>A branch's flow after a contingency, as weights on the flows before it; null when the contingency splits an island.</summary>
    public (int Branch, double Weight)[]? After(int branch, int contingency)
    {
        if (losses[contingency] is not { TransferPerFlow: { } transferPerFlow } loss)
            return null;
        if (loss.Branches.Contains(branch))
            return [];
        var share = shares.Get(branch);
        return [(branch, 1), .. loss.Branches.Select((lost, j) => (lost, transferPerFlow.Select((row, i) => share[loss.First + i] * row[j]).Sum()))];
    }

    /// <summary>Each transfer at these flows, and the highest ratio of one to its typical size.</summary>
    private (double[] Mw, double Loading) Transfers(double[] flowMw)
    {
        var (transferMw, loading) = (new double[lostBranch.Length], 0.0);
        foreach (var loss in losses)
        {
            for (var i = 0; i < loss.TransferPerFlow?.Length; i++)
            {
                for (var j = 0; j < loss.Branches.Length; j++)
                    transferMw[loss.First + i] += loss.TransferPerFlow[i][j] * flowMw[loss.Branches[j]];
                loading = Math.Max(loading, Math.Abs(transferMw[loss.First + i]) / typicalTransferMw[loss.First + i]);
            }
        }

        return (transferMw, loading);
    }

    // By reciprocity, one transfer across the watched branch gives its share of a transfer across every other.
    private double[] SharesOfTransfers(int branch)
    {
        var angles = new double[grid.BusCount];
        circuit.TransferAngles(branch, new double[grid.BusCount], angles);
        return Array.ConvertAll(lostBranch, lost => circuit.Susceptance(branch) * circuit.Drop(angles, lost));
    }

    /// <returns>By branch, the most that one of these contingencies adds from afar, with transfers of typical size.</returns>
    private double[] Prepare(int first, int end)
    {
        var (zeros, addedMw, mostMw) = (new double[grid.BusCount], new double[emergencyMw.Length], new double[emergencyMw.Length]);
        var (angles, near, nearShares) = (new List<double[]>(), new List<int>(), new List<double>());
        foreach (var loss in losses.AsSpan(first..end))
        {
            var lost = loss.Branches;
            while (angles.Count < lost.Length)
                angles.Add(new double[grid.BusCount]);
            for (var i = 0; i < lost.Length; i++)
                circuit.TransferAngles(lost[i], zeros, angles[i]);
            loss.TransferPerFlow = TransferPerFlow(lost, angles);
            if (loss.TransferPerFlow is null)
                continue;
            Array.Clear(addedMw);
            for (var i = 0; i < lost.Length; i++)
            {
                typicalTransferMw[loss.First + i] = loss.TransferPerFlow[i].Zip(lost, (perFlow, branch) => Math.Abs(perFlow) * typicalFlowMw[branch]).Sum();
                circuit.AddFlowSizes(angles[i], typicalTransferMw[loss.First + i], addedMw);
            }

            foreach (var branch in lost)
                addedMw[branch] = 0;
            for (var branch = 0; branch < addedMw.Length; branch++)
            {
                if (addedMw[branch] <= mostMw[branch])
                    continue;
                if (addedMw[branch] <= NearShareOfRating * emergencyMw[branch])
                {
                    mostMw[branch] = addedMw[branch];
                    continue;
                }

                near.Add(branch);
                for (var i = 0; i < lost.Length; i++)
                    nearShares.Add(circuit.Susceptance(branch) * circuit.Drop(angles[i], branch));
            }

            (loss.Near, loss.NearShares) = ([.. near], [.. nearShares]);
            near.Clear();
            nearShares.Clear();
        }

        return mostMw;
    }

    // Gauss-Jordan inversion. Each pivot is the share of a transfer that bypasses its branch, with those before it already lost.
    private double[][]? TransferPerFlow(int[] lost, List<double[]> angles)
    {
        double[][] rows = [.. lost.Select((branch, i) => lost.Select((_, j) => (i == j ? 1 : 0) - circuit.Susceptance(branch) * circuit.Drop(angles[j], branch)).ToArray())];
        foreach (var (k, pivotRow) in rows.Index())
        {
            var pivot = pivotRow[k];
            if (Math.Abs(pivot) < NoOtherPath)
                return null;
            for (var j = 0; j < lost.Length; j++)
                pivotRow[j] = (j == k ? 1 : pivotRow[j]) / pivot;
            foreach (var row in rows.Where(row => row != pivotRow))
            {
                var multiple = row[k];
                for (var j = 0; j < lost.Length; j++)
                    row[j] = (j == k ? 0 : row[j]) - multiple * pivotRow[j];
            }
        }

        return rows;
    }

    /// <summary>A contingency's branches that are in service.</summary>
    /// <param name="First">The index of its first transfer.</param>
    private sealed record Loss(int First, int[] Branches)
    {
        /// <summary>[i][j]: the transfer across branch i per MW that branch j carried. Null when the loss splits an island.</summary>
        public double[][]? TransferPerFlow { get; set; }

        public int[] Near { get; set; } = [];

        /// <summary>Each near branch's share of each transfer.</summary>
        public double[] NearShares { get; set; } = [];
    }
}
