using MarketOps.Market.Bilaterals;
using MarketOps.Market.Calendar;
using MarketOps.Market.DayAhead;
using MarketOps.Market.Offers;
using MarketOps.Market.Outages;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Notices;

/// <summary>Tells participants what the operator, the other side or a screen made of their bilaterals, tickets and offers.</summary>
internal sealed class CaseNotices : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Notice<BilateralReported>(BilateralAsync);
        catalog.Notice<AncillaryBilateralReported>(BilateralAsync);
        catalog.Notice<BilateralConfirmed>(BilateralAsync);
        catalog.Notice<BilateralRejected>(BilateralAsync);
        catalog.Notice<BilateralWithdrawn>(BilateralAsync);
        catalog.Notice<BilateralEnded>(BilateralAsync);

        catalog.Notice<OutageTicketDecided>((e, scope) => TicketAsync(scope, e.Reason));
        catalog.Notice<OutageTicketSubmitted>(async (e, scope) =>
            e.Terms.Ticket.StartsWith(OutageTicket.MarketPrefix, StringComparison.Ordinal) ? await TicketAsync(scope, reason: null) : []);
        catalog.Notice<ScheduleDeclineReviewed>(e => [Notice.To(e.Participant, new ScheduleDeclineNotice(e.Day, e.Resource, e.Needed, e.Reason))]);

        catalog.Notice<OfferSubmitted>(ScreenAsync);
        catalog.Notice<OfferVerificationDecided>(e => [Notice.To(e.Participant, new OfferVerificationNotice(e.Decision, e.VerifiedPrice))]);
        catalog.Notice<ParameterExceptionChanged>(e => [Notice.To(e.Exception.Participant, new ParameterExceptionNotice(e.Exception, e.Reason))]);
        catalog.Notice<MustOfferChecked>(e =>
            e.Breaches.GroupBy(row => row.Participant, row => row.Resource, (owner, resources) => Notice.To(owner, new MustOfferNotice(e.Day, [.. resources]))));

        catalog.Notice<GateExtended>(e => [Notice.On(Topics.Alerts, new GateExtensionNotice(e.Day, e.Window, e.Until, e.Reason))]);
        catalog.Notice<AlertDeclared>(e => [Notice.On(Topics.Alerts, new AlertNotice(e.Alert.OperatingDay, new(e.Alert.Kind, e.Alert.Hours, e.Alert.Reason)))]);
    }

    private static async Task<IEnumerable<Notice>> BilateralAsync(object _, NoticeScope scope)
    {
        var deal = await scope.StateAsync<Bilateral>();
        var notice = new BilateralNotice(deal.ReportedBy!, deal.Decided, deal.Energy, deal.Ancillary?.Terms, deal.Ancillary?.ConfirmBy, deal.EndedAt);
        return [Notice.To(deal.Seller, notice), Notice.To(deal.Buyer, notice)];
    }

    private static async Task<IEnumerable<Notice>> TicketAsync(NoticeScope scope, string? reason)
    {
        var ticket = await scope.StateAsync<OutageTicket>();
        return [Notice.To(ticket.Participant, new OutageTicketNotice(ticket.Decided, ticket.Terms, ticket.Transmission, reason))];
    }

    private static async Task<IEnumerable<Notice>> ScreenAsync(OfferSubmitted offer, NoticeScope scope)
    {
        var rules = (await scope.History.ReadAsync(Rulebooks.Stream)).Day(offer.Day).Rules;
        OfferScreenRow[] screens =
        [
            .. OfferScreen.Results(offer, rules).Select(result =>
                new OfferScreenRow(offer.Participant, offer.Resource, offer.Revision, result.Schedule.Id, result.Hour, result.Segments, Verification: null)),
        ];
        return screens.Length == 0 ? [] : [Notice.To(offer.Participant, new OfferScreenNotice(offer.Day, screens))];
    }
}
