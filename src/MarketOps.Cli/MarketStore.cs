using System.Net.Sockets;
using MarketOps.Cli.Commands;
using MarketOps.Cli.Database;
using MarketOps.Cli.Service;
using MarketOps.Cli.Terminal;
using MarketOps.Client;
using MarketOps.Contracts;
using MarketOps.Market;
using MarketOps.Market.Audit;
using MarketOps.Market.Platform;
using MarketOps.Web;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace MarketOps.Cli;

/// <summary>An open database, and the market that is started on it.</summary>
internal sealed class MarketStore(StoreLocation location) : IAsyncDisposable
{
    private EmbeddedPostgres? _embedded;
    private NpgsqlConnection? _connection;
    private MarketHost? _host;
    private MarketArchive? _archive;
    private string _connectionString = "";

    /// <summary>Whoever sits at this command line. They can read the database itself, so nothing is kept from them.</summary>
    public static Actor ConsoleUser { get; } = new(Role.Operator, "console");

    /// <summary>The events and projections of a store from <see cref="OpenToReadAsync"/>.</summary>
    public MarketArchive Archive => _archive ?? throw new InvalidOperationException("The store was not opened to be read.");

    /// <summary>The simulation that the store holds; null for a live market.</summary>
    public SimulationPlan? Plan { get; private set; }

    /// <summary>The broker that the market is to use, if any.</summary>
    public Broker? Broker { get; set; }

    /// <summary>How the market's log is printed; null for not at all.</summary>
    public LogFormat? LogFormat { get; set; }

    /// <summary>The server's settings that are off, and without which a crash can lose an acknowledged command.</summary>
    public string[] UnsafeSettings { get; private set; } = [];

    /// <summary>Has the last word on the options with which the market starts.</summary>
    public Func<MarketOptions, MarketOptions>? Supply { get; set; }

    /// <summary>The folder of the key with which a market that is served or simulated seals its events; null for none.</summary>
    public string? SealFolder { get; set; } = location.SealFolder;

    /// <summary>Opens whatever is there. An empty store becomes a live market.</summary>
    public static Task<MarketStore> OpenAsync(StoreLocation location, Tenancy tenancy, CancellationToken cancellationToken) =>
        OpenAsync(location, tenancy, asked: null, cancellationToken);

    /// <summary>Opens a store that is already there, so that a mistyped folder does not become a new market.</summary>
    public static Task<MarketStore> OpenExistingAsync(StoreLocation location, Tenancy tenancy, CancellationToken cancellationToken) =>
        location is StoreLocation.Folder folder && !EmbeddedPostgres.ExistsIn(folder.Path)
            ? throw NoMarketIn(location)
            : OpenAsync(location, tenancy, cancellationToken);

    /// <summary>Opens the <see cref="Archive"/> of a market that is already there. It changes nothing, so a role that may only select will do.</summary>
    public static Task<MarketStore> OpenToReadAsync(StoreLocation location, CancellationToken cancellationToken) => VisitAsync(location, withArchive: true, cancellationToken);

    /// <summary>The same for <see cref="SnapshotAsync"/> alone, which takes no event or projection on trust.</summary>
    public static Task<MarketStore> OpenToAuditAsync(StoreLocation location, CancellationToken cancellationToken) => VisitAsync(location, withArchive: false, cancellationToken);

    public Task<DatabaseArchive> SnapshotAsync(CancellationToken cancellationToken) => DatabaseArchive.OpenAsync(_connectionString, cancellationToken);

    private static async Task<MarketStore> VisitAsync(StoreLocation location, bool withArchive, CancellationToken cancellationToken)
    {
        if (location is StoreLocation.Folder folder && !EmbeddedPostgres.ExistsIn(folder.Path))
            throw NoMarketIn(location);
        var store = new MarketStore(location);
        try
        {
            var connection = await store.ReachAsync(Tenancy.Guest, cancellationToken);
            await using var exists = new NpgsqlCommand($"select to_regclass('{EventStore.Schema}.mt_events') is not null and to_regclass('marketops_purpose') is not null", connection);
            if (await exists.ExecuteScalarAsync(cancellationToken) is not true)
                throw NoMarketIn(location);
            store.Plan = await StorePurpose.ReadAsync(connection, cancellationToken);
            store._archive = withArchive ? await MarketArchive.OpenAsync(store._connectionString, store.Plan?.Start, cancellationToken) : null;
            return store;
        }
        catch
        {
            await store.DisposeAsync();
            throw;
        }
    }

    /// <summary>Opens a store that is empty or holds this same simulation.</summary>
    public static Task<MarketStore> OpenForAsync(SimulationPlan plan, StoreLocation location, CancellationToken cancellationToken) =>
        OpenAsync(location, Tenancy.Owner, plan, cancellationToken);

