using MarketOps.Market.Calendar;
using MarketOps.Market.Runs;

namespace MarketOps.Market.DayAhead;

/// <summary>The commitments that stand, and the operator's ways of changing them.</summary>
internal sealed class CommitmentsFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Command<CommitResource>(CommitmentRules.HandleAsync, Role.Operator);
        catalog.Command<CancelCommitment>(CommitmentRules.HandleAsync, Role.Operator);
        catalog.Command<OrderRacRun>(OrderRacRunRule.HandleAsync, Role.Operator);
        catalog.Saga<FurtherRacSaga>(Lane.Reassessment, (id, now) => new FurtherRacTick(id, now));

        catalog.Query<CommitmentsQuery, CommitmentRow>(CommitmentsAsync);
        catalog.Query<CommitmentCancellationsQuery, CancellationRow>(async (query, scope) =>
        {
            var owner = scope.Owner(query.Participant);
            var cancelled = await scope.History.ScanAsync<CommitmentCancelled>([Commitments.Stream(query.Day)]);
            return scope.Page(cancelled.Select(e => e.Cancellation).Where(row => (owner ?? row.Participant) == row.Participant));
        });
    }

    // An owner knows of a pre-commitment before the posting.
    private static async Task<Page<CommitmentRow>> CommitmentsAsync(CommitmentsQuery query, QueryScope scope)
    {
        var (owner, isEmbargoed) = (scope.Owner(query.Participant), await scope.IsEmbargoedAsync(query.Day));
        var commitments = await scope.History.ReadAsync(Commitments.Stream(query.Day));
        return scope.Page(commitments.ByResource.Values.SelectMany(rows => rows)
            .Where(row => (owner ?? row.Participant) == row.Participant && (query.Resource ?? row.Resource) == row.Resource && (!isEmbargoed || row.Run == RunKind.Operator))
            .SelectMany(commitments.Standing).OrderBy(row => row.Run).ThenBy(row => row.Resource, StringComparer.Ordinal).ThenBy(row => row.Start));
    }
}
