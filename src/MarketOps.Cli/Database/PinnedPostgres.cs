namespace MarketOps.Cli.Database;

/// <summary>
/// PostgreSQL for a machine that has none: one pinned version of conda-forge's build, fetched by the user's own conda client, which
/// checks each package against the channel's checksums.
/// </summary>
internal static class PinnedPostgres
{
    public const int MajorVersion = 17;

    /// <summary>Names the folder that keeps the fetched programs.</summary>
    public const string CacheVariable = "MARKETOPS_CACHE";

    private const string Version = "17.10";

    private const UnixFileMode ReadableByAll =
        PrivateFolder.Mode | UnixFileMode.GroupRead | UnixFileMode.GroupExecute | UnixFileMode.OtherRead | UnixFileMode.OtherExecute;

    private static readonly string[] Clients = ["micromamba", "mamba", "conda"];

    /// <summary>Root's own cache is out of reach of the account that the server runs as.</summary>
    private static string CacheFolder =>
        Environment.GetEnvironmentVariable(CacheVariable) is { Length: > 0 } chosen ? Path.GetFullPath(chosen)
        : ServerAccount.IsRoot ? "/var/cache/marketops"
        : Path.Combine(
            Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify),
            "marketops");

    public static async Task<PostgresBinaries> ObtainAsync(Action<string> report, CancellationToken cancellationToken)
    {
        // A conda environment cannot be moved, so it is made in its place and then marked as whole.
        var home = Path.Combine(CacheFolder, $"postgres-{Version}");
        var mark = Path.Combine(home, "complete");
        if (!File.Exists(mark))
            await InstallAsync(home, mark, report, cancellationToken);
        return new PostgresBinaries(OperatingSystem.IsWindows() ? Path.Combine(home, "Library", "bin") : Path.Combine(home, "bin"), MajorVersion);
    }

    private static async Task InstallAsync(string home, string mark, Action<string> report, CancellationToken cancellationToken)
    {
        var client = Clients.SelectMany(name => ExternalProgram.SearchPath.Select(folder => ExternalProgram.In(folder, name))).FirstOrDefault(File.Exists)
            ?? throw new DatabaseException("Nor is micromamba, mamba or conda, which could fetch it.");
        if (!Directory.Exists(CacheFolder))
            OpenToAll(Directory.CreateDirectory(CacheFolder));
        await using var turn = await WaitForTurnAsync(cancellationToken);
        if (File.Exists(mark))
            return;

        report($"PostgreSQL is not installed. Fetching version {Version} from conda-forge with {Path.GetFileName(client)} into {CacheFolder}, once.");
        Discard(home);
        try
        {
            // Copied, not linked, so that opening the files to all leaves the user's package cache as it is.
            var create = ExternalProgram.Describe(
                client, "create", "--yes", "--quiet", "--copy", "--prefix", home, "--override-channels", "--channel", "conda-forge", $"postgresql={Version}");
            await ExternalProgram.RunAsync(create, $"fetch PostgreSQL {Version}", cancellationToken);
            var folder = new DirectoryInfo(home);
            foreach (var entry in folder.EnumerateFileSystemInfos("*", new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = FileAttributes.ReparsePoint }).Append(folder))
                OpenToAll(entry);
            await File.WriteAllTextAsync(mark, "", cancellationToken);
        }
        catch
        {
            Discard(home);
            throw;
        }
    }

    private static async Task<FileStream> WaitForTurnAsync(CancellationToken cancellationToken)
    {
        var path = Path.Combine(CacheFolder, "fetch.lock");
        while (true)
        {
            try
            {
                return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (IOException) when (File.Exists(path))
            {
                await Task.Delay(TimeSpan.FromSeconds(1), cancellationToken);
            }
        }
    }

    private static void Discard(string home)
    {
        if (Directory.Exists(home))
            Directory.Delete(home, recursive: true);
    }

    /// <summary>Whatever the umask is, the server's account must be able to run these public programs.</summary>
    private static void OpenToAll(FileSystemInfo entry)
    {
        if (!OperatingSystem.IsWindows())
            entry.UnixFileMode = ReadableByAll;
    }
}
