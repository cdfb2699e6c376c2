using System.Collections.Immutable;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Regulation;

/// <summary>A day's day-ahead prices, which stand as the forecast of the hours that ASO does not solve.</summary>
internal sealed record DayAheadLmps(ImmutableDictionary<DateTimeOffset, NodePrices> ByHour) : IStreamState<DayAheadLmps>
{
    public static DayAheadLmps Empty { get; } = new(ImmutableDictionary<DateTimeOffset, NodePrices>.Empty);

    public static StreamId<DayAheadLmps> Stream(DateOnly day) => new(PeriodPriced.Stream(day, MarketKind.DayAhead).Key);

    /// <summary>Null for a bus that was not in the network then.</summary>
    public static decimal? LmpAt(NodePrices? prices, long bus) =>
        prices is not null && PlaceOf(prices.PnodeIds, bus) is >= 0 and var i ? prices.Energy[i] + prices.Congestion[i] + prices.Loss[i] : null;

    public decimal? At(DateTimeOffset hour, long bus) => LmpAt(ByHour.GetValueOrDefault(hour), bus);

    public DayAheadLmps Evolve(object @event) => @event is PeriodPriced e ? new(ByHour.SetItem(e.Start, e.Prices)) : this;

    // Buses come first, and nearly always in the order of their ids.
    private static int PlaceOf(long[] pnodeIds, long bus) => Array.BinarySearch(pnodeIds, bus) is >= 0 and var place ? place : Array.IndexOf(pnodeIds, bus);
}
