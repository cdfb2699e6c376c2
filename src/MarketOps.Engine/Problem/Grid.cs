namespace MarketOps.Engine;

/// <summary>The DC network. It is immutable, so that its factorisation can be kept for as long as the instance lives.</summary>
internal sealed class Grid
{
    public required int BusCount { get; init; }

    public double BaseMva { get; init; } = 100;

    public Branch[] Branches { get; init; } = [];

    public DcLine[] DcLines { get; init; } = [];

    public Contingency[] Contingencies { get; init; } = [];

    /// <summary>Where a limit refers to a branch by index, these follow the last branch.</summary>
    public TransferInterface[] Interfaces { get; init; } = [];

    /// <summary>The name of a branch or, past the last branch, of an interface.</summary>
    public string NameOf(int monitored) => monitored < Branches.Length ? Branches[monitored].Name : Interfaces[monitored - Branches.Length].Name;

    /// <summary>The same with its kind, for a message.</summary>
    public string Describe(int monitored) => $"{(monitored < Branches.Length ? "branch" : "interface")} {NameOf(monitored)}";
}

/// <summary>A line or transformer. An infinite limit is none.</summary>
/// <param name="Reactance">Per unit, already multiplied by the tap ratio.</param>
/// <param name="Resistance">Per unit; used for losses only.</param>
internal readonly record struct Branch(
    string Name, int From, int To, double Reactance, double Resistance, double NormalMw, double EmergencyMw, double ShiftRadians = 0);

/// <summary>A signed, weighted sum of branch flows, limited before any contingency. An infinite limit is none.</summary>
/// <param name="ForwardMw">The most that the sum may be.</param>
/// <param name="BackwardMw">The most that it may be below zero.</param>
internal sealed record TransferInterface(string Name, int[] Branches, double[] Weights, double ForwardMw, double BackwardMw);

/// <summary>A lossless link whose flow from <paramref name="From"/> to <paramref name="To"/> the run chooses.</summary>
internal readonly record struct DcLine(string Name, int From, int To, double MinMw, double MaxMw);

/// <summary>Branches that may be lost together. Emergency ratings must hold afterwards, with no redispatch.</summary>
internal sealed record Contingency(string Name, int[] Branches);
