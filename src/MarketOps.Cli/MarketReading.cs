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

    /// <summary>Whether a day has been settled, and if it ends a month, invoiced.</summary>
    public static async Task<bool> HasClosedAsync(this IMarketClient market, DateOnly day, CancellationToken cancellationToken) =>
        await market.HasSettledAsync(day, cancellationToken)
        && (!day.EndsMonth() || (await market.QueryAsync(new InvoicesQuery { Month = day, Limit = 1 }, cancellationToken)).Items.Count > 0);

    public static bool EndsMonth(this DateOnly day) => day.AddDays(1).Day == 1;
}
