namespace MarketOps.Market.Bids;

internal sealed class BidsFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Command<SubmitDemandBid>(SubmitDemandBidRule.HandleAsync, Role.Participant);
        catalog.View<DemandBidView>().From<DemandBidSubmitted>((e, stored) =>
            new(ViewId.Of(e.Day, e.Participant, e.PnodeId), new(e.Day, e.Participant, e.PnodeId, e.Revision, stored.Timestamp, e.Hours)));
        catalog.Query<DemandBidsQuery, DemandBidRow>((query, scope) =>
            scope.PageAsync(scope.Of<DemandBidView>(query.Day, scope.Owner(query.Participant)), view => new[] { view.Row }));
    }
}

internal sealed record DemandBidView(string Id, DemandBidRow Row) : IView;
