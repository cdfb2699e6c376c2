using System.Runtime.CompilerServices;
using MarketOps.Contracts;

namespace MarketOps.Client;

public static class MarketClientExtensions
{
    /// <summary>Gets a query's whole answer, a page at a time.</summary>
    public static async IAsyncEnumerable<TRow> QueryAllAsync<TRow>(
        this IMarketClient client, Query<TRow> query, [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        do
        {
            var page = await client.QueryAsync(query, cancellationToken).ConfigureAwait(false);
            foreach (var row in page.Items)
                yield return row;
            query = query with { After = page.Next };
        }
        while (query.After is not null);
    }
}
