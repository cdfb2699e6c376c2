using MarketOps.Market.Performance;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;
using Marten;
using Marten.Linq.MatchesSql;

namespace MarketOps.Market.Balancing;

/// <summary>A response under its resource, so that a review reads no day's stream.</summary>
internal sealed record FrequencyResponseView(string Id, bool Counts, FrequencyResponseRow Row) : IView;

internal sealed class FrequencyResponseFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Command<SetGovernor>(GovernorSettings.HandleAsync, Role.Participant, Role.Operator);
        catalog.Command<SelectFrequencyEvent>(FrequencyEvents.HandleAsync, Role.Operator);
        catalog.Add<BeforeScoring>(ResponseEvaluation.RecordAsync);
        catalog.View<FrequencyResponseView>().From<FrequencyResponseEvaluated>((e, _) => new(ViewId.Of(e.Row.Resource, e.Row.Start), e.Row.Exclusion is null, e.Row));

        catalog.Query<FrequencyEventsQuery, FrequencyEventRow>(FrequencyEvents.AnswerAsync);
        catalog.Query<FrequencyResponsesQuery, FrequencyResponseRow>(async (query, scope) =>
        {
            var owner = scope.Owner(query.Participant);
            return scope.Page((await scope.History.ReadAsync(DayResponses.Stream(query.Day))).Rows.Values.Where(row => (owner ?? row.Participant) == row.Participant));
        });
        catalog.Query<FrequencyReviewsQuery, FrequencyReviewRow>(ReviewAsync);
    }

    private static async Task<Page<FrequencyReviewRow>> ReviewAsync(FrequencyReviewsQuery query, QueryScope scope)
    {
        var (owner, rulebooks) = (scope.Owner(query.Participant), await scope.History.ReadAsync(Rulebooks.Stream));
        var next = Month.Of(query.Quarter).First.AddMonths(3 - ((query.Quarter.Month - 1) % 3));
        var last = rulebooks.Day(next.AddDays(-1));
        var since = rulebooks.Day(next.AddMonths(-last.Rules.FrequencyReviewMonths)).Start;
        var page = scope.Page((await scope.History.ReadAsync(Members.Stream)).Resources.Values.Where(resource => resource.External is null && (owner ?? resource.Owner) == resource.Owner));
        List<FrequencyReviewRow> rows = [];
        foreach (var resource in page.Items)
        {
            var (first, end) = (ViewId.Of(resource.Resource, since), ViewId.Of(resource.Resource, last.End));
            var newestFirst = scope.Of<FrequencyResponseView>(resource.Resource).Where(view => view.Counts && view.MatchesSql("d.id < ?", end)).OrderBySql("d.id desc");
            var views = await newestFirst.Where(view => view.MatchesSql("d.id >= ?", first)).ToListAsync(scope.Cancellation);
            if (views.Count < last.Rules.FrequencyReviewEvents)
                views = await newestFirst.Take(last.Rules.FrequencyReviewEvents).ToListAsync(scope.Cancellation);
            rows.Add(PrimaryResponse.Review(resource, views.Select(view => view.Row), since, last.Rules));
        }

        return new(rows, page.Next);
    }
}
