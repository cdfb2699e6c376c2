using MarketOps.Contracts;
using MarketOps.Engine.Network;
using MarketOps.Shared;

namespace MarketOps.Sandbox.Matpower;

/// <summary>A case's grid as a market's: a zone and a hub for each area, and a contingency for each branch that can be lost without a split.</summary>
internal static class MatpowerNetwork
{
    private const int HubBuses = 30;

    public static NetworkModel Of(MatpowerCase source)
    {
        int[] areas = [.. source.Buses.Where(bus => LoadWeight(bus) > 0).Select(bus => bus.Area).Distinct().Order()];
        if (areas.Length == 0)
            throw new CaseException($"{source.Path}: no bus has a load.");

        // A zone's price is weighted by load, so an area that has none joins the first.
        NetworkBus[] buses =
        [
            .. source.Buses.Select(bus => new NetworkBus
            {
                PnodeId = bus.Number,
                Name = string.IsNullOrWhiteSpace(bus.Name) ? $"Bus {bus.Number}" : bus.Name.Trim(),
                Zone = $"Area {(areas.Contains(bus.Area) ? bus.Area : areas[0])}",
                VoltageKv = (decimal)bus.VoltageKv,
                LoadWeight = LoadWeight(bus),
            }),
        ];
        var firstId = (long)Math.Pow(10, Math.Floor(Math.Log10(buses.Max(bus => bus.PnodeId))) + 1) + 1;
        NetworkZone[] zones = [.. areas.Select((area, index) => new NetworkZone(firstId + index, $"Area {area}"))];
        var network = new NetworkModel
        {
            BaseMva = (decimal)source.BaseMva,
            Buses = buses,
            Branches = [.. source.Branches.Select(branch => BranchOf(branch, buses[branch.From].PnodeId, buses[branch.To].PnodeId))],
            Zones = zones,
            Hubs = [.. zones.Select(zone => new NetworkHub(zone.PnodeId + zones.Length, $"{zone.Name} Hub", Backbone(buses, zone)))],
        };
        var forest = new SpanningForest(NetworkGrid.Of(network), _ => true);
        return network with { Branches = [.. network.Branches.Select((branch, index) => branch with { IsContingency = !forest.Splits([index]) })] };
    }

    private static decimal LoadWeight(MatpowerBus bus) => Math.Round((decimal)Math.Max(bus.LoadMw, 0), 3);

    private static BusWeight[] Backbone(NetworkBus[] buses, NetworkZone zone) =>
        [.. buses.Where(bus => bus.Zone == zone.Name).OrderByDescending(bus => bus.VoltageKv).Take(HubBuses).Select(bus => new BusWeight(bus.PnodeId, 1))];

    private static NetworkBranch BranchOf(MatpowerBranch branch, long from, long to) => new()
    {
        Name = $"{from}-{to} #{branch.Row.Number}",
        FromBus = from,
        ToBus = to,
        Reactance = branch.Reactance,
        Resistance = branch.Resistance,
        TapRatio = branch.TapRatio,
        ShiftDegrees = branch.ShiftDegrees,
        NormalMw = double.IsFinite(branch.NormalMw) ? (decimal)branch.NormalMw : null,
        EmergencyMw = double.IsFinite(branch.EmergencyMw) ? (decimal)branch.EmergencyMw : null,
    };
}
