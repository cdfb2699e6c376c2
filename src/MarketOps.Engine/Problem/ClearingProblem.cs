namespace MarketOps.Engine;

/// <summary>
/// The one description of a market run. Day-ahead, RAC, ASO and SCED differ only in what they put here.
/// Buses, branches, locations, products and periods are referred to by their index, from zero.
/// </summary>
internal sealed record ClearingProblem
{
    /// <summary>The length of each period. Prices are per MWh whatever the length.</summary>
    public required double[] PeriodHours { get; init; }

    public required Grid Grid { get; init; }

    /// <summary>Load that must be served, by period and then bus.</summary>
    public required double[][] LoadMw { get; init; }

    public required Unit[] Units { get; init; }

    public Reservoir[] Reservoirs { get; init; } = [];

    public Location[] Locations { get; init; } = [];

    public Bid[] Bids { get; init; } = [];

    public ReserveProduct[] ReserveProducts { get; init; } = [];

    public ReserveRequirement[] ReserveRequirements { get; init; } = [];

    /// <summary>Branches that are out of service, by period; null when all are in.</summary>
    public int[][]? BranchesOut { get; init; }

    /// <summary>Interfaces whose limits do not hold, by period; null when all hold throughout.</summary>
    public int[][]? InterfacesLifted { get; init; }

    /// <summary>By unit and period: who is on, where that is decided already, as in a pricing run. A relaxed unit ignores it.</summary>
    public bool[][]? Commitment { get; init; }

    /// <summary>Whether losses are generated for, and priced at the margin.</summary>
    public bool MarginalLosses { get; init; }

    /// <summary>$/MWh on each branch's worst overload in a period; infinity makes the limits hard.</summary>
    public double OverloadPenalty { get; init; } = double.PositiveInfinity;

    /// <summary>$/MWh on load left unserved and on output that cannot be backed down; infinity makes the balance hard.</summary>
    public double ImbalancePenalty { get; init; } = double.PositiveInfinity;

    public int PeriodCount => PeriodHours.Length;
}

/// <summary>
/// Stored energy, as in a battery or pumped storage: one unit draws on it, and another, whose output is negative, fills it.
/// The two are never on together.
/// </summary>
/// <param name="Efficiency">The MWh stored for each MWh that the pump takes.</param>
/// <param name="MinMwh">The least that it holds at the end of each period.</param>
internal sealed record Reservoir(string Name, int Generator, int Pump, double Efficiency, double InitialMwh, double[] MinMwh, double[] MaxMwh);

/// <summary>A bus, zone or hub: buses with weights that sum to one.</summary>
internal sealed record Location(int[] Buses, double[] Weights);

/// <summary>
/// A divisible block in one period that injects at its source and withdraws at its sink: demand has only a sink,
/// an increment only a source, a point-to-point bid both.
/// </summary>
/// <param name="Cost">$/MWh cleared. A bid to buy at $40 costs -40.</param>
internal readonly record struct Bid(int Period, int? Source, int? Sink, double MaxMw, double Cost);
