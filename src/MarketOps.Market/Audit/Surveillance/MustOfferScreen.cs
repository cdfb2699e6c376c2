using MarketOps.Market.Offers;
using MarketOps.Market.Reserves;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Audit;

/// <summary>The breaches that the market recorded when each of the two kinds of offer closed.</summary>
internal static class MustOfferScreen
{
    public static async Task<IEnumerable<MustOfferScreenRow>> RowsAsync(MustOfferScreenQuery query, OperatingDay day, QueryScope scope)
    {
        var energy = (await scope.History.ReadAsync(MustOfferChecked.Stream(day.Date))).Event?.Breaches ?? [];
        var reserve = (await scope.History.ReadAsync(ReserveOffersClosed.Stream(day.Date))).Event?.Breaches ?? [];
        return energy.Select(row => new MustOfferScreenRow(day.Date, row.Participant, row.Resource, ScreenedProduct.Energy, null, null))
            .Concat(reserve.Select(row => new MustOfferScreenRow(day.Date, row.Participant, row.Resource, ScreenedProduct.Reserve, row.OfferMw, row.RequiredMw)))
            .Where(row => query.Covers(row.Participant, row.Resource));
    }
}
