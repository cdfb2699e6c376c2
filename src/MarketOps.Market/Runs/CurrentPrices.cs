using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Runs;

/// <summary>The version of a period's prices that stands.</summary>
/// <param name="ReservePrice">Day-ahead, the price of the scheduling reserve.</param>
/// <param name="Event">The sequence of the event that posted it.</param>
internal sealed record CurrentPrices(int Version, NodePrices Nodes, decimal ReservePrice, long Event = 0)
{
    public static TimeSpan PeriodOf(MarketKind market) => market == MarketKind.DayAhead ? OperatingDay.Hour : OperatingDay.Interval;

    /// <summary>A day's prices with their corrections, by hour or by interval; null for a period that has none.</summary>
    public static async Task<CurrentPrices?[]> ReadAsync(OperatingDay day, MarketKind market, History history)
    {
        var length = PeriodOf(market);
        var periods = new CurrentPrices?[(int)((day.End - day.Start) / length)];
        foreach (var (sequence, priced) in await history.ScanStoredAsync<PeriodPriced>([PeriodPriced.Stream(day.Date, market)]))
            periods[IndexOf(priced.Start)] = new(PricesView.FirstVersion, priced.Prices, priced.Totals.ReservePrice, sequence);

        var streams = Enumerable.Range(0, periods.Length).Select(period => PricesCorrected.Stream(day.Date, market, day.Start + (period * length)));
        foreach (var (sequence, (_, _, row, prices, _)) in await history.ScanStoredAsync<PricesCorrected>(streams))
            periods[IndexOf(row.Start)] = new(row.Version, prices, row.SchedulingReservePrice ?? periods[IndexOf(row.Start)]?.ReservePrice ?? 0, sequence);
        return periods;

        int IndexOf(DateTimeOffset start) => (int)((start - day.Start).Ticks / length.Ticks);
    }
}
