using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using Npgsql;

namespace MarketOps.Cli.Database;

/// <summary>PostgreSQL's files in a folder, and the server on them. The caller holds the folder's lock.</summary>
internal sealed class Cluster(string home, PostgresBinaries binaries, ServerAccount account)
{
    private const string User = "marketops";
    private const string Data = "cluster";
    private const string Password = "password";
    private const string Log = "server.log";
    private const string Lz4 = "default_toast_compression=lz4";
    private const int StartAttempts = 5;

    /// <summary>Recovery after a crash, and the last checkpoint before a stop, take as long as the disk makes them.</summary>
    private const string PatienceSeconds = "600";

    public string DataPath => Path.Combine(home, Data);

    public static string HomeIn(string folder) => Path.Combine(folder, "postgres");

    /// <summary>Opens the folder's cluster, making it first if there is none.</summary>
    public static async Task<Cluster> OpenAsync(string folder, Action<string> report, CancellationToken cancellationToken)
    {
        var home = HomeIn(folder);
        var binaries = await PostgresBinaries.ObtainAsync(Directory.Exists(home) ? MajorVersionOf(home) : null, report, cancellationToken);
        if (!Directory.Exists(home))
            await CreateAsync(folder, binaries, cancellationToken);
        RemoveUnfinished(folder);
        return new Cluster(home, binaries, await ServerAccount.ForAsync(home, cancellationToken));
    }

    public static string ConnectionString(string folder, int port) => new NpgsqlConnectionStringBuilder
    {
        Host = IPAddress.Loopback.ToString(),
        Port = port,
        Database = "postgres",
        Username = User,
        Password = File.ReadAllText(Path.Combine(HomeIn(folder), Password)),
        SslMode = SslMode.Disable,
        GssEncryptionMode = GssEncryptionMode.Disable,
    }.ConnectionString;

    /// <summary>Starts the server, first stopping one that a killed owner left, and returns its port.</summary>
    public async Task<int> StartAsync(CancellationToken cancellationToken)
    {
        await StopAsync();
        var hasLz4 = await HasLz4Async(cancellationToken);
        for (var attempt = 1; ; attempt++)
        {
            // PostgreSQL would take a reused id in this file for a live server. It still refuses while an old backend holds the memory.
            if (Postmaster.Find(DataPath) is null)
                File.Delete(Postmaster.PidFile(DataPath));
            KeepLastLog();
            var port = FreePort();
            try
            {
                // Once begun, a start is seen through, so that there is a known server to stop.
                await ControlAsync("start", "--log", account.PathOf(Log), "-o", "-c " + string.Join(" -c ", Settings(port, hasLz4)));
                return port;
            }
            catch (DatabaseException failure)
            {
                var log = File.Exists(Path.Combine(home, Log)) ? File.ReadAllLines(Path.Combine(home, Log)) : [];
                if (attempt == StartAttempts || !log.Any(line => line.Contains(" in use", StringComparison.Ordinal)))
                    throw new DatabaseException($"{failure.Message}\n{Path.Combine(home, Log)} ends:\n{string.Join('\n', log.TakeLast(5))}");
            }

            // The port was taken meanwhile, or a killed server's backends have not yet noticed.
            await Task.Delay(TimeSpan.FromSeconds(attempt), cancellationToken);
        }
    }

    public async Task StopAsync()
    {
        try
        {
            if (Postmaster.Find(DataPath) is not null)
                await ControlAsync("stop", "--mode", "fast");
        }
        catch (DatabaseException) when (Postmaster.Find(DataPath) is null)
        {
            // It was already on its way down.
        }
    }

    private Task<string> ControlAsync(string verb, params string[] arguments) => ExternalProgram.RunAsync(
        account.Describe(binaries.PathOf("pg_ctl"), [verb, "-D", account.PathOf(Data), "--wait", "-t", PatienceSeconds, .. arguments]),
        $"{verb} PostgreSQL");

    private static string[] Settings(int port, bool hasLz4)
    {
        var memoryMb = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 20;
        string[] settings =
        [
            $"port={port}",
            $"listen_addresses={IPAddress.Loopback}",
            "unix_socket_directories=",
            "fsync=on",
            "max_connections=300",
            $"shared_buffers={Math.Clamp(memoryMb / 16, 32, 512)}MB",
            "work_mem=16MB",
            "max_wal_size=2GB",
            "random_page_cost=1.1",

            // Compiling and parallel workers cost the market's short queries more than they save.
            "jit=off",
            "max_parallel_workers_per_gather=0",

            // Failed statements hold participants' offers.
            "log_min_error_statement=panic",
            "log_checkpoints=off",
        ];
        return hasLz4 ? [.. settings, Lz4] : settings;
    }

    /// <summary>Asks the server to read the setting, which a build without lz4 refuses.</summary>
    private async Task<bool> HasLz4Async(CancellationToken cancellationToken)
    {
        try
        {
            var show = account.Describe(binaries.PathOf("postgres"), "-C", "port", "-D", account.PathOf(Data), "-c", Lz4);
            await ExternalProgram.RunAsync(show, "use lz4", cancellationToken);
            return true;
        }
        catch (DatabaseException)
        {
            return false;
        }
    }

    private void KeepLastLog()
    {
        if (File.Exists(Path.Combine(home, Log)))
            File.Move(Path.Combine(home, Log), Path.Combine(home, "previous.log"), overwrite: true);
    }

    /// <summary>Builds the cluster under another name, so that one which has the real name is whole.</summary>
    private static async Task CreateAsync(string folder, PostgresBinaries binaries, CancellationToken cancellationToken)
    {
        var staging = PrivateFolder.Create(Path.Combine(folder, $"new-{Guid.NewGuid():N}"));
        using (var password = File.Create(Path.Combine(staging, Password)))
        {
            password.Write(Encoding.ASCII.GetBytes(RandomNumberGenerator.GetHexString(48)));
            password.Flush(flushToDisk: true);
        }

        var account = await ServerAccount.ForAsync(staging, cancellationToken);
        var initdb = account.Describe(
            binaries.PathOf("initdb"),
            ["-D", account.PathOf(Data), "-U", User, "--pwfile", account.PathOf(Password), "-A", "scram-sha-256", "-E", "UTF8", "--locale=C"]);
        initdb.Environment["TZ"] = "UTC";
        await ExternalProgram.RunAsync(initdb, "create the database", cancellationToken);
        Directory.Move(staging, HomeIn(folder));
    }

    private static void RemoveUnfinished(string folder)
    {
        foreach (var unfinished in Directory.GetDirectories(folder, "new-*"))
        {
            try
            {
                Directory.Delete(unfinished, recursive: true);
            }
            catch (IOException)
            {
                // A killed owner's initdb is still writing there. The next start removes it.
            }
        }
    }

    private static int MajorVersionOf(string home)
    {
        var file = Path.Combine(home, Data, "PG_VERSION");
        return int.TryParse(File.ReadAllText(file), CultureInfo.InvariantCulture, out var version)
            ? version
            : throw new DatabaseException($"{file} does not hold a version of PostgreSQL. Restore the data folder from a backup.");
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
