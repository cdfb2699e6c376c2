using System.Runtime.CompilerServices;
using MarketOps.Engine;

namespace MarketOps.Market.Registry;

/// <summary>The network as the engine takes it. A model keeps one grid, and with it the engine's factorisation.</summary>
internal static class Grids
{
    private static readonly ConditionalWeakTable<NetworkModel, Grid> Built = [];

    public static Grid Of(Network network) => Built.GetValue(network.Model, _ => Build(network));

    private static Grid Build(Network network)
    {
        var model = network.Model;
        return new()
        {
            BusCount = model.Buses.Count,
            BaseMva = (double)model.BaseMva,
            Branches =
            [
                .. model.Branches.Select(branch => new Branch(
                    branch.Name,
                    network.IndexOf(branch.FromBus),
                    network.IndexOf(branch.ToBus),
                    branch.Reactance * branch.TapRatio,
                    branch.Resistance,
                    (double?)branch.NormalMw ?? double.PositiveInfinity,
                    (double?)(branch.EmergencyMw ?? branch.NormalMw) ?? double.PositiveInfinity,
                    double.DegreesToRadians(branch.ShiftDegrees))),
            ],
            DcLines = [.. model.DcLines.Select(line => new DcLine(line.Name, network.IndexOf(line.FromBus), network.IndexOf(line.ToBus), -(double)line.LimitMw, (double)line.LimitMw))],
            Contingencies = [.. model.Branches.Index().Where(branch => branch.Item.IsContingency).Select(branch => new Contingency(branch.Item.Name, [branch.Index]))],
        };
    }
}
