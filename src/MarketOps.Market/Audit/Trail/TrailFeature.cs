namespace MarketOps.Market.Audit;

/// <summary>The audit trail is read from the events themselves: a copy could only be less trustworthy.</summary>
internal sealed class TrailFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        foreach (var index in TrailIndexes.All)
            index.AddTo(catalog);
        catalog.Query<AuditTrailQuery, AuditRow>(Trail.AnswerAsync);
        catalog.Query<AuditChainQuery, ChainRow>(Lineage.AnswerAsync, Actor.Staff);
        PastAnswers.Register(catalog);
    }
}
