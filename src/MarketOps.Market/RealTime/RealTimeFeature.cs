using MarketOps.Market.Calendar;

namespace MarketOps.Market.RealTime;

internal sealed class RealTimeFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Saga<HourSaga>(Lane.Dispatch, (id, now) => new HourTick(id, now));
        catalog.Add<DaySagas>(day => day.Hours.Select(hour =>
            new HourSaga { Id = hour.Iso(), Day = day.Date, DueAt = hour.AddMinutes(-day.Rules.AsoLeadMinutes), HourBeginning = hour }));

        catalog.StoreSetup.Add(InstructionTable.AddTo);
        catalog.Query<InstructionsQuery, InstructionRow>(InstructionTable.AnswerAsync);

        catalog.View<ReserveAssignmentsView>().From<ReservesAssigned>((e, _) => new(ViewId.Of(e.Day, e.HourBeginning), e.Assignments));
        catalog.Query<ReserveAssignmentsQuery, ReserveAssignmentRow>((query, scope) =>
        {
            var owner = scope.Owner(query.Participant);
            return scope.PageAsync(scope.Of<ReserveAssignmentsView>(query.Day), view => view.Rows.Where(row => (owner ?? row.Participant) == row.Participant));
        });
    }
}

internal sealed record ReserveAssignmentsView(string Id, IReadOnlyList<ReserveAssignmentRow> Rows) : IView;
