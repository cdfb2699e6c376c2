using MarketOps.Client;
using MarketOps.Contracts;

namespace MarketOps.Cli;

/// <summary>Questions that several commands ask of a market.</summary>
internal static class MarketReading
{
    /// <summary>A whole answer that is known to be small.</summary>
    public static ValueTask<List<TRow>> ListAsync<TRow>(this IMarketClient market, Query<TRow> query, CancellationToken cancellationToken) =>
        market.QueryAllAsync(query, cancellationToken).ToListAsync(cancellationToken);

    public static async Task<bool> HasSettledAsync(this IMarketClient market, DateOnly day, CancellationToken cancellationToken) =>
        (await market.ListAsync(new TimelineQuery { Day = day }, cancellationToken)).Any(row => row.Step == TimelineStep.Settled);
}
