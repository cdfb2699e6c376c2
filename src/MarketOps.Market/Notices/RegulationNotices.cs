using MarketOps.Market.RealTime;
using MarketOps.Market.Regulation;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Notices;

/// <summary>Tells participants of their regulation and its prices.</summary>
internal sealed class RegulationNotices : IFeature
{
    public void Register(Catalog catalog)
    {
        // ASO's own events make no notice: its results are secret until they are posted.
        catalog.Notice<AsoPosted>(PostingAsync);
        catalog.Notice<RegulationAssigned>(ReassignedAsync);
        catalog.Notice<RegulationPriced>(e => [Notice.On(Topics.RegulationPrices, new RegulationPriceNotice(e.Day, e.Prices))]);
        catalog.Notice<RegulationRequirementSet>(e => [Notice.On(Topics.Alerts, new RegulationRequirementNotice(e.Order.OperatingDay, e.Order.Hours, e.Order.Reason))]);
    }

    private static async Task<IEnumerable<Notice>> PostingAsync(AsoPosted posted, NoticeScope scope)
    {
        if ((await scope.History.ReadAsync(RegulationClearings.Stream(posted.Day))).Of(posted.HourBeginning) is not { } cleared)
            return [];
        var sets = (await scope.History.ReadAsync(RegulationAssignments.Stream(posted.Day))).Of(posted.HourBeginning);
        return [Notice.On(Topics.RegulationPrices, new RegulationResultNotice(posted.Day, cleared.Result)), .. sets.Take(1).SelectMany(set => Changes([], set))];
    }

    private static async Task<IEnumerable<Notice>> ReassignedAsync(RegulationAssigned set, NoticeScope scope) => set.Run == RunKind.Aso
        ? []
        : Changes((await scope.StateAsync<RegulationAssignments>()).Of(set.HourBeginning).SkipLast(1).LastOrDefault()?.Assignments ?? [], set);

    private static IEnumerable<Notice> Changes(IReadOnlyList<RegulationAssignment> before, RegulationAssigned set) =>
        from owner in before.Except(set.Assignments).Concat(set.Assignments.Except(before)).Select(changed => changed.Participant).Distinct()
        let rows = set.Assignments.Where(assignment => assignment.Participant == owner).Select(assignment => assignment.Row(set.From, set.HourBeginning + OperatingDay.Hour))
        select Notice.To(owner, new RegulationAssignmentNotice(set.Day, set.From, [.. rows]));
}
