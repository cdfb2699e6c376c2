using System.Runtime.CompilerServices;
using MarketOps.Client;

namespace MarketOps.Market.Platform;

/// <summary>The one way in for queries.</summary>
internal sealed class QueryDesk(Catalog catalog, Journal journal) : IDisposable
{
    public const int DefaultLimit = 10_000;
    public const int MostRows = 100_000;

    private readonly Turnstile _turnstile = new(new(), atOnce: 4);

    /// <returns>A <see cref="Page{TRow}"/>.</returns>
    /// <exception cref="QueryRefusedException">The query is not valid, or not the actor's to ask.</exception>
    public Task<object> AskAsync(Actor actor, Query query, CancellationToken cancellation)
    {
        var kind = catalog.Queries[query.GetType()];
        var limit = query.Limit ?? DefaultLimit;
        var faults = new Faults();
        actor.MustBe(kind.Roles, faults);
        faults.Between("limit", limit, 1, MostRows);
        var after = Cursor.Parse(query.After, faults);
        return faults.Any
            ? throw new QueryRefusedException(faults.All)
            : _turnstile.PassAsync(actor.ToString(), bytes: 0, AnswerAsync, () => throw new QueryRefusedException([Turnstile.Refusal]), cancellation);

        Task<object> AnswerAsync() =>
            journal.ReadAsync((history, session) => kind.Answer(query, new QueryScope(actor, session, history, journal.Now, limit, after, cancellation)), cancellation);
    }

    /// <summary>The rows of every page, from the query's <see cref="Query.After"/> on.</summary>
    public async IAsyncEnumerable<object> RowsAsync(Actor actor, Query query, [EnumeratorCancellation] CancellationToken cancellation)
    {
        do
        {
            var (rows, next) = catalog.Queries[query.GetType()].Open(await AskAsync(actor, query, cancellation));
            foreach (var row in rows)
                yield return row;
            query = query with { After = next };
        }
        while (query.After is not null);
    }

    public void Dispose() => _turnstile.Dispose();
}
