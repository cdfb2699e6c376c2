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
        var (kind, limit, after) = Admit(actor, query);
        return _turnstile.PassAsync(actor.ToString(), bytes: 0, AnswerAsync, () => throw new QueryRefusedException([Turnstile.Refusal]), cancellation);

        Task<object> AnswerAsync() =>
            journal.ReadAsync((history, session) => kind.Answer(query, new QueryScope(actor, session, history, journal.Now, limit, after, cancellation)), cancellation);
    }

    /// <summary>Makes an answer from several queries, which have no pages and all see one moment.</summary>
    public Task<T> ComposeAsync<T>(Actor actor, Func<QueryScope, Task<T>> answer, CancellationToken cancellation) => _turnstile.PassAsync(
        actor.ToString(),
        bytes: 0,
        async () =>
        {
            await using var session = await journal.OpenSnapshotAsync(cancellation);
            return await answer(new(actor, session, new History(session, new StateCache(), cancellation), journal.Now, int.MaxValue - 1, new("", 0), cancellation));
        },
        () => throw new QueryRefusedException([Turnstile.Refusal]),
        cancellation);

    /// <summary>Every row of an answer, all as they stood at one moment.</summary>
    public IAsyncEnumerable<object> RowsAsync(Actor actor, Query query, CancellationToken cancellation) => PagesAsync(actor, query, cancellation).SelectMany(page => page.Items);

    /// <summary>Writes every row of an answer, all as they stood at one moment.</summary>
    /// <returns>How far the projections had come then, if the query says.</returns>
    /// <exception cref="QueryRefusedException">The query is not valid, or not the actor's to ask, or its rows do not fit the format.</exception>
    public async Task<Watermark?> ExportAsync(Actor actor, Query query, ExportFormat format, Stream file, CancellationToken cancellation)
    {
        var (faults, kind, mark) = (new Faults(), catalog.Queries[query.GetType()], default(Watermark));
        faults.Require(query.Limit is null, FaultCodes.UnknownField, "limit", "An export holds the whole answer, so it has no pages.");
        faults.Require(query.After is null, FaultCodes.UnknownField, "after", "An export holds the whole answer, so it has no pages.");
        if (faults.Any)
            throw new QueryRefusedException(faults.All);

        var rows = PagesAsync(actor, query, cancellation).SelectMany(page =>
        {
            mark = page.CaughtUpTo;
            return page.Items;
        });
        await format.WriteAsync(new(kind.Name, kind.RowType, rows), file, cancellation);
        return mark;
    }

    public void Dispose() => _turnstile.Dispose();

    private (QueryKind Kind, int Limit, Cursor After) Admit(Actor actor, Query query)
    {
        var kind = catalog.Queries[query.GetType()];
        var limit = query.Limit ?? DefaultLimit;
        var faults = new Faults();
        actor.MustBe(kind.Roles, faults);
        faults.Between("limit", limit, 1, MostRows);
        var after = Cursor.Parse(query.After, faults);
        return faults.Any ? throw new QueryRefusedException(faults.All) : (kind, limit, after);
    }

    // In one snapshot, or a day that is resettled between two pages would not sum to zero.
    private async IAsyncEnumerable<Page<object>> PagesAsync(Actor actor, Query query, [EnumeratorCancellation] CancellationToken cancellation)
    {
        await using var session = await journal.OpenSnapshotAsync(cancellation);
        var (history, now) = (new History(session, new StateCache(), cancellation), journal.Now);
        query = query with { Limit = query.Limit ?? MostRows };
        do
        {
            var (kind, limit, after) = Admit(actor, query);
            var page = kind.Untyped(await kind.Answer(query, new QueryScope(actor, session, history, now, limit, after, cancellation)));
            yield return page;
            query = query with { After = page.Next };
        }
        while (query.After is not null);
    }
}
