using System.Linq.Expressions;
using MarketOps.Client;
using Marten;
using Marten.Linq.MatchesSql;

namespace MarketOps.Market.Platform;

/// <summary>What a query's handler may use.</summary>
internal sealed record QueryScope(
    Actor Actor, IQuerySession Session, History History, DateTimeOffset Now, int Limit, Cursor After, CancellationToken Cancellation)
{
    // A document may hold a row for each of 10,000 nodes, so the first fetch is small, and later ones grow.
    private const int FirstFetch = 4;
    private const int LargestFetch = 256;

    /// <summary>Whose private rows to return: a participant's own, and for other roles those asked for, or with null all.</summary>
    public string? Owner(string? asked, string field = "participant")
    {
        if (Actor.Role != Role.Participant)
            return asked;
        return asked is null || asked == Actor.Name
            ? Actor.Name
            : throw new QueryRefusedException([new(FaultCodes.Forbidden, field, "A participant sees only its own data.", Value: Text.Of(asked))]);
    }

    /// <inheritdoc cref="ViewId.Under"/>
    public IQueryable<TView> Of<TView>(params object?[] path)
        where TView : IView => Session.Query<TView>().Under(path);

    /// <summary>One page of the rows that the matching documents hold.</summary>
    public async Task<Page<TRow>> PageAsync<TView, TRow>(IQueryable<TView> views, Func<TView, IEnumerable<TRow>> rowsOf)
        where TView : IView
    {
        List<TRow> rows = [];
        var (comparison, from) = ("d.id >= ?", After.Key);
        for (var fetch = FirstFetch; ; fetch = Math.Min(4 * fetch, LargestFetch))
        {
            var batch = await views.Where(view => view.MatchesSql(comparison, from)).OrderBySql("d.id").Take(fetch).ToListAsync(Cancellation);
            foreach (var view in batch)
            {
                foreach (var (index, row) in rowsOf(view).Index().SkipWhile(row => view.Id == After.Key && row.Index < After.Row))
                {
                    if (rows.Count == Limit)
                        return new(rows, new Cursor(view.Id, index).ToString());
                    rows.Add(row);
                }
            }

            if (batch.Count < fetch)
                return new(rows, null);
            (comparison, from) = ("d.id > ?", batch[^1].Id);
        }
    }

    /// <summary>One page of rows that are all at hand.</summary>
    public Page<TRow> Page<TRow>(IEnumerable<TRow> all)
    {
        var rows = all.Skip((int)Math.Min(After.Row, int.MaxValue)).Take(Limit + 1).ToList();
        return rows.Count > Limit ? new(rows[..Limit], new Cursor("", After.Row + Limit).ToString()) : new(rows, null);
    }
}

internal static class Filters
{
    /// <summary>Filters by a parameter only if the caller gave it.</summary>
    public static IQueryable<T> WhereGiven<T>(this IQueryable<T> source, object? parameter, Expression<Func<T, bool>> filter) =>
        parameter is null ? source : source.Where(filter);
}
