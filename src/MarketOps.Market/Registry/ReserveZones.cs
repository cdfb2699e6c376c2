using System.Collections.Immutable;

namespace MarketOps.Market.Registry;

[StoredAs("reserve_zone_defined_v1")]
internal sealed record ReserveZoneDefined(DefineReserveZone Zone);

/// <summary>The sub-zones of the market's one reserve zone, each after its parent.</summary>
internal sealed record ReserveZones(ImmutableList<DefineReserveZone> SubZones) : IStreamState<ReserveZones>
{
    public const string Rto = DefineReserveZone.Rto;

    public static readonly StreamId<ReserveZones> Stream = new("reserve-zones");

    public static ReserveZones Empty { get; } = new([]);

    /// <summary>The whole market, then the sub-zones.</summary>
    public IEnumerable<string> Names => SubZones.Select(zone => zone.ReserveZone).Prepend(Rto);

    public DefineReserveZone? Find(string name) => SubZones.Find(zone => zone.ReserveZone == name);

    public bool Require(string? name, string field, Faults faults, string code = FaultCodes.NotFound) =>
        faults.Require(Names.Contains(name), code, field, "It must name a reserve zone.", string.Join(", ", Names), name);

    /// <summary>Whether a zone is another, or lies within it.</summary>
    public bool IsWithin(string inner, string outer) => inner == outer || (Find(inner) is { } zone && IsWithin(zone.Parent, outer));

    /// <summary>
    /// The smallest zone of each bus, by the bus's index. A bus enters a sub-zone only from its parent, so the zones stay nested even if a
    /// later network moves buses between transmission zones.
    /// </summary>
    public string[] ByBus(Network network)
    {
        var smallest = new string[network.Model.Buses.Count];
        Array.Fill(smallest, Rto);
        foreach (var zone in SubZones)
        {
            foreach (var bus in BusesNamedBy(zone, network).Where(bus => smallest[bus] == zone.Parent))
                smallest[bus] = zone.ReserveZone;
        }

        return smallest;
    }

    /// <summary>The indices of the buses in a zone and its sub-zones; null for the whole market.</summary>
    public int[]? BusesOf(string name, string[] byBus)
    {
        var inner = Names.Where(other => IsWithin(other, name)).ToHashSet();
        return name == Rto ? null : [.. Enumerable.Range(0, byBus.Length).Where(bus => inner.Contains(byBus[bus]))];
    }

    public static IEnumerable<int> BusesNamedBy(DefineReserveZone zone, Network network)
    {
        var (zones, buses) = (zone.Zones.ToHashSet(), zone.Buses.ToHashSet());
        return network.Model.Buses.Index().Where(bus => zones.Contains(bus.Item.Zone) || buses.Contains(bus.Item.PnodeId)).Select(bus => bus.Index);
    }

    public ReserveZones Evolve(object @event) => @event is not ReserveZoneDefined { Zone: var zone } ? this
        : Find(zone.ReserveZone) is { } before ? new(SubZones.Replace(before, zone))
        : new(SubZones.Add(zone));
}
