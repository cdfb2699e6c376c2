using MarketOps.Market.Calendar;

namespace MarketOps.Market.DayAhead;

internal sealed class DayAheadFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Saga<DayAheadSaga>(Lane.Scheduling, (id, now) => new DayAheadTick(id, now));
        catalog.Saga<RebidSaga>(Lane.Scheduling, (id, now) => new RebidTick(id, now));
        catalog.Saga<RacSaga>(Lane.Scheduling, (id, now) => new RacTick(id, now));

        // Steps that are due at the same instant are taken in the order of their sagas' ids.
        catalog.Add<DaySagas>(day =>
        [
            new DayAheadSaga { Id = $"{day.Date.Iso()}/1-day-ahead", Day = day.Date, DueAt = day.DayAheadClose },
            new RebidSaga { Id = $"{day.Date.Iso()}/2-rebid", Day = day.Date, DueAt = day.DayAheadPosting },
            new RacSaga { Id = $"{day.Date.Iso()}/3-rac", Day = day.Date, DueAt = day.RebidClose },
        ]);

        catalog.Query<GenerationWarningsQuery, GenerationWarningRow>((query, scope) => scope.OncePostedAsync(query.Day, async () =>
            scope.Page((await scope.History.ReadAsync(GenerationWarningsIssued.Stream(query.Day))).Event?.Warnings ?? [])));

        catalog.View<AwardsView>().From<DayAheadAwarded>((e, _) => new(ViewId.Of(e.Day, e.Participant), e));
        catalog.Query<AwardsQuery, AwardRow>((query, scope) =>
        {
            var awards = scope.Of<AwardsView>(query.Day, scope.Owner(query.Participant));
            return scope.OncePostedAsync(query.Day, () => scope.PageAsync(awards, view => view.Rows(query.Resource)));
        });
    }
}
