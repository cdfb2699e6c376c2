using MarketOps.Market.Registry;

namespace MarketOps.Market.Reserves;

/// <summary>What the control room does about reserve: zones, requirements, actions, checks and events.</summary>
internal sealed class ReserveOperationsFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        RegisterRequirements(catalog);
        RegisterChecks(catalog);
        RegisterEvents(catalog);
    }

    private static void RegisterRequirements(Catalog catalog)
    {
        catalog.Command<DefineReserveZone>(ReserveZoneRule.HandleAsync, Role.Operator);
        catalog.Command<SetReserveRequirement>(RequirementRules.HandleAsync, Role.Operator);
        catalog.Command<BeginEmergencyAction>(EmergencyActionRules.HandleAsync, Role.Operator);
        catalog.Command<EndEmergencyAction>(EmergencyActionRules.HandleAsync, Role.Operator);
        catalog.Query<ReserveZonesQuery, DefineReserveZone>(async (_, scope) => scope.Page((await scope.History.ReadAsync(ReserveZones.Stream)).SubZones));
        catalog.Query<EmergencyActionsQuery, EmergencyActionRow>(async (query, scope) => scope.Page((await scope.History.ReadAsync(EmergencyActions.Stream(query.Day))).All));
        catalog.Query<ReserveRequirementsQuery, ReserveRequirementRow>(async (query, scope) =>
        {
            var requirements = await Requirements.ReadAsync(query.Day, scope.History);
            return scope.Page(requirements.Day.Hours.SelectMany(requirements.At));
        });
    }

    private static void RegisterChecks(Catalog catalog)
    {
        catalog.Command<RequestReserveCheck>(ReserveCheckRules.HandleAsync, Role.Operator);
        catalog.Command<ReportReserveCheck>(ReserveCheckRules.HandleAsync, Role.Participant);
        catalog.Command<CloseReserveCheck>(ReserveCheckRules.HandleAsync, Role.Operator);
        catalog.Query<ReserveChecksQuery, ReserveCheckRow>(async (query, scope) =>
            scope.Page((await scope.History.ReadAsync(ReserveChecks.Stream(query.Day))).All.Select(check => check.Row)));
        catalog.Query<ReserveCheckReportsQuery, ReserveCheckReportRow>(async (query, scope) => scope.Page(
            (await scope.History.ReadAsync(ReserveChecks.Stream(query.Day))).All.SelectMany(check => check.Reports.Values).OwnedBy(scope.Owner(query.Participant), row => row.Participant)));
    }

    private static void RegisterEvents(Catalog catalog)
    {
        catalog.Command<CallReserveEvent>(ReserveEventRules.HandleAsync, Role.Operator);
        catalog.Command<EndReserveEvent>(ReserveEventRules.HandleAsync, Role.Operator);
        catalog.Command<SubmitReserveLoadData>(ReserveEventRules.HandleAsync, Role.Participant);
        catalog.Saga<ReserveEventSaga>(Lane.Settlement, (id, now) => new ReserveEventTick(id, now));
        catalog.Query<ReserveEventsQuery, ReserveEventRow>(async (query, scope) =>
            scope.Page((await scope.History.ReadAsync(ReserveEventCalled.Stream(query.Day))).All.Select(known => known.Row)));
        catalog.Query<ReserveResponsesQuery, ReserveResponseRow>(async (query, scope) =>
        {
            var ids = (await scope.History.ReadAsync(ReserveEventCalled.Stream(query.Day))).All.ConvertAll(known => known.Call.Event);
            var responses = await scope.History.ReadAsync(ids.Select(id => ReserveResponses.Stream(query.Day, id)));
            return scope.Page(ids.Zip(responses).SelectMany(known => known.Second.Rows(known.First)).OwnedBy(scope.Owner(query.Participant), row => row.Participant));
        });
    }
}
