namespace MarketOps.Market.Platform;

/// <summary>What a saga's steps work with.</summary>
public sealed class SagaContext
{
    internal SagaContext(Journal journal, Catalog catalog, bool simulated) => (Journal, Catalog, Simulated) = (journal, catalog, simulated);

    internal Journal Journal { get; }

    internal Catalog Catalog { get; }

    /// <summary>Whether solves must be limited by work done and not by the clock, so that a simulation repeats exactly.</summary>
    internal bool Simulated { get; }
}
