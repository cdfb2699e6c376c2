using System.Runtime.CompilerServices;
using MarketOps.Engine;
using MarketOps.Shared;

namespace MarketOps.Market.Registry;

/// <summary>The network as the engine takes it. A model keeps one grid, and with it the engine's factorisation.</summary>
internal static class Grids
{
    private static readonly ConditionalWeakTable<NetworkModel, Grid> Built = [];

    public static Grid Of(Network network) => Built.GetValue(network.Model, NetworkGrid.Of);
}
