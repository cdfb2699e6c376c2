using MarketOps.Market.Calendar;
using MarketOps.Market.Registry;
using MarketOps.Market.Runs;

namespace MarketOps.Market.RealTime;

internal sealed class RealTimeFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Saga<HourSaga>(Lane.Dispatch, (id, now) => new HourTick(id, now));
        catalog.Add<DaySagas>(day => day.Hours.Select(hour =>
            new HourSaga { Id = hour.Iso(), Day = day.Date, DueAt = hour.AddMinutes(-day.Rules.AsoLeadMinutes), HourBeginning = hour }));
        catalog.View<TimelineView>().From<AsoPosted>((e, stored) => TimelineView.Of(stored, e.Day, TimelineStep.AsoPosted, e.HourBeginning));

        catalog.StoreSetup.Add(InstructionTable.AddTo);
        catalog.Add(InstructionTable.Refill);
        catalog.Add(new BulkEvent(typeof(InstructionIssued)));
        foreach (var recipe in InstructionTable.Recipes)
            catalog.Add(recipe);
        catalog.Query<InstructionsQuery, InstructionRow>(InstructionTable.AnswerAsync);
        catalog.Query<DispatchByFuelQuery, DispatchByFuelRow>(InstructionTable.ByFuelAsync);
        catalog.Command<AcknowledgeInstructions>(AcknowledgeInstructionsRule.HandleAsync, Role.Participant);

        catalog.View<LookAheadView>().From<LookedAhead>((e, _) => new(ViewId.Of(e.Day, e.At), e.Periods));
        catalog.Query<LookAheadQuery, LookAheadRow>((query, scope) => scope.PageAsync(scope.Of<LookAheadView>(query.Day, query.At), view => view.Rows), Actor.Staff);

        catalog.Query<LoadingsQuery, LoadingRow>(Loading.AnswerAsync);

        catalog.Command<ApproveScedCase>(ApproveScedCaseRule.HandleAsync, Role.Operator);
        catalog.View<ScedCasesView>()
            .From<ScedCasesSolved>((e, _) => new(ViewId.Of(e.Day, e.Start), e.Cases))
            .From<ScedCaseApproved>((e, _) => new(ViewId.Of(e.Day, e.Start), e.Cases));
        catalog.Query<ScedCasesQuery, ScedCaseRow>((query, scope) => scope.PageAsync(scope.Of<ScedCasesView>(query.Day, query.Start), view => view.Rows), Actor.Staff);

        catalog.Command<IssueDirective>(DirectiveRules.HandleAsync, Role.Operator);
        catalog.Command<LiftDirective>(DirectiveRules.HandleAsync, Role.Operator);
        catalog.Query<DirectivesQuery, DirectiveRow>(async (query, scope) =>
        {
            var (directives, members) = (await scope.History.ReadAsync(Directives.Stream(query.Day)), await scope.History.ReadAsync(Members.Stream));
            return scope.Page(
                from row in directives.ByName.Values
                let seen = scope.Owner(null) is { } participant ? DirectiveRules.SeenBy(participant, row.Directive, members) : row.Directive
                where seen is not null
                select row with { Directive = seen });
        });
    }
}

internal sealed record LookAheadView(string Id, IReadOnlyList<LookAheadRow> Rows) : IView;
