using MarketOps.Engine;
using MarketOps.Engine.Network;

namespace MarketOps.Market.Registry;

/// <summary>What a later feature requires of a new model. It is called under the network's lock.</summary>
internal delegate Task NetworkCheck(NetworkModel model, CommandScope scope, Faults faults);

internal static class LoadNetworkRule
{
    // What is accepted here goes into every run, so these are within what the engine takes.
    public const decimal LowestRatingMw = 0.1m;
    private const double LeastReactance = 1e-8, MostReactance = 1e6;

    public static async Task<Decision> HandleAsync(LoadNetwork command, CommandScope scope, IEnumerable<NetworkCheck> checks)
    {
        var decision = Decide(command.Network, await scope.Transaction.ReadLockedAsync(Network.Stream));
        var faults = new Faults();
        foreach (var check in checks)
            await check(command.Network, scope, faults);
        return faults.Any ? Decision.Refuse([.. decision.Faults, .. faults.All]) : decision;
    }

    public static Decision Decide(NetworkModel model, Network standing)
    {
        var faults = new Faults();
        faults.Between("network.baseMva", model.BaseMva, 0.001m, Faults.MostMw);
        faults.Require(model.Buses.Count > 0, FaultCodes.MissingField, "network.buses", "A network needs a bus.");
        var buses = model.Buses.Select(bus => bus.PnodeId).ToHashSet();
        CheckNodes(model, standing, faults);
        CheckZones(model, faults);
        CheckWeightedNodes(model, buses, faults);
        CheckLinks(model, buses, faults);
        if (!faults.Any && model.Branches.Any(branch => branch.Reactance < 0))
            CheckPowerFlow(model, faults);
        return faults.OrElse(Network.Stream, new NetworkLoaded(model));
    }

    /// <summary>A negative reactance can cancel others, before or after a contingency, and leave the flows undefined.</summary>
    private static void CheckPowerFlow(NetworkModel model, Faults faults)
    {
        try
        {
            _ = Topology.Of(Grids.Of(Network.Empty.Evolve(new NetworkLoaded(model))), []).Screen;
        }
        catch (InvalidProblemException refusal)
        {
            faults.Add(FaultCodes.OutOfRange, "network.branches", refusal.Message);
        }
    }

    private static void CheckNodes(NetworkModel model, Network standing, Faults faults)
    {
        (string Field, long Id, string Name, PnodeType Type)[] nodes =
        [
            .. model.Buses.Select((bus, i) => ($"network.buses[{i}]", bus.PnodeId, bus.Name, PnodeType.Bus)),
            .. model.Zones.Select((zone, i) => ($"network.zones[{i}]", zone.PnodeId, zone.Name, PnodeType.Zone)),
            .. model.Hubs.Select((hub, i) => ($"network.hubs[{i}]", hub.PnodeId, hub.Name, PnodeType.Hub)),
            .. model.Aggregates.Select((load, i) => ($"network.aggregates[{i}]", load.PnodeId, load.Name, PnodeType.Aggregate)),
            .. model.Interfaces.Select((tie, i) => ($"network.interfaces[{i}]", tie.PnodeId, tie.Name, PnodeType.Interface)),
        ];
        faults.Distinct(nodes.Select(node => node.Id), i => $"{nodes[i].Field}.pnodeId");
        foreach (var node in nodes)
            faults.Name($"{node.Field}.name", node.Name);

        // Resources, bids and awards refer to nodes by id, and forecasts and participants to zones by name.
        var kept = nodes.Select(node => (node.Id, node.Type, node.Type == PnodeType.Zone ? node.Name : null)).ToHashSet();
        foreach (var row in standing.Nodes.Select(node => node.Row))
        {
            if (!kept.Contains((row.PnodeId, row.Type, row.Type == PnodeType.Zone ? row.Name : null)))
                faults.Add(FaultCodes.WrongState, "network", $"The {Text.Of(row.Type)} {row.Name} is in use, and must stay in the model.", value: row.PnodeId);
        }
    }

