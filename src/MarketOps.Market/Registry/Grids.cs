using System.Runtime.CompilerServices;
using MarketOps.Engine;
using MarketOps.Shared;

namespace MarketOps.Market.Registry;

/// <summary>The network as the engine takes it. A model keeps its grids, and with them the engine's factorisations.</summary>
internal static class Grids
{
    private const int MostKept = 4;

    private static readonly ConditionalWeakTable<NetworkModel, Grid> Built = [];
    private static readonly ConditionalWeakTable<NetworkModel, List<(string Key, Grid Grid)>> Limited = [];

    public static Grid Of(Network network) => Built.GetValue(network.Model, NetworkGrid.Of);

    /// <summary>The grid with limits on some interfaces. A branch that a newer model has dropped counts for nothing.</summary>
    public static Grid Of(Network network, (string Name, InterfaceLimit Limit)[] interfaces)
    {
        var grid = Of(network);
        if (interfaces.Length == 0)
            return grid;

        var key = string.Join('\n', interfaces.Select(path => $"{path.Name} {path.Limit.MaxMw} {string.Concat(path.Limit.Branches)}"));
        var kept = Limited.GetOrCreateValue(network.Model);
        lock (kept)
        {
            if (kept.Find(entry => entry.Key == key).Grid is { } known)
                return known;
            if (kept.Count == MostKept)
                kept.RemoveAt(0);
            kept.Add((key, new Grid
            {
                BusCount = grid.BusCount,
                BaseMva = grid.BaseMva,
                Branches = grid.Branches,
                DcLines = grid.DcLines,
                Contingencies = grid.Contingencies,
                Interfaces = Array.ConvertAll(interfaces, path => InterfaceOf(path.Name, path.Limit, grid)),
            }));
            return kept[^1].Grid;
        }
    }

    private static TransferInterface InterfaceOf(string name, InterfaceLimit limit, Grid grid)
    {
        var terms = limit.Branches.Join(grid.Branches.Index(), term => term.Branch, branch => branch.Item.Name, (term, branch) => (branch.Index, term.Weight)).ToArray();
        return new(name, Array.ConvertAll(terms, term => term.Index), Array.ConvertAll(terms, term => (double)term.Weight), (double)limit.MaxMw, double.PositiveInfinity);
    }
}
