using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Outages;

internal sealed class OutagesFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Command<SubmitOutageTicket>(OutageRules.HandleAsync, Role.Participant);
        catalog.Command<ReviewOutageTicket>(OutageRules.HandleAsync, Role.Operator);
        catalog.Command<EndOutageTicket>(OutageRules.HandleAsync, Role.Participant);
        catalog.Snapshot<OutageTicket>(typeof(OutageTicketSubmitted), typeof(OutageTicketReviewed), typeof(OutageTicketCancelled), typeof(OutageTicketCompleted));
        catalog.StoreSetup.Add(options => options.Schema.For<OutageTicket>().Index(ticket => ticket.EndTicks));
        catalog.Query<OutagesQuery, OutageRow>(async (query, scope) =>
        {
            var day = (await scope.History.ReadAsync(Rulebooks.Stream)).Day(query.Day);
            var startTicks = day.Start.UtcTicks;
            return await scope.PageAsync<OutageTicket, OutageRow>(
                scope.Of<OutageTicket>("outage", scope.Owner(query.Participant)).Where(ticket => ticket.EndTicks > startTicks),
                ticket => ticket.Touches(day) ? [new(ticket.Participant, ticket.StatusAt(scope.Now), ticket.Terms!)] : []);
        });
    }
}
