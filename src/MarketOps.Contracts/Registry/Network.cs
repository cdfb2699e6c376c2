namespace MarketOps.Contracts;

/// <summary>Operator: sets the network model for the runs that follow. A later model must keep every pricing node and zone.</summary>
public sealed record LoadNetwork : ICommand
{
    public required NetworkModel Network { get; init; }
}

/// <summary>The DC network and its pricing nodes. Every bus, zone, hub, aggregate and interface is a pricing node, with an id of its own.</summary>
public sealed record NetworkModel
{
    /// <summary>The base of the per-unit impedances.</summary>
    public decimal BaseMva { get; init; } = 100;

    public required IReadOnlyList<NetworkBus> Buses { get; init; }

    public IReadOnlyList<NetworkBranch> Branches { get; init; } = [];

    public IReadOnlyList<NetworkDcLine> DcLines { get; init; } = [];

    public required IReadOnlyList<NetworkZone> Zones { get; init; }

    public IReadOnlyList<NetworkHub> Hubs { get; init; } = [];

    public IReadOnlyList<NetworkAggregate> Aggregates { get; init; } = [];

    public IReadOnlyList<NetworkInterface> Interfaces { get; init; } = [];
}

public sealed record NetworkBus
{
    public required long PnodeId { get; init; }

    public required string Name { get; init; }

    /// <summary>The name of its zone.</summary>
    public required string Zone { get; init; }

    public decimal VoltageKv { get; init; }

    /// <summary>Its share of its zone's load, on any scale. Every zone needs a bus with a share.</summary>
    public decimal LoadWeight { get; init; }
}

/// <summary>A line or a transformer.</summary>
public sealed record NetworkBranch
{
    public required string Name { get; init; }

    public required long FromBus { get; init; }

    public required long ToBus { get; init; }

    /// <summary>Per unit; not zero.</summary>
    public required double Reactance { get; init; }

    /// <summary>Per unit.</summary>
    public double Resistance { get; init; }

    public double TapRatio { get; init; } = 1;

    public double ShiftDegrees { get; init; }

    /// <summary>The limit before a contingency; none when absent.</summary>
    public decimal? NormalMw { get; init; }

    /// <summary>The limit after a contingency; the normal one when absent.</summary>
    public decimal? EmergencyMw { get; init; }

    /// <summary>Whether every run must withstand the loss of this branch.</summary>
    public bool IsContingency { get; init; }

    /// <summary>The participant that may ticket its outages, as the operator may.</summary>
    public string? Owner { get; init; }
}

/// <summary>A lossless link whose flow, in either direction, the market chooses.</summary>
public sealed record NetworkDcLine(string Name, long FromBus, long ToBus, decimal LimitMw);

/// <summary>A transmission zone, priced as the load-weighted mean of its buses.</summary>
public sealed record NetworkZone(long PnodeId, string Name);

/// <summary>A trading hub, priced as the weighted mean of its buses.</summary>
public sealed record NetworkHub(long PnodeId, string Name, IReadOnlyList<BusWeight> Buses);

/// <summary>Some of one zone's buses, at which load is bid and metered as one, priced as their weighted mean.</summary>
public sealed record NetworkAggregate(long PnodeId, string Name, string Zone, IReadOnlyList<BusWeight> Buses);

/// <summary>Where trade with a neighbouring market is priced: the weighted mean of the buses at which its ties end.</summary>
public sealed record NetworkInterface(long PnodeId, string Name, IReadOnlyList<BusWeight> Buses);

/// <summary>A bus's share of an aggregate, on any scale.</summary>
public sealed record BusWeight(long Bus, decimal Weight);

public enum PnodeType
{
    Bus,
    Zone,
    Hub,
    Aggregate,
    Interface,
}

/// <summary>Public: the pricing nodes.</summary>
public sealed record PnodesQuery : Query<PnodeRow>;

public sealed record PnodeRow(long PnodeId, string Name, PnodeType Type, string? Zone, decimal? VoltageKv);
