using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Outages;

internal sealed class OutagesFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Command<SubmitOutageTicket>(OutageRules.HandleAsync, Role.Participant);
        catalog.Command<SubmitTransmissionTicket>(TransmissionRules.HandleAsync, Role.Participant, Role.Operator);
        catalog.Command<DecideOutageTicket>(OutageRules.HandleAsync, Role.Operator);
        catalog.Command<EndOutageTicket>(OutageRules.HandleAsync, Role.Participant, Role.Operator);
        catalog.Add<NetworkCheck>(TransmissionRules.CheckModelAsync);
        catalog.Snapshot<OutageTicket>(
            typeof(OutageTicketSubmitted), typeof(TransmissionTicketSubmitted), typeof(OutageTicketDecided), typeof(OutageTicketCancelled), typeof(OutageTicketCompleted));
        catalog.StoreSetup.Add(options => options.Schema.For<OutageTicket>().Index(ticket => ticket.EndTicks));
        catalog.Query<GeneratorOutagesQuery, GeneratorOutageRow>((query, scope) => PageAsync(query.Day, scope.Owner(query.Participant), scope, ticket => GeneratorRows(ticket, scope)));
        catalog.Query<TransmissionOutagesQuery, TransmissionOutageRow>((query, scope) => PageAsync(query.Day, null, scope, ticket => TransmissionRows(ticket, scope)));
    }

    public static GeneratorOutageRow[] GeneratorRows(OutageTicket ticket, QueryScope scope) => ticket.Terms is { } terms ? [new(ticket.Participant, ticket.StatusAt(scope.Now), terms)] : [];

    public static TransmissionOutageRow[] TransmissionRows(OutageTicket ticket, QueryScope scope) =>
        ticket.Transmission is not { } terms ? []
        : scope.Actor.Role != Role.Participant || scope.Actor.Name == ticket.Participant ? [new(ticket.Participant, ticket.StatusAt(scope.Now), terms)]
        : ticket.Decided == OutageStatus.Approved ? [new(ticket.Participant, ticket.StatusAt(scope.Now), terms with { Reason = null })]
        : [];

    private static async Task<Page<TRow>> PageAsync<TRow>(DateOnly date, string? holder, QueryScope scope, Func<OutageTicket, TRow[]> rowsOf)
    {
        var day = (await scope.History.ReadAsync(Rulebooks.Stream)).Day(date);
        var startTicks = day.Start.UtcTicks;
        return await scope.PageAsync<OutageTicket, TRow>(
            scope.Of<OutageTicket>("outage", holder).Where(ticket => ticket.EndTicks > startTicks), ticket => ticket.Touches(day) ? rowsOf(ticket) : []);
    }
}
