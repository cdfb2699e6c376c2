using MarketOps.Market.Calendar;

namespace MarketOps.Market.DayAhead;

[StoredAs("bid_demand_totalled_v1")]
internal sealed record BidDemandTotalled(DateOnly Day, IReadOnlyList<BidDemandRow> Hours)
{
    public static StreamId<Latest<BidDemandTotalled>> Stream(DateOnly day) => new($"bid-demand/{day.Iso()}");
}

/// <summary>Manual 11, section 2.3.6.</summary>
internal sealed class BidDemandPosting : IFeature
{
    public void Register(Catalog catalog) =>
        catalog.Query<BidDemandQuery, BidDemandRow>((query, scope) => scope.OncePostedAsync(query.Day, async () =>
            scope.Page((await scope.History.ReadAsync(BidDemandTotalled.Stream(query.Day))).Event?.Hours ?? [])));
}
