using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Runs;

/// <summary>A new version of a period's prices.</summary>
/// <param name="Prices">Every node's, changed or not.</param>
/// <param name="Changed">The places in <paramref name="Prices"/> that differ from the version before.</param>
[StoredAs("prices_corrected_v1")]
internal sealed record PricesCorrected(DateOnly Day, MarketKind Market, PriceCorrectionRow Correction, NodePrices Prices, int[] Changed)
{
    public static StreamId<Latest<PricesCorrected>> Stream(DateOnly day, MarketKind market, DateTimeOffset start) =>
        new($"price-corrections/{day.Iso()}/{Text.Of(market)}/{start.Iso()}");

    /// <summary>Each real-time interval's last correction; null for one that has had none.</summary>
    public static async Task<Stored<PriceCorrectionRow>?[]> ByIntervalAsync(OperatingDay day, History history)
    {
        var last = new Stored<PriceCorrectionRow>?[day.IntervalCount];
        var streams = Enumerable.Range(0, last.Length).Select(interval => Stream(day.Date, MarketKind.RealTime, day.Start + (interval * OperatingDay.Interval)));
        foreach (var (sequence, corrected) in await history.ScanStoredAsync<PricesCorrected>(streams))
            last[day.IntervalOf(corrected.Correction.Start)] = new(sequence, corrected.Correction);
        return last;
    }
}

internal sealed record PriceCorrectionView(string Id, PriceCorrectionRow Row) : IView;

/// <summary>One version of a period's prices.</summary>
internal sealed record PricesView(string Id, DateTimeOffset Start, int Version, NodePrices Prices) : IView
{
    /// <summary>The version that a run posts.</summary>
    public const int FirstVersion = 1;

    // Padded, so that versions sort as numbers.
    public static string IdOf(DateOnly day, MarketKind market, DateTimeOffset start, int version) => ViewId.Of(day, market, start, $"{version:D4}");

    public static PricesView Of(PeriodPriced e) => new(IdOf(e.Day, e.Market, e.Start, FirstVersion), e.Start, FirstVersion, e.Prices);

    public static PricesView Of(PricesCorrected e) =>
        new(IdOf(e.Day, e.Market, e.Correction.Start, e.Correction.Version), e.Correction.Start, e.Correction.Version, e.Prices);

    public PriceRow Row(int place, bool isCurrent)
    {
        var (pnodeId, energy, congestion, loss) = Prices.At(place);
        return new(Start, pnodeId, energy + congestion + loss, energy, congestion, loss, Version, isCurrent);
    }

    public IEnumerable<PriceRow> Rows(long? pnodeId, bool isCurrent) =>
        from place in Enumerable.Range(0, Prices.PnodeIds.Length)
        where pnodeId is null || Prices.PnodeIds[place] == pnodeId
        select Row(place, isCurrent);
}
