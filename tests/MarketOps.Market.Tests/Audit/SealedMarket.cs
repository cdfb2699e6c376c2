using MarketOps.Market.Audit;
using MarketOps.Tests;
using Npgsql;

namespace MarketOps.Market.Tests.Audit;

/// <summary>A market with a signing key, and its database as the owner has it.</summary>
internal sealed class SealedMarket(TestMarket market) : IAsyncDisposable
{
    private readonly DirectoryInfo _scratch = Directory.CreateTempSubdirectory("marketops-test-");

    public TestMarket Market => market;

    public SealFolder Folder => FolderNamed("seals");

    public Trust Trust => Trust.Read(null, null, Folder);

    public static async Task<SealedMarket> OpenAsync(TestDatabase database)
    {
        var market = await TestMarket.OpenAsync(database);
        await market.ConnectAsync("unit", West, 100);
        return new(market);
    }

    public SealFolder FolderNamed(string name) => new(Path.Combine(_scratch.FullName, name));

    public Task<long?> SealAsync(SealFolder? folder = null) => new Sealer(market.ConnectionString, folder ?? Folder).SealAsync(Cancellation);

    /// <summary>Stores an offer and its receipt for each revision.</summary>
    public async Task OfferAsync(int firstRevision, int count)
    {
        foreach (var revision in Enumerable.Range(firstRevision, count))
            await market.SendAsync("gen", Offer("unit", Flat(100, revision), revision));
    }

    public async Task<(ChainCounts Counts, Finding[] Findings)> CheckAsync(Trust? trust = null, ChainScope? scope = null)
    {
        await using var archive = await DatabaseArchive.OpenAsync(market.ConnectionString, Cancellation);
        var (counts, findings) = await ChainCheck.RunAsync(archive, trust ?? Trust, scope);
        return (counts, Auditor.InOrder(findings));
    }

    public async Task<NpgsqlConnection> ConnectAsync()
    {
        var connection = new NpgsqlConnection(new NpgsqlConnectionStringBuilder(market.ConnectionString) { Pooling = false, SearchPath = "market" }.ConnectionString);
        await connection.OpenAsync(Cancellation);
        return connection;
    }

    /// <summary>Runs statements with the triggers off, as a database's owner can, and returns the first value.</summary>
    public async Task<long> AsOwnerAsync(string sql)
    {
        await using var connection = await ConnectAsync();
        await using var command = new NpgsqlCommand($"set session_replication_role = replica; {sql}", connection);
        return await command.ExecuteScalarAsync(Cancellation) as long? ?? 0;
    }

    /// <summary>A statement that stores a copy of the first event as the next of a stream of its own.</summary>
    public static string Insert(string sequence, string stream = "extra", string type = "type") => $"""
        insert into mt_streams (id, version) values ('{stream}', 0) on conflict do nothing;
        insert into mt_events (seq_id, id, stream_id, version, data, type, timestamp, user_name, causation_id)
        select {sequence}, gen_random_uuid(), '{stream}', (select count(*) + 1 from mt_events where stream_id = '{stream}'), data, {type}, timestamp, user_name, causation_id
        from mt_events where seq_id = 1 returning seq_id;
        """;

    /// <summary>Adds a copy of a stream's first event to the end of the history, where it will be sealed like any other. The optional parts are SQL.</summary>
    public Task<long> CopyAsync(string from, string to, string data = "data", string type = "type", string cause = "causation_id") => AsOwnerAsync($"""
        insert into mt_streams (id, version) values ('{to}', 0) on conflict do nothing;
        insert into mt_events (seq_id, id, stream_id, version, data, type, timestamp, user_name, causation_id)
        select nextval('mt_events_sequence'), gen_random_uuid(), '{to}', (select count(*) + 1 from mt_events where stream_id = '{to}'), {data}, {type}, timestamp, user_name, {cause}
        from mt_events where stream_id = '{from}' and version = 1 returning seq_id
        """);

    public async ValueTask DisposeAsync()
    {
        await market.DisposeAsync();
        _scratch.Delete(recursive: true);
    }
}
