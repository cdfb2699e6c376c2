using MarketOps.Market.Rulebook;
using Npgsql;

namespace MarketOps.Market.Calendar;

/// <summary>A day's sagas. Wolverine deletes one that completes, so those are known by being among the day's own and no longer stored.</summary>
internal static class SagaStates
{
    public static async Task<Page<SagaRow>> AnswerAsync(SagasQuery query, QueryScope scope, Catalog catalog)
    {
        var rulebooks = await scope.History.ReadAsync(Rulebooks.Stream);
        var stored = await StoredAsync(query.Day, scope, catalog);
        var hasBegun = !stored.OfType<CalendarSaga>().Any(calendar => calendar.Day <= query.Day);
        var planned = rulebooks.Operates(query.Day) ? catalog.All<DaySagas>().SelectMany(start => start(rulebooks.Day(query.Day))) : [];
        var running = stored.Where(saga => saga.Day == query.Day).ToDictionary(Key);
        return scope.Page(
            from saga in planned.UnionBy(running.Values, Key)
            let known = running.GetValueOrDefault(Key(saga)) ?? (hasBegun ? null : saga)
            let state = known is null ? SagaState.Completed : !running.ContainsKey(Key(saga)) ? SagaState.NotStarted : known.DueAt <= scope.Now ? SagaState.Due : SagaState.Waiting
            orderby saga.DueAt
            select new SagaRow(catalog.Sagas.Find(kind => kind.Type == saga.GetType())!.Name, saga.Id, state, known?.NextStep, known?.DueAt));

        static (Type, string) Key(DeadlineSaga saga) => (saga.GetType(), saga.Id);
    }

    // By one statement, so that the calendar and the sagas that it starts are seen at the same moment.
    private static Task<DeadlineSaga[]> StoredAsync(DateOnly day, QueryScope scope, Catalog catalog)
    {
        var tables = catalog.Sagas.Select((kind, index) =>
            $"select {index}, id, data from {ViewId.TableOf(kind.Type)} where data ->> 'day' {(kind.Type == typeof(CalendarSaga) ? "<=" : "=")} $1");
        return scope.ListAsync(
            new NpgsqlCommand($"{string.Join(" union all ", tables)} order by 1, 2").With(day.Iso()),
            row => (DeadlineSaga)StoredJson.Serializer.FromJson(catalog.Sagas[row.GetInt32(0)].Type, row, 2));
    }
}
