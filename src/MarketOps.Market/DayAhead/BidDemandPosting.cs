using MarketOps.Market.Calendar;

namespace MarketOps.Market.DayAhead;

[StoredAs("demand_bids_totalled_v1")]
internal sealed record DemandBidsTotalled(DateOnly Day, IReadOnlyList<DemandBidTotalRow> Hours)
{
    public static StreamId<Latest<DemandBidsTotalled>> Stream(DateOnly day) => new($"demand-bid-totals/{day.Iso()}");
}

/// <summary>Manual 11, section 2.3.6.</summary>
internal sealed class BidDemandPosting : IFeature
{
    public void Register(Catalog catalog) =>
        catalog.Query<DemandBidTotalsQuery, DemandBidTotalRow>((query, scope) => scope.OncePostedAsync(query.Day, async () =>
            scope.Page((await scope.History.ReadAsync(DemandBidsTotalled.Stream(query.Day))).Event?.Hours ?? [])));
}
