namespace MarketOps.Market.Audit;

/// <summary>A history that stands still: one snapshot of the database, or a bundle. Streams come whole, and events in the order of their sequence.</summary>
internal interface IArchive
{
    /// <summary>Every stream under some of the dates and hours of <see cref="Filing"/>.</summary>
    Task<List<RawEvent>> FiledAsync(string[] filings);

    Task<List<RawEvent>> StreamsAsync(string[] keys);

    /// <summary>The keys of the streams that hold some events.</summary>
    Task<List<string>> KeysAtAsync(long[] sequences);

    /// <summary>The keys of the streams that begin in some way.</summary>
    Task<List<string>> KeysUnderAsync(string prefix);
}
