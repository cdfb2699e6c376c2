using System.Diagnostics;
using System.Globalization;

namespace MarketOps.Cli.Database;

/// <summary>How a command needs the data folder.</summary>
internal enum Tenancy
{
    /// <summary>It runs the market, and is refused while another does. Guests may join it.</summary>
    Owner,

    /// <summary>It is soon done. It uses the owner's server, or starts one that others wait to be stopped.</summary>
    Guest,
}

/// <summary>
/// A real PostgreSQL in a data folder, for as long as this is held. It listens on loopback, under a random password that only the
/// folder's user can read.
/// </summary>
internal sealed class EmbeddedPostgres : IAsyncDisposable
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(2);

    private readonly Running? _running;

    private EmbeddedPostgres(string connectionString, Running? running) => (ConnectionString, _running) = (connectionString, running);

    public string ConnectionString { get; }

    public static bool ExistsIn(string dataFolder) => Directory.Exists(FolderIn(dataFolder));

    /// <param name="report">Told of anything that makes the user wait.</param>
    /// <exception cref="DatabaseException">The folder is in use or cannot be used, or PostgreSQL cannot be had.</exception>
    public static async Task<EmbeddedPostgres> StartAsync(
        string dataFolder, Tenancy tenancy, Action<string> report, CancellationToken cancellationToken)
    {
        try
        {
            return await AcquireAsync(dataFolder, tenancy, report, cancellationToken);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new DatabaseException($"{dataFolder} cannot be used as the data folder: {failure.Message}") { IsBadInput = true };
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (_running is null)
            return;

        using (_running.Lock)
        using (_running.Watcher)
        {
            File.Delete(OwnerFile(_running.Folder));
            await _running.Cluster.StopAsync();
            _running.Watcher?.StandardInput.Close();
        }
    }

    private static async Task<EmbeddedPostgres> AcquireAsync(
        string dataFolder, Tenancy tenancy, Action<string> report, CancellationToken cancellationToken)
    {
        Directory.CreateDirectory(dataFolder);
        var folder = PrivateFolder.Create(FolderIn(dataFolder));
        var waited = Stopwatch.StartNew();
        for (var attempt = 0; waited.Elapsed < LongestWait; attempt++)
        {
            if (TryLock(folder) is { } held)
                return await OwnAsync(folder, held, tenancy, report, cancellationToken);

            // The first look may find the file of a killed owner, which the lock's new holder is about to delete.
            if (attempt > 0 && ReadOwner(folder) is var (processId, port))
            {
                return tenancy == Tenancy.Guest
                    ? new EmbeddedPostgres(Cluster.ConnectionString(folder, port), running: null)
                    : throw InUse(dataFolder, $"another marketops (process {processId})");
            }

            if (attempt == 30)
                report($"Waiting for another marketops to finish with {dataFolder}.");
            await Task.Delay(TimeSpan.FromMilliseconds(100), cancellationToken);
        }

        throw InUse(dataFolder, "another marketops");
    }

    private static async Task<EmbeddedPostgres> OwnAsync(
        string folder, FileStream held, Tenancy tenancy, Action<string> report, CancellationToken cancellationToken)
    {
        Cluster? started = null;
        try
        {
            File.Delete(OwnerFile(folder));
            var cluster = await Cluster.OpenAsync(folder, report, cancellationToken);
            var port = await cluster.StartAsync(cancellationToken);
            started = cluster;
            var running = new Running(folder, held, cluster, Postmaster.StopWithThisProcess(cluster.DataPath));
            if (tenancy == Tenancy.Owner)
                await File.WriteAllTextAsync(OwnerFile(folder), $"{Environment.ProcessId} {port}\n", cancellationToken);
            return new EmbeddedPostgres(Cluster.ConnectionString(folder, port), running);
        }
        catch
        {
            using (held)
                await (started?.StopAsync() ?? Task.CompletedTask);
            throw;
        }
    }

    /// <summary>The system drops this lock when its holder dies, so it never goes stale.</summary>
    private static FileStream? TryLock(string folder)
    {
        var path = Path.Combine(folder, "lock");
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Read, FileShare.None);
        }
        catch (IOException) when (File.Exists(path))
        {
            return null;
        }
    }

    private static (int ProcessId, int Port)? ReadOwner(string folder)
    {
        try
        {
            // Without its line break the file is still being written.
            return File.ReadAllText(OwnerFile(folder)).Split(' ', '\n') is [var processId, var port, ""]
                ? (int.Parse(processId, CultureInfo.InvariantCulture), int.Parse(port, CultureInfo.InvariantCulture))
                : null;
        }
        catch (IOException)
        {
            return null;
        }
    }

    private static DatabaseException InUse(string dataFolder, string holder) =>
        new($"{dataFolder} is in use by {holder}. Stop that one, or choose another folder with --data.") { IsBadInput = true };

    private static string FolderIn(string dataFolder) => Path.Combine(dataFolder, "database");

    private static string OwnerFile(string folder) => Path.Combine(folder, "owner");

    private sealed record Running(string Folder, FileStream Lock, Cluster Cluster, Process? Watcher);
}
