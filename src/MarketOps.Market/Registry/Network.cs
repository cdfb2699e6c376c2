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
    private readonly PricingNode[]? _reweighted;

    private Network(NetworkModel model)
    {
        Model = model;
        _index = new(() => new Index(model));
    }

    private Network(Network modelled, PricingNode[] nodes) => (Model, _index, _reweighted) = (modelled.Model, modelled._index, nodes);

    public static Network Empty { get; } = new(new NetworkModel { Buses = [], Zones = [] });

    public NetworkModel Model { get; }

    /// <summary>Buses come first, so a bus's index is its node's index too.</summary>
    public PricingNode[] Nodes => _reweighted ?? _index.Value.Nodes;

    public int IndexOf(long pnodeId) => _index.Value.ById[pnodeId];

    public PricingNode? Find(long pnodeId) => _index.Value.ById.TryGetValue(pnodeId, out var index) ? Nodes[index] : null;

    public PricingNode? FindZone(string name) => _index.Value.Zones.TryGetValue(name, out var id) ? Find(id) : null;

    /// <summary>Whether a bus lies in a zone, or is one of another node's buses.</summary>
    public bool Holds(PricingNode node, long bus) =>
        Find(bus) is { Row.Type: PnodeType.Bus } member && (node.Row.Type == PnodeType.Zone ? member.Row.Zone == node.Row.Zone : node.Buses.Contains(member.Buses[0]));

    /// <summary>The same model, with other weights for some of its nodes.</summary>
    public Network Reweighted(IEnumerable<(long PnodeId, IReadOnlyList<BusWeight> Buses)> weights)
    {
        PricingNode[]? nodes = null;
        foreach (var (id, members) in weights)
            (nodes ??= [.. Nodes])[IndexOf(id)] = Weighted(Find(id)!.Row, members, IndexOf);
        return nodes is null ? this : new(this, nodes);
    }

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

    private static PricingNode Weighted(PnodeRow row, IReadOnlyList<BusWeight> members, Func<long, int> indexOf)
    {
        var total = members.Sum(member => member.Weight);
        return new(row, [.. members.Select(member => indexOf(member.Bus))], [.. members.Select(member => (double)(member.Weight / total))]);
    }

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
                .. model.Aggregates.Select(load => Aggregate(new(load.PnodeId, load.Name, PnodeType.Aggregate, load.Zone, null), load.Buses)),
                .. model.Interfaces.Select(tie => Aggregate(new(tie.PnodeId, tie.Name, PnodeType.Interface, null, null), tie.Buses)),
            ];
            ById = Nodes.Index().ToDictionary(node => node.Item.Row.PnodeId, node => node.Index);
            Zones = model.Zones.ToDictionary(zone => zone.Name, zone => zone.PnodeId);

            PricingNode Aggregate(PnodeRow row, IReadOnlyList<BusWeight> members) => Weighted(row, members, bus => busIndex[bus]);
        }

        public PricingNode[] Nodes { get; }

        public Dictionary<long, int> ById { get; }

        public Dictionary<string, long> Zones { get; }
    }
}
