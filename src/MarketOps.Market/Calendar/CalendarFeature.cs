using JasperFx.Events;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Calendar;

internal sealed class CalendarFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Command<OpenMarket>(OpenMarketRule.HandleAsync, Role.Operator);
        catalog.Command<ExtendGate>(ExtendGateRule.HandleAsync, Role.Operator);
        catalog.Query<WindowsQuery, WindowRow>(async (query, scope) =>
        {
            var gate = await Gate.ReadAsync(query.Day, scope.History, scope.Now);
            return scope.Page(gate.Operates ? Enum.GetValues<Window>().Select(gate.Row) : []);
        });
        catalog.Saga<CalendarSaga>(Lane.Calendar, (id, now) => new CalendarTick(id, now));
        catalog.Query<SagasQuery, SagaRow>((query, scope) => SagaStates.AnswerAsync(query, scope, catalog), Actor.Staff);
        catalog.Query<MarketStatusQuery, MarketStatusRow>(async (_, scope) =>
        {
            var rulebooks = await scope.History.ReadAsync(Rulebooks.Stream);
            return scope.Page([new MarketStatusRow(scope.Now, rulebooks.TimeZone, rulebooks.Opened?.FirstDay, rulebooks.Opened?.LastDay, scope.Actor.Role, scope.Actor.Name)]);
        });

        catalog.View<TimelineView>()
            .From<GateClosed>((e, stored) => TimelineView.Of(stored, e.Day, e.Window switch
            {
                Window.DayAhead => TimelineStep.DayAheadClosed,
                Window.Rebid => TimelineStep.RebidClosed,
                _ => TimelineStep.MetersClosed,
            }))
            .From<GateExtended>((e, stored) => TimelineView.Of(stored, e))
            .From<DayAheadPosted>((e, stored) => TimelineView.Of(stored, e.Day, TimelineStep.DayAheadPosted))
            .From<RebidOpened>((e, stored) => TimelineView.Of(stored, e.Day, TimelineStep.RebidOpened));
        catalog.Query<TimelineQuery, TimelineRow>((query, scope) => scope.PageAsync(scope.Of<TimelineView>(query.Day), view => new[] { view.Row }));
    }
}

internal sealed record TimelineView(string Id, TimelineRow Row) : IView
{
    public static TimelineView Of(IEvent stored, DateOnly day, TimelineStep step, DateTimeOffset? start = null) =>
        new(ViewId.Of(day, stored.Timestamp, $"{(int)step:D2}", start), new(stored.Timestamp.ToUniversalTime(), step, start));

    public static TimelineView Of(IEvent stored, GateExtended extended)
    {
        var (id, row) = Of(stored, extended.Day, TimelineStep.GateExtended);
        return new(id + ViewId.Of(extended.Window, extended.Until), row with { Extension = new(extended.Window, extended.Until, extended.Reason) });
    }
}
