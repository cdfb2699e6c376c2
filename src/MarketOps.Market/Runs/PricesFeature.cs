using MarketOps.Market.Calendar;
using Marten;

namespace MarketOps.Market.Runs;

/// <summary>Posted prices, their corrections, and what else is posted for each period.</summary>
internal sealed class PricesFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Command<CorrectPrices>(CorrectPricesRule.HandleAsync, Role.Operator);

        catalog.View<PricesView>().From<PeriodPriced>((e, _) => PricesView.Of(e)).From<PricesCorrected>((e, _) => PricesView.Of(e));
        catalog.View<PeriodView>().From<PeriodPriced>((e, _) => new(ViewId.Of(e.Day, e.Market, e.Start), e.Totals, e.Constraints));
        catalog.View<PriceCorrectionView>().From<PricesCorrected>((e, _) => new(PricesView.Of(e).Id, e.Correction));

        catalog.Query<PricesQuery, PriceRow>((query, scope) => scope.OncePostedAsync(query.Day, () => PricesAsync(query, scope)));
        catalog.Query<PriceCorrectionsQuery, PriceCorrectionRow>((query, scope) =>
            scope.PageAsync(scope.Of<PriceCorrectionView>(query.Day, query.Market), view => new[] { view.Row }));
        catalog.Query<ConstraintsQuery, ConstraintRow>((query, scope) => scope.OncePostedAsync(query.Day, () =>
            scope.PageAsync(scope.Of<PeriodView>(query.Day, query.Market), view => view.Constraints)));
        catalog.Query<SystemTotalsQuery, SystemTotalsRow>((query, scope) => scope.OncePostedAsync(query.Day, async () =>
            scope.Page(await TotalsAsync(query.Day, query.Market, scope))));
    }

    /// <summary>Each period's totals, with its current reserve price.</summary>
    public static async Task<IEnumerable<SystemTotalsRow>> TotalsAsync(DateOnly day, MarketKind market, QueryScope scope)
    {
        var corrections = await LastCorrectionsAsync(day, market, start: null, scope);
        var periods = await scope.Of<PeriodView>(day, market).Select(view => view.Totals).ToListAsync(scope.Cancellation);
        return periods.OrderBy(row => row.Start).Select(row => corrections.TryGetValue(row.Start, out var last)
            ? row with { ReservePrice = last.SchedulingReservePrice ?? last.ReservePrices?[0].SynchronizedPrice ?? row.ReservePrice }
            : row);
    }

    public static async Task<Dictionary<DateTimeOffset, PriceCorrectionRow>> LastCorrectionsAsync(DateOnly day, MarketKind market, DateTimeOffset? start, QueryScope scope) =>
        (await scope.Of<PriceCorrectionView>(day, market, start).ToListAsync(scope.Cancellation))
            .GroupBy(view => view.Row.Start, view => view.Row).ToDictionary(period => period.Key, period => period.MaxBy(row => row.Version)!);

    private static async Task<Page<PriceRow>> PricesAsync(PricesQuery query, QueryScope scope)
    {
        var corrections = await LastCorrectionsAsync(query.Day, query.Market, query.Start, scope);
        return await scope.PageAsync(scope.Of<PricesView>(query.Day, query.Market, query.Start), view =>
        {
            var isCurrent = view.Version == (corrections.GetValueOrDefault(view.Start)?.Version ?? PricesView.FirstVersion);
            var isWanted = query.Version is { } version ? view.Version == version : isCurrent || query.AllVersions == true;
            return isWanted ? view.Rows(query.PnodeId, isCurrent) : [];
        });
    }
}

internal sealed record PeriodView(string Id, SystemTotalsRow Totals, ConstraintRow[] Constraints) : IView;
