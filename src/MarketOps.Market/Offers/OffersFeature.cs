namespace MarketOps.Market.Offers;

internal sealed class OffersFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Command<SubmitOffer>(SubmitOfferRule.HandleAsync, Role.Participant);
        catalog.View<OfferView>().From<OfferSubmitted>((e, stored) =>
            new(ViewId.Of(e.Day, e.Participant, e.Resource), new(e.Day, e.Participant, e.Resource, e.Revision, stored.Timestamp, e.Offer)));
        catalog.Query<OffersQuery, OfferRow>((query, scope) => scope.PageAsync(
            scope.Of<OfferView>(query.Day, scope.Owner(query.Participant)).WhereGiven(query.Resource, view => view.Row.Resource == query.Resource),
            view => new[] { view.Row }));
    }
}

internal sealed record OfferView(string Id, OfferRow Row) : IView;
