namespace MarketOps.Market.Platform;

/// <summary>An index on the events. PostgreSQL keeps it from the events alone, so unlike a projection it cannot disagree with them.</summary>
/// <param name="Definition">Its columns in brackets, and any condition. A change takes a new name.</param>
internal sealed record EventIndex(string Name, string Definition)
{
    public void AddTo(Catalog catalog)
    {
        catalog.Add(this);

        // Marten would drop an index that it did not make.
        catalog.StoreSetup.Add(options => options.Events.IgnoreIndex(Name));
    }

    public string Sql => $"create index if not exists {Name} on {EventStore.Schema}.mt_events {Definition};";
}