    private static void CheckZones(NetworkModel model, Faults faults)
    {
        faults.Distinct(model.Zones.Select(zone => zone.Name), i => $"network.zones[{i}].name");
        var zones = model.Zones.Select(zone => zone.Name).ToHashSet();
        foreach (var (i, bus) in model.Buses.Index())
        {
            faults.Require(zones.Contains(bus.Zone), FaultCodes.NotFound, $"network.buses[{i}].zone", "There is no such zone.", value: bus.Zone);
            faults.Mw($"network.buses[{i}].loadWeight", bus.LoadWeight);
        }

        var loaded = model.Buses.Where(bus => bus.LoadWeight > 0).Select(bus => bus.Zone).ToHashSet();
        foreach (var (i, zone) in model.Zones.Index())
            faults.Require(loaded.Contains(zone.Name), FaultCodes.OutOfRange, $"network.zones[{i}]", "A zone needs a bus with a load weight.", value: zone.Name);
    }

    private static void CheckWeightedNodes(NetworkModel model, HashSet<long> buses, Faults faults)
    {
        foreach (var (i, hub) in model.Hubs.Index())
            BusWeights.Check(hub.Buses, $"network.hubs[{i}].buses", buses.Contains, "There is no such bus.", faults);
        foreach (var (i, tie) in model.Interfaces.Index())
            BusWeights.Check(tie.Buses, $"network.interfaces[{i}].buses", buses.Contains, "There is no such bus.", faults);
        var zoned = model.Buses.Select(bus => (bus.PnodeId, bus.Zone)).ToHashSet();
        foreach (var (i, load) in model.Aggregates.Index())
            BusWeights.Check(load.Buses, $"network.aggregates[{i}].buses", bus => zoned.Contains((bus, load.Zone)), "The aggregate's zone has no such bus.", faults);
    }

    private static void CheckLinks(NetworkModel model, HashSet<long> buses, Faults faults)
    {
        faults.Distinct(model.Branches.Select(branch => branch.Name), i => $"network.branches[{i}].name");
        foreach (var (i, branch) in model.Branches.Index())
        {
            var field = $"network.branches[{i}]";
            CheckEnds(field, branch.Name, branch.FromBus, branch.ToBus);
            faults.Require(
                Math.Abs(branch.Reactance * branch.TapRatio) is >= LeastReactance and <= MostReactance,
                FaultCodes.OutOfRange, $"{field}.reactance", "Times the tap ratio, its size must be from 1e-8 to 1e6. Where it is zero, make the two buses one.", value: branch.Reactance);
            faults.Between($"{field}.resistance", (decimal)branch.Resistance, -100, 100);
            faults.Between($"{field}.tapRatio", (decimal)branch.TapRatio, 0.01m, 100);
            faults.Between($"{field}.shiftDegrees", (decimal)branch.ShiftDegrees, -180, 180);
            faults.Between($"{field}.normalMw", branch.NormalMw ?? 1, LowestRatingMw, Faults.MostMw);
            faults.Between($"{field}.emergencyMw", branch.EmergencyMw ?? 1, LowestRatingMw, Faults.MostMw);
        }

        faults.Distinct(model.DcLines.Select(line => line.Name), i => $"network.dcLines[{i}].name");
        foreach (var (i, line) in model.DcLines.Index())
        {
            CheckEnds($"network.dcLines[{i}]", line.Name, line.FromBus, line.ToBus);
            faults.Mw($"network.dcLines[{i}].limitMw", line.LimitMw);
        }

        void CheckEnds(string field, string name, long from, long to)
        {
            faults.Name($"{field}.name", name);
            CheckBus(from, $"{field}.fromBus", buses, faults);
            CheckBus(to, $"{field}.toBus", buses, faults);
            faults.Require(from != to, FaultCodes.Duplicate, $"{field}.toBus", "Its two ends are the same bus.", value: to);
        }
    }

    private static void CheckBus(long bus, string field, HashSet<long> buses, Faults faults) =>
        faults.Require(buses.Contains(bus), FaultCodes.NotFound, field, "There is no such bus.", value: bus);
}
