using JasperFx.Events;
using Marten;
using Marten.Services;
using Npgsql;

namespace MarketOps.Market.Platform;

/// <summary>
/// Empties projections and fills them again, in one pass over the events: Marten's daemon would make a pass for each. It is one transaction, so a
/// rebuild that fails or is killed leaves the old rows. No solver runs.
/// </summary>
internal static class ProjectionRebuild
{
    // An event can hold 10,000 prices, and two pages are in memory at a time.
    private const int PageEvents = 1_000;

    public static async Task RunAsync(IDocumentStore store, IReadOnlyList<Refill> refills, CancellationToken cancellation)
    {
        await using var connection = store.Storage.Database.CreateConnection();
        await connection.OpenAsync(cancellation);
        await using var transaction = await connection.BeginTransactionAsync(cancellation);

        // From here an append that writes to one of these tables waits, so the events that are read next are all that the tables must hold.
        await using (var empty = new NpgsqlCommand($"truncate {string.Join(", ", refills.Select(refill => refill.Table))}", connection) { CommandTimeout = 0 })
            await empty.ExecuteNonQueryAsync(cancellation);

        var writersOf = refills.Select(refill => (refill.Events, Write: refill.Begin()))
            .SelectMany(refill => refill.Events(), (refill, type) => (Type: type, refill.Write)).ToLookup(entry => entry.Type, entry => entry.Write);
        await using var reading = store.QuerySession(new SessionOptions { Timeout = 0 });
        var writing = Task.CompletedTask;
        try
        {
            await foreach (var page in EventsOf(reading, writersOf.Contains, cancellation).Chunk(PageEvents))
            {
                // The database writes one page while the next is read.
                await writing;
                writing = WriteAsync(page);
            }
        }
        finally
        {
            await writing;
        }

        await transaction.CommitAsync(cancellation);

        async Task WriteAsync(IEvent[] page)
        {
            var options = SessionOptions.ForTransaction(transaction);
            options.Timeout = 0;
            await using var session = store.LightweightSession(options);
            foreach (var events in page.SelectMany(@event => writersOf[@event.EventType], (@event, write) => (@event, write)).GroupBy(entry => entry.write, entry => entry.@event))
                events.Key(session, [.. events]);
            await session.SaveChangesAsync(cancellation);
        }
    }

    // It names what to leave out, so that an event of an unknown type stops the rebuild.
    private static IAsyncEnumerable<IEvent> EventsOf(IQuerySession session, Func<Type, bool> isWanted, CancellationToken cancellation)
    {
        string[] others = ["tombstone", .. StoredJson.Types.Where(stored => !isWanted(stored.Value)).Select(stored => stored.Key)];
        return session.Events.QueryAllRawEvents().Where(@event => !@event.EventTypeName.IsOneOf(others)).OrderBy(@event => @event.Sequence).ToAsyncEnumerable(cancellation);
    }
}
