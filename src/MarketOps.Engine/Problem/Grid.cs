namespace MarketOps.Engine;

/// <summary>The DC network. It is immutable, so that its factorisation can be kept for as long as the instance lives.</summary>
internal sealed class Grid
{
    public required int BusCount { get; init; }

    public double BaseMva { get; init; } = 100;

    public Branch[] Branches { get; init; } = [];

    public DcLine[] DcLines { get; init; } = [];

    public Contingency[] Contingencies { get; init; } = [];
}

/// <summary>A line or transformer. An infinite limit is none.</summary>
/// <param name="Reactance">Per unit, already multiplied by the tap ratio.</param>
/// <param name="Resistance">Per unit; used for losses only.</param>
internal readonly record struct Branch(
    string Name, int From, int To, double Reactance, double Resistance, double NormalMw, double EmergencyMw, double ShiftRadians = 0);

/// <summary>A lossless link whose flow from <paramref name="From"/> to <paramref name="To"/> the run chooses.</summary>
internal readonly record struct DcLine(string Name, int From, int To, double MinMw, double MaxMw);

/// <summary>Branches that may be lost together. Emergency ratings must hold afterwards, with no redispatch.</summary>
internal sealed record Contingency(string Name, int[] Branches);
