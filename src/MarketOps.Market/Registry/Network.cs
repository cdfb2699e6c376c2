namespace MarketOps.Market.Registry;

[StoredAs("network_loaded_v1")]
internal sealed record NetworkLoaded(NetworkModel Network);

/// <summary>A place that is priced: its buses, by index, with weights that sum to one.</summary>
internal sealed record PricingNode(PnodeRow Row, int[] Buses, double[] Weights);

/// <summary>The network model that stands, indexed.</summary>
internal sealed class Network : IStreamState<Network>
{
    public static readonly StreamId<Network> Stream = new("network");

    private readonly Lazy<Index> _index;

    private Network(NetworkModel model)
    {
        Model = model;
        _index = new(() => new Index(model));
    }

    public static Network Empty { get; } = new(new NetworkModel { Buses = [], Zones = [] });

    public NetworkModel Model { get; }

    /// <summary>Buses, then zones, then hubs, so a bus's index is its node's index too.</summary>
    public PricingNode[] Nodes => _index.Value.Nodes;

    public int IndexOf(long pnodeId) => _index.Value.ById[pnodeId];

    public PricingNode? Find(long pnodeId) => _index.Value.ById.TryGetValue(pnodeId, out var index) ? Nodes[index] : null;

    public PricingNode? FindZone(string name) => _index.Value.Zones.GetValueOrDefault(name);

    public PricingNode? Require(long pnodeId, string field, Faults faults)
    {
        var node = Find(pnodeId);
        faults.Require(node is not null, FaultCodes.NotFound, field, "There is no such pricing node.", value: pnodeId);
        return node;
    }

    public bool RequireBus(long pnodeId, string field, Faults faults) =>
        faults.Require(Find(pnodeId)?.Row.Type == PnodeType.Bus, FaultCodes.NotFound, field, "There is no such bus.", value: pnodeId);

    public bool RequireZone(string name, string field, Faults faults) =>
        faults.Require(FindZone(name) is not null, FaultCodes.NotFound, field, "There is no such zone.", value: name);

    public Network Evolve(object @event) => @event is NetworkLoaded loaded ? new(loaded.Network) : this;

    private sealed class Index
    {
        public Index(NetworkModel model)
        {
            var busIndex = model.Buses.Index().ToDictionary(bus => bus.Item.PnodeId, bus => bus.Index);
            var loadBuses = model.Buses.Where(bus => bus.LoadWeight > 0).ToLookup(bus => bus.Zone, bus => new BusWeight(bus.PnodeId, bus.LoadWeight));
            Nodes =
            [
                .. model.Buses.Select((bus, index) => new PricingNode(new(bus.PnodeId, bus.Name, PnodeType.Bus, bus.Zone, bus.VoltageKv), [index], [1])),
                .. model.Zones.Select(zone => Aggregate(new(zone.PnodeId, zone.Name, PnodeType.Zone, zone.Name, null), [.. loadBuses[zone.Name]])),
                .. model.Hubs.Select(hub => Aggregate(new(hub.PnodeId, hub.Name, PnodeType.Hub, null, null), hub.Buses)),
            ];
            ById = Nodes.Index().ToDictionary(node => node.Item.Row.PnodeId, node => node.Index);
            Zones = Nodes.Where(node => node.Row.Type == PnodeType.Zone).ToDictionary(node => node.Row.Name);

            PricingNode Aggregate(PnodeRow row, IReadOnlyList<BusWeight> members)
            {
                var total = members.Sum(member => member.Weight);
                return new(row, [.. members.Select(member => busIndex[member.Bus])], [.. members.Select(member => (double)(member.Weight / total))]);
            }
        }

        public PricingNode[] Nodes { get; }

        public Dictionary<long, int> ById { get; }

        public Dictionary<string, PricingNode> Zones { get; }
    }
}
