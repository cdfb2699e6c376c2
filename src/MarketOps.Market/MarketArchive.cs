using MarketOps.Market.Registry;
using Marten;
using Npgsql;

namespace MarketOps.Market;

/// <summary>
/// A market's events and projections, open only to be read, whether or not the market is running. It has no sagas and takes no commands,
/// and PostgreSQL itself refuses any write on its connections.
/// </summary>
internal sealed class MarketArchive : IAsyncDisposable
{
    private MarketArchive(string connectionString, TimeProvider clock)
    {
        var connection = new NpgsqlConnectionStringBuilder(EventStore.Tuned(connectionString));
        connection.Options = $"{connection.Options} -c default_transaction_read_only=on".Trim();
        Store = DocumentStore.For(store =>
        {
            store.Connection(connection.ConnectionString);
            EventStore.Configure(store, Catalog, clock);
        });
        Journal = new(Store, Catalog, clock);
        Queries = new(Catalog, Journal);
    }

    public Catalog Catalog { get; } = new();

    public IDocumentStore Store { get; }

    public Journal Journal { get; }

    public QueryDesk Queries { get; }

    /// <param name="simulatedStart">Null for a live market. A simulation is seen at the time of its last event, so its embargoes hold.</param>
    public static async Task<MarketArchive> OpenAsync(string connectionString, DateTimeOffset? simulatedStart, CancellationToken cancellation)
    {
        var clock = simulatedStart is { } start ? new SimulatedClock(start) : TimeProvider.System;
        var archive = new MarketArchive(connectionString, clock);
        try
        {
            if (clock is SimulatedClock simulated && await EventStore.LastEventTimeAsync(archive.Store, cancellation) is { } last)
                simulated.MoveTo(last);
            return archive;
        }
        catch
        {
            await archive.DisposeAsync();
            throw;
        }
    }

    /// <summary>Every row of an answer, as someone is allowed to see it.</summary>
    public IAsyncEnumerable<TRow> AskAsync<TRow>(Actor actor, Query<TRow> query, CancellationToken cancellation) =>
        Queries.RowsAsync(actor, query, cancellation).Cast<TRow>();

    public Task<bool> HasParticipantAsync(string id, CancellationToken cancellation) =>
        Journal.ReadAsync(async history => (await history.ReadAsync(Members.Stream)).Participants.ContainsKey(id), cancellation);

    public async ValueTask DisposeAsync()
    {
        Queries.Dispose();
        await Store.DisposeAsync();
    }
}
