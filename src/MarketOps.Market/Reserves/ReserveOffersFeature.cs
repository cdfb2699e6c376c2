using MarketOps.Market.Calendar;

namespace MarketOps.Market.Reserves;

internal sealed class ReserveOffersFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Command<SubmitReserveOffer>(ReserveOfferRules.HandleAsync, Role.Participant);
        catalog.Command<UpdateReserveOffer>(ReserveOfferRules.HandleAsync, Role.Participant);
        catalog.Command<ApproveReserveTerms>(ReserveOfferRules.HandleAsync, Role.Operator);
        catalog.Saga<ReserveOfferSaga>(Lane.Scheduling, (id, now) => new ReserveOfferTick(id, now));
        catalog.Add<DaySagas>(day => [new ReserveOfferSaga { Id = day.Date.Iso(), Day = day.Date, DueAt = ReserveOfferRules.CloseOf(day) }]);

        catalog.Query<ReserveOffersQuery, ReserveOfferRow>(OffersAsync);
        catalog.Query<ReserveTermsQuery, ReserveTermsRow>(async (query, scope) =>
            scope.Page((await scope.History.ReadAsync(ReserveTerms.Stream)).ByResource.Values.OwnedBy(scope.Owner(query.Participant), row => row.Participant)));
        catalog.Query<ReserveMustOfferBreachesQuery, ReserveMustOfferBreachRow>(async (query, scope) =>
            scope.Page(((await scope.History.ReadAsync(ReserveOffersClosed.Stream(query.Day))).Event?.Breaches ?? []).OwnedBy(scope.Owner(query.Participant), row => row.Participant)));
    }

    private static async Task<Page<ReserveOfferRow>> OffersAsync(ReserveOffersQuery query, QueryScope scope)
    {
        var (owner, fleet) = (scope.Owner(query.Participant), await ReserveFleet.ReadAsync(scope.History));
        var offers = await ReserveOffers.ReadAsync(query.Day, fleet.Owners.OwnedBy(owner, name => name), scope.History);
        var resources = fleet.Members.Resources.Values.Select(unit => (Participant: unit.Owner, unit.Resource)).Concat(fleet.Loads.Select(load => (load.Participant, load.Resource)));
        return scope.Page(
            from resource in resources.OwnedBy(owner, resource => resource.Participant)
            let sent = offers.Of(resource.Resource)
            where sent != SentReserveOffer.None
            select new ReserveOfferRow(resource.Participant, resource.Resource, sent.Offer, [.. sent.Updates.Values]));
    }
}

internal static class PrivateRows
{
    /// <param name="owner">From <see cref="QueryScope.Owner"/>: null is everyone.</param>
    public static IEnumerable<TRow> OwnedBy<TRow>(this IEnumerable<TRow> rows, string? owner, Func<TRow, string> ownerOf) =>
        owner is null ? rows : rows.Where(row => ownerOf(row) == owner);
}
