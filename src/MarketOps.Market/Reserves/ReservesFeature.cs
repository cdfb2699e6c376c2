namespace MarketOps.Market.Reserves;

internal sealed class ReservesFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.View<ReserveAssignmentsView>().From<ReservesAssigned>((e, _) => new(ViewId.Of(e.Day, e.HourBeginning), e.Assignments));
        catalog.Query<ReserveAssignmentsQuery, ReserveAssignmentRow>((query, scope) =>
        {
            var owner = scope.Owner(query.Participant);
            return scope.PageAsync(scope.Of<ReserveAssignmentsView>(query.Day), view => view.Rows.Where(row => (owner ?? row.Participant) == row.Participant));
        });
    }
}

internal sealed record ReserveAssignmentsView(string Id, IReadOnlyList<ReserveAssignmentRow> Rows) : IView;
