using MarketOps.Market.RealTime;
using MarketOps.Market.Reserves;

namespace MarketOps.Market.Notices;

/// <summary>Tells owners of their reserve, and everyone of the control room's orders about it.</summary>
internal sealed class ReserveNotices : IFeature
{
    public void Register(Catalog catalog)
    {
        // ASO's own event makes no notice: its results are secret until they are posted.
        catalog.Notice<AsoPosted>(async (e, scope) => (await scope.History.ReadAsync(ReservesAssigned.Stream(e.Day))).In(e.HourBeginning)
            .GroupBy(row => row.Participant, (owner, rows) => Notice.To(owner, new ReserveAssignmentNotice(e.Day, [.. rows]))));
        catalog.Notice<ReserveOffersClosed>(e => e.Breaches.GroupBy(row => row.Participant, (owner, rows) => Notice.To(owner, new ReserveMustOfferNotice(e.Day, [.. rows]))));

        catalog.Notice<ReserveRequirementSet>(e => Alert(new ReserveRequirementNotice(e.Change)));
        catalog.Notice<EmergencyActionBegun>(e => Alert(new EmergencyActionNotice(e.Day, e.Action)));
        catalog.Notice<EmergencyActionEnded>(e => Alert(new EmergencyActionNotice(e.Day, e.Action)));
        catalog.Notice<ReserveCheckRequested>(e => Alert(new ReserveCheckNotice(e.Day, new(e.Check, e.At, []))));
        catalog.Notice<ReserveCheckClosed>(e => Alert(new ReserveCheckNotice(e.Day, e.Result)));
        catalog.Notice<ReserveEventCalled>(e => Alert(new ReserveEventNotice(e.Day, new ReserveEvent(e, End: null).Row)));
        catalog.Notice<ReserveEventEnded>(async (e, scope) => Alert(new ReserveEventNotice(e.Day, (await scope.StateAsync<ReserveEvents>()).Find(e.Event)!.Row)));
    }

    private static IEnumerable<Notice> Alert(INotice notice) => [Notice.On(Topics.Alerts, notice)];
}
