namespace MarketOps.Market.Settlement;

internal sealed record DisputeView(string Id, DisputeRow Row) : IView
{
    public static DisputeView Of(DisputeRow row) => new(ViewId.Of(row.OperatingDay, row.Participant, row.Dispute), row);
}

internal sealed class DisputesFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Command<OpenDispute>(DisputeRules.HandleAsync, Role.Participant);
        catalog.Command<AnswerDispute>(DisputeRules.HandleAsync, Role.Settlement);
        catalog.View<DisputeView>().From<DisputeOpened>((e, _) => DisputeView.Of(e.Dispute)).From<DisputeAnswered>((e, _) => DisputeView.Of(e.Dispute));
        catalog.BooksQuery<DisputesQuery, DisputeRow>((query, scope) => scope.PageAsync<DisputeView, DisputeRow>(
            scope.InDays<DisputeView>(query.Day, query.LastDay).WithPart(2, scope.Owner(query.Participant)),
            view => (query.Status ?? view.Row.Status) == view.Row.Status ? [view.Row] : []));
    }
}
