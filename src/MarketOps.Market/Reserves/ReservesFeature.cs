using MarketOps.Market.RealTime;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;
using Marten;

namespace MarketOps.Market.Reserves;

/// <summary>What ASO and SCED made of reserve.</summary>
internal sealed class ReservesFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Query<ReservePostingsQuery, ReservePostingRow>(async (query, scope) => scope.Page((await PostedAsync(query.Day, scope)).SelectMany(hour => hour.Postings)));
        catalog.Query<ReserveAssignmentsQuery, ReserveAssignmentRow>(async (query, scope) =>
            scope.Page((await PostedAsync(query.Day, scope)).SelectMany(hour => hour.Assignments).OwnedBy(scope.Owner(query.Participant), row => row.Participant)));

        catalog.View<ReservePricesView>().From<ReservesDispatched>((e, _) => new(ViewId.Of(e.Day, e.Start), e.Zones));
        catalog.Query<ReservePricesQuery, ReservePriceRow>(async (query, scope) =>
        {
            var corrections = await PricesFeature.LastCorrectionsAsync(query.Day, MarketKind.RealTime, query.Start, scope);
            return await scope.PageAsync(scope.Of<ReservePricesView>(query.Day, query.Start), view =>
                view.Zones.Where(row => (query.ReserveZone ?? row.ReserveZone) == row.ReserveZone).Select(row => row.As(corrections.GetValueOrDefault(row.Start))));
        });
        catalog.Query<HourlyReservePricesQuery, HourlyReservePriceRow>(async (query, scope) =>
        {
            var corrections = await PricesFeature.LastCorrectionsAsync(query.Day, MarketKind.RealTime, start: null, scope);
            var posted = (await scope.Of<ReservePricesView>(query.Day).ToListAsync(scope.Cancellation)).SelectMany(view => view.Zones);
            return scope.Page(Hourly(posted.Select(row => row.As(corrections.GetValueOrDefault(row.Start))), (await scope.History.ReadAsync(Rulebooks.Stream)).Day(query.Day)));
        });

        catalog.View<HeldReservesView>().From<ReservesDispatched>((e, _) => new(ViewId.Of(e.Day, e.Start), e.Start, e.Resources));
        catalog.Query<ResourceReservesQuery, ResourceReserveRow>((query, scope) =>
        {
            var owner = scope.Owner(query.Participant);
            return scope.PageAsync(scope.Of<HeldReservesView>(query.Day, query.Start), view =>
                from held in view.Resources.OwnedBy(owner, held => held.Participant)
                where (query.Resource ?? held.Resource) == held.Resource && held.SynchronizedMw() + held.NonSynchronizedMw > 0
                select new ResourceReserveRow(view.Start, held.Participant, held.Resource, held.Zone, held.Tier1Mw, held.Tier1Obligation, held.Tier2, held.NonSynchronizedMw));
        });
    }

    /// <summary>The prices that settle: the mean of each hour's five-minute prices. Manual 11, section 4.2.9.</summary>
    public static IEnumerable<HourlyReservePriceRow> Hourly(IEnumerable<ReservePriceRow> intervals, OperatingDay day) =>
        from row in intervals
        orderby row.Start
        group row by (Hour: day.HourStart(day.HourOf(row.Start)), row.ReserveZone) into hour
        select new HourlyReservePriceRow(
            hour.Key.Hour,
            hour.Key.ReserveZone,
            Recorded.Price((double)hour.Average(row => row.SynchronizedPrice)),
            Recorded.Price((double)hour.Average(row => row.NonSynchronizedPrice)),
            hour.Count());

    private static async Task<IEnumerable<ReservesAssigned>> PostedAsync(DateOnly day, QueryScope scope)
    {
        var last = scope.Actor.Role == Role.Participant ? (await scope.History.ReadAsync(AsoPosted.Stream(day))).Event?.HourBeginning : DateTimeOffset.MaxValue;
        return (await scope.History.ReadAsync(ReservesAssigned.Stream(day))).ByHour.Values.Where(hour => hour.HourBeginning <= last);
    }
}

internal sealed record HeldReservesView(string Id, DateTimeOffset Start, HeldReserve[] Resources) : IView;
