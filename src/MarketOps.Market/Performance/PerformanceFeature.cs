using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Performance;

internal sealed class PerformanceFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Command<ReportRegulationSignals>(RegulationTelemetryRules.HandleAsync, Role.Operator);
        catalog.Command<ReportRegulationResponses>(RegulationTelemetryRules.HandleAsync, Role.Operator, Role.Participant);
        catalog.Command<ReportRegulationTest>(RegulationTestRule.HandleAsync, Role.Operator, Role.Participant);
        catalog.Command<QualifyForRegulation>(QualificationRules.HandleAsync, Role.Operator);
        catalog.Command<RequireRegulationRetest>(QualificationRules.HandleAsync, Role.Operator);
        catalog.Command<SetPerformanceGroup>(SetPerformanceGroupRule.HandleAsync, Role.Participant);
        catalog.Saga<ScoringSaga>(Lane.Settlement, (id, now) => new ScoringTick(id, now));

        catalog.Query<RegulationMileageQuery, RegulationMileageRow>(async (query, scope) =>
            scope.Page((await scope.History.ReadAsync(DayMileage.Stream(query.Day))).Hours.Values));

        catalog.View<RegulationScoreView>().From<RegulationScored>((e, _) => new(ViewId.Of(e.Day, e.Score.HourBeginning, e.Score.Resource, e.Score.Signal), e.Score));
        catalog.Query<RegulationScoresQuery, RegulationScoreRow>((query, scope) =>
        {
            var owner = scope.Owner(query.Participant);
            var views = scope.Of<RegulationScoreView>(query.Day)
                .WhereGiven(owner, view => view.Row.Participant == owner)
                .WhereGiven(query.Resource, view => view.Row.Resource == query.Resource);
            return scope.PageAsync(views, view => new[] { view.Row });
        });

        catalog.View<RegulationTestView>().From<RegulationTestScored>((e, _) => new(ViewId.Of(e.Test.Resource, e.Test.Start), e.Test));
        catalog.Query<RegulationTestsQuery, RegulationTestRow>((query, scope) =>
        {
            var owner = scope.Owner(query.Participant);
            return scope.PageAsync(scope.Session.Query<RegulationTestView>().WhereGiven(owner, view => view.Row.Participant == owner), view => new[] { view.Row });
        });

        catalog.Query<RegulationQualificationsQuery, RegulationQualificationRow>(QualificationsAsync);
        catalog.Query<PerformanceGroupsQuery, PerformanceGroupRow>(async (query, scope) =>
        {
            var owner = scope.Owner(query.Participant);
            var groups = await scope.History.ReadAsync(PerformanceGroups.Stream);
            return scope.Page(groups.Latest.Where(group => (owner ?? group.Participant) == group.Participant));
        });
    }

    private static async Task<Page<RegulationQualificationRow>> QualificationsAsync(RegulationQualificationsQuery query, QueryScope scope)
    {
        var owner = scope.Owner(query.Participant);

        // A market that has ended stands as it did at its end.
        var rulebooks = await scope.History.ReadAsync(Rulebooks.Stream);
        var day = rulebooks.DayOf(scope.Now);
        var (_, _, qualifications, scores, _) = await RegulationStanding.ReadAsync(
            (rulebooks.Opened?.LastDay is { } last && last < day.Date ? rulebooks.Day(last) : day).Start, scope.History);
        return scope.Page(
            from entry in qualifications.InOrder
            where (owner ?? entry.Participant) == entry.Participant && (query.Resource ?? entry.Resource) == entry.Resource
            select new RegulationQualificationRow(
                entry.Participant, entry.Resource, entry.Signal, entry.Status, entry.Mw,
                entry.Basis is null ? null : scores.HistoricScore(entry.Basis, scope.Now),
                entry.Basis is null ? 0 : scores.Window(entry.Basis, scope.Now).Length,
                entry.Streak.Count));
    }
}

internal sealed record RegulationScoreView(string Id, RegulationScoreRow Row) : IView;

internal sealed record RegulationTestView(string Id, RegulationTestRow Row) : IView;
