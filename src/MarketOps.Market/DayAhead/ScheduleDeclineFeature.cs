namespace MarketOps.Market.DayAhead;

internal sealed class ScheduleDeclineFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Command<RequestScheduleDecline>(ScheduleDeclineRules.HandleAsync, Role.Participant);
        catalog.Command<ReviewScheduleDecline>(ScheduleDeclineRules.HandleAsync, Role.Operator);
        catalog.Command<ConcludeScheduleDecline>(ScheduleDeclineRules.HandleAsync, Role.Participant);
        catalog.Snapshot<ScheduleDecline>(typeof(ScheduleDeclineRequested), typeof(ScheduleDeclineReviewed), typeof(ScheduleDeclineDecided));
        catalog.Query<ScheduleDeclinesQuery, ScheduleDeclineRow>((query, scope) =>
        {
            var owner = scope.Owner(query.Participant);
            var declines = scope.Of<ScheduleDecline>("decline", query.Day).WhereGiven(owner, decline => decline.Row!.Participant == owner);
            return scope.PageAsync(declines, decline => new[] { decline.RowAt(scope.Now)! });
        });
    }
}
