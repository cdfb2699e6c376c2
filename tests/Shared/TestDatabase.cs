using MarketOps.Cli.Database;
using MarketOps.Market;
using MarketOps.Tests;
using Npgsql;
using Testcontainers.PostgreSql;

[assembly: AssemblyFixture(typeof(TestDatabase))]

namespace MarketOps.Tests;

/// <summary>
/// One real PostgreSQL for a test assembly, started when first needed. A test class takes it as a constructor parameter, and gives each
/// test a database of its own, since events cannot be deleted.
/// </summary>
public sealed class TestDatabase : IAsyncDisposable
{
    private readonly Lazy<Task<string>> _server;
    private readonly Lazy<Task<string>> _migrated;
    private DirectoryInfo? _folder;
    private IAsyncDisposable? _running;
    private int _created;

    public TestDatabase() => (_server, _migrated) = (new(StartAsync), new(MigrateTemplateAsync));

    /// <summary>Returns the connection string of a new, empty database.</summary>
    public Task<string> CreateAsync() => CreateFromAsync("template0 encoding 'UTF8' locale 'C'");

    /// <summary>Returns the connection string of a new database that has the market's schema and no events.</summary>
    public async Task<string> CreateMigratedAsync() => await CreateFromAsync(await _migrated.Value);

    public async ValueTask DisposeAsync()
    {
        if (_running is not null)
            await _running.DisposeAsync();
        _folder?.Delete(recursive: true);
    }

    private async Task<string> CreateFromAsync(string template)
    {
        var server = await _server.Value;
        var name = $"test_{Interlocked.Increment(ref _created)}";
        await using var connection = new NpgsqlConnection(server);
        await connection.OpenAsync();
        await using var create = new NpgsqlCommand($"create database {name} template {template}", connection);
        await create.ExecuteNonQueryAsync();

        // Finished tests' idle connections would otherwise use up the server's. No test crashes this server, so commits need not wait for the disk.
        return new NpgsqlConnectionStringBuilder(server) { Database = name, ConnectionIdleLifetime = 5, ConnectionPruningInterval = 1, Options = "-c synchronous_commit=off" }
            .ConnectionString;
    }

    private async Task<string> MigrateTemplateAsync()
    {
        // A database cannot be copied while a pool keeps a connection to it.
        var template = new NpgsqlConnectionStringBuilder(await CreateAsync()) { Pooling = false };
        await using var host = await MarketHost.StartAsync(
            new() { ConnectionString = template.ConnectionString, SimulatedStart = DateTimeOffset.UnixEpoch }, CancellationToken.None);
        return template.Database!;
    }

    private async Task<string> StartAsync()
    {
        if (Environment.GetEnvironmentVariable("MARKETOPS_TEST_DATABASE") == "container")
            return await StartContainerAsync();

        try
        {
            await PostgresBinaries.ObtainAsync(majorVersion: null, Console.Error.WriteLine, CancellationToken.None);
        }
        catch (DatabaseException noBinaries)
        {
            await Console.Error.WriteLineAsync($"{noBinaries.Message}\nTrying a container instead.");
            return await StartContainerAsync();
        }

        _folder = Directory.CreateTempSubdirectory("marketops-test-");
        var embedded = await EmbeddedPostgres.StartAsync(_folder.FullName, Tenancy.Owner, Console.Error.WriteLine, CancellationToken.None);
        _running = embedded;
        return embedded.ConnectionString;
    }

    private async Task<string> StartContainerAsync()
    {
        var container = new PostgreSqlBuilder($"postgres:{PinnedPostgres.MajorVersion}-alpine")
            .WithCommand("-c", "max_connections=300")
            .Build();
        _running = container;
        await container.StartAsync();
        return container.GetConnectionString();
    }
}
