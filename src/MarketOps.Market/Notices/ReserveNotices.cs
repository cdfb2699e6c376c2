using MarketOps.Market.Reserves;

namespace MarketOps.Market.Notices;

internal sealed class ReserveNotices : IFeature
{
    public void Register(Catalog catalog) => catalog.Notice<ReservesAssigned>(e =>
        e.Assignments.GroupBy(row => row.Participant, (owner, rows) => Notice.To(owner, new ReserveAssignmentNotice(e.Day, [.. rows]))));
}
