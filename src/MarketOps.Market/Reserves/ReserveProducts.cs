using MarketOps.Engine;

namespace MarketOps.Market.Reserves;

/// <summary>The engine's products in a real-time run. All but the last are synchronized; they differ in how they are priced and awarded.</summary>
internal static class ReserveProducts
{
    /// <summary>Room that economic dispatch leaves. It is free, and all of it counts.</summary>
    public const int Tier1 = 0;

    /// <summary>Tier 2 on a running unit.</summary>
    public const int Flexible = 1;

    /// <summary>A condenser or a demand resource that has yet to be committed.</summary>
    public const int Inflexible = 2;

    /// <summary>Tier 2 that is self-scheduled, or locked for the hour. All of it counts.</summary>
    public const int Firm = 3;

    public const int NonSynchronized = 4;

    public static readonly int[] Synchronized = [Tier1, Flexible, Inflexible, Firm], Primary = [.. Synchronized, NonSynchronized];

    public static readonly ReserveProduct[] All = [new("tier 1"), new("flexible tier 2"), new("inflexible tier 2"), new("firm tier 2"), new("non-synchronized")];

    /// <summary>The name of the extra unit that holds a demand resource's reserve, or a generator's above its economic maximum.</summary>
    public static string ExtraUnit(string resource) => $"reserve/{resource}";
}
