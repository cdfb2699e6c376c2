using MarketOps.Market.Settlement;

namespace MarketOps.Market.Notices;

/// <summary>Tells a participant of its invoices, and of the answers to its disputes.</summary>
internal sealed class BillingNotices : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Notice<InvoiceIssued>((e, scope) => Task.FromResult<IEnumerable<Notice>>([Notice.To(e.Participant, new InvoiceNotice(e.Row(scope.Stored.Timestamp)))]));
        catalog.Notice<DisputeAnswered>(e => [Notice.To(e.Dispute.Participant, new DisputeNotice(e.Dispute))]);
    }
}
