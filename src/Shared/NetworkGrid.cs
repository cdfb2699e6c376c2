using MarketOps.Engine;

namespace MarketOps.Shared;

/// <summary>Compiled into both the market and the sandbox: neither may reference the other, and the engine knows no contract.</summary>
internal static class NetworkGrid
{
    /// <summary>A network as the engine takes it, with its buses and branches in the same order.</summary>
    public static Grid Of(Contracts.NetworkModel network)
    {
        var indexOf = BusIndices(network);
        return new()
        {
            BusCount = network.Buses.Count,
            BaseMva = (double)network.BaseMva,
            Branches =
            [
                .. network.Branches.Select(branch => new Branch(
                    branch.Name,
                    indexOf[branch.FromBus],
                    indexOf[branch.ToBus],
                    branch.Reactance * branch.TapRatio,
                    branch.Resistance,
                    (double?)branch.NormalMw ?? double.PositiveInfinity,
                    (double?)(branch.EmergencyMw ?? branch.NormalMw) ?? double.PositiveInfinity,
                    double.DegreesToRadians(branch.ShiftDegrees))),
            ],
            DcLines = [.. network.DcLines.Select(line => new DcLine(line.Name, indexOf[line.FromBus], indexOf[line.ToBus], -(double)line.LimitMw, (double)line.LimitMw))],
            Contingencies = [.. network.Branches.Index().Where(branch => branch.Item.IsContingency).Select(branch => new Contingency(branch.Item.Name, [branch.Index]))],
        };
    }

    public static Dictionary<long, int> BusIndices(Contracts.NetworkModel network) => network.Buses.Index().ToDictionary(bus => bus.Item.PnodeId, bus => bus.Index);
}
