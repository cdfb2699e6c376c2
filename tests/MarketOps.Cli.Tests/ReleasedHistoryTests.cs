using System.IO.Compression;
using System.Runtime.CompilerServices;
using MarketOps.Tests;
using Npgsql;

namespace MarketOps.Cli.Tests;

/// <summary>A database as each release left it. Those in <c>Releases</c> are never made again: a build that fails on one has broken what users stored.</summary>
public sealed class ReleasedHistoryTests(TestDatabase databases) : IDisposable
{
    private const string Dump = "market.dump.br", Day = "2026-07-31";

    /// <summary>Small answers, of which the rest of a day's figures are the causes.</summary>
    private static readonly string[] KeptFiles = ["ledger.csv", "invoices.csv"];

    private readonly ScratchFolder _scratch = new();

    public static TheoryData<string> Releases => [.. Directory.GetDirectories(Path.Combine(AppContext.BaseDirectory, "Releases")).Select(folder => Path.GetFileName(folder))];

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Releases))]
    public async Task It_opens_verifies_and_rebuilds_to_the_same_books(string release)
    {
        var (folder, connection) = (Path.Combine(AppContext.BaseDirectory, "Releases", release), await databases.CreateAsync());
        await using (var packed = new BrotliStream(File.OpenRead(Path.Combine(folder, Dump)), CompressionMode.Decompress))
        await using (var plain = File.Create(_scratch["dump"]))
            await packed.CopyToAsync(plain, Cancellation);
        await PostgresTools.RunAsync("pg_restore", connection, "--no-owner", "--single-transaction", _scratch["dump"]);

        await Executable.SucceedAsync("migrate", "--connection", connection);
        await AssertSameBooksAsync();
        await Executable.SucceedAsync("projections", "rebuild", "--connection", connection);
        await AssertSameBooksAsync();
        Assert.Contains("Unsealed events: 0.", (await Executable.SucceedAsync("audit", "verify", "--connection", connection, "--seals", folder)).Output);

        // An event that no projection or replay reads must open too.
        await using var source = NpgsqlDataSource.Create(connection);
        await using var events = await source.CreateCommand($"select distinct on (type) {Market.Audit.RawEvent.Columns} from market.mt_events").ExecuteReaderAsync(Cancellation);
        while (await events.ReadAsync(Cancellation))
            Assert.NotNull(Market.Audit.RawEvent.From(events).Parse());

        async Task AssertSameBooksAsync()
        {
            await Executable.SucceedAsync("export", "--connection", connection, "--out", _scratch["out"]);
            Assert.All(KeptFiles, name => Assert.Equal(File.ReadAllText(Path.Combine(folder, name)), File.ReadAllText(_scratch[$"out/{name}"])));
        }
    }

    /// <summary>Run once for a release: see docs/development.md. The day ends a month, and has a trip and a line outage, for more kinds of event.</summary>
    [Fact(Explicit = true)]
    public async Task Record_this_release()
    {
        var (folder, connection) = (Path.Combine(SourceFolder(), "Releases", typeof(MarketStore).Assembly.GetName().Version!.ToString(3)), await databases.CreateAsync());
        Assert.False(Directory.Exists(folder), $"{folder} is there already.");
        await Executable.SucceedAsync(
            "simulate", "--day", Day, "--trip", "bluff-1@08:00+1", "--line-outage", "MESA-LAKE@13:00+2", "--connection", connection, "--seals", _scratch["seals"], "--out", _scratch["out"]);
        await PostgresTools.RunAsync("pg_dump", connection, "--format=custom", "--compress=0", $"--file={_scratch["dump"]}");

        // The signing key stays behind.
        foreach (var file in Directory.GetFiles(_scratch["seals/public"]))
            File.Copy(file, Path.Combine(Directory.CreateDirectory(Path.Combine(folder, "public")).FullName, Path.GetFileName(file)));
        foreach (var name in KeptFiles)
            File.Copy(_scratch[$"out/{name}"], Path.Combine(folder, name));
        await using var packed = new BrotliStream(File.Create(Path.Combine(folder, Dump)), CompressionLevel.SmallestSize);
        await packed.WriteAsync(await File.ReadAllBytesAsync(_scratch["dump"], Cancellation), Cancellation);

        static string SourceFolder([CallerFilePath] string path = "") => Path.GetDirectoryName(path)!;
    }
}