    /// <summary>Starts the market on the store's own kind of clock. It stops with the store.</summary>
    public async Task<MarketHost> StartMarketAsync(bool runSagas, string[] urls, CancellationToken cancellationToken)
    {
        // A short visit leaves its events for the owner to seal.
        var isOwner = runSagas || urls.Length > 0;
        if (isOwner && SealFolder is null)
            Messages.Warning($"There is no signing key, so events are not sealed and an audit will fail. Name a folder for one with --seals or {SealOption.Variable}.");
        var options = new MarketOptions
        {
            ConnectionString = _connectionString,
            SimulatedStart = Plan?.Start,
            Urls = urls,
            Pages = ConsolePages.Map,
            Broker = Broker,
            RunSagas = runSagas,
            SealFolder = isOwner ? SealFolder : null,
            Logging = logging => ServiceLog.Configure(logging, LogFormat),
            Exporters = isOwner ? TelemetrySettings.Read(Environment.GetEnvironmentVariables()) : null,
        };
        return _host = await MarketHost.StartAsync(Supply?.Invoke(options) ?? options, cancellationToken);
    }

    /// <summary>Starts the market with its calendar at rest, and connects to it as whoever sits at this command line.</summary>
    public async Task<IMarketClient> ConnectAsync(CancellationToken cancellationToken) =>
        (await StartMarketAsync(runSagas: false, urls: [], cancellationToken)).ClientFor(ConsoleUser.Role, ConsoleUser.Name);

    /// <summary>Brings the schema up to this version with no market running, then gives a role its rights if one is named.</summary>
    /// <returns>Whether the schema was another version's, or absent.</returns>
    public async Task<bool> MigrateAsync(bool withBus, string? role, CancellationToken cancellationToken)
    {
        var options = new MarketOptions { ConnectionString = _connectionString, RunSagas = false, Logging = logging => ServiceLog.Configure(logging, format: null) };
        var parts = MarketComposition.Build(options, TimeProvider.System, Node.New());
        await using var disposal = (IAsyncDisposable)parts;
        var schema = parts.Services.GetRequiredService<MarketSchema>();
        var changed = await schema.MigrateAsync(withBus, always: true, cancellationToken);
        if (role is not null)
            await schema.GrantAsync(role, cancellationToken);
        return changed;
    }

    public async ValueTask DisposeAsync()
    {
        await using (_embedded)
        await using (_connection)
        await using (_archive)
        {
            if (_host is not null)
                await _host.DisposeAsync();
        }
    }

    private static UsageException NoMarketIn(StoreLocation location) =>
        new(location is StoreLocation.Folder ? $"{location.Name} holds no market. Name the data folder with --data." : $"There is no market in {location.Name}.");

    private static async Task<MarketStore> OpenAsync(
        StoreLocation location, Tenancy tenancy, SimulationPlan? asked, CancellationToken cancellationToken)
    {
        var store = new MarketStore(location);
        try
        {
            var connection = await store.ReachAsync(tenancy, cancellationToken);
            if (location is StoreLocation.Server)
                store.UnsafeSettings = await ServerFitness.CheckAsync(connection, location.Name, cancellationToken);
            store.Plan = await StorePurpose.ClaimAsync(connection, asked, cancellationToken);
            if (asked is not null)
                await StorePurpose.ReserveAsync(store.Plan, asked, location, connection, cancellationToken);
            return store;
        }
        catch (Exception failure)
        {
            await store.DisposeAsync();
            if (failure is PostgresException { SqlState: PostgresErrorCodes.InsufficientPrivilege } refusal)
                throw new SchemaException($"This user has no market in {location.Name} ({refusal.MessageText}). As the database's owner, run `marketops migrate --grant ROLE`.");
            throw;
        }
    }

    private async Task<NpgsqlConnection> ReachAsync(Tenancy tenancy, CancellationToken cancellationToken)
    {
        if (location is StoreLocation.Folder folder)
            _embedded = await EmbeddedPostgres.StartAsync(folder.Path, tenancy, Messages.Note, cancellationToken);
        _connectionString = _embedded?.ConnectionString ?? Checked((StoreLocation.Server)location);

        // Unpooled, so that its lock ends when it is closed.
        _connection = new NpgsqlConnection(new NpgsqlConnectionStringBuilder(_connectionString) { Pooling = false }.ConnectionString);
        try
        {
            await _connection.OpenAsync(cancellationToken);
            return _connection;
        }
        catch (Exception failure) when (failure is NpgsqlException or SocketException)
        {
            throw new DatabaseException($"Could not connect to {location.Name}: {failure.Message}");
        }
    }

    private static string Checked(StoreLocation.Server server)
    {
        try
        {
            if (!string.IsNullOrEmpty(new NpgsqlConnectionStringBuilder(server.ConnectionString).Host))
                return server.ConnectionString;
        }
        catch (ArgumentException)
        {
            // Npgsql's message may quote the password.
        }

        throw new UsageException($"{server.Setting} is not a connection string of the form Host=...;Database=...;Username=...;Password=...");
    }
}
