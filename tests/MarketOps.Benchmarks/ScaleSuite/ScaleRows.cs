using System.Diagnostics;
using MarketOps.Benchmarks.DaysSuite;
using MarketOps.Cli;
using MarketOps.Cli.Database;
using MarketOps.Cli.Export;
using MarketOps.Cli.Terminal;
using Npgsql;

namespace MarketOps.Benchmarks.ScaleSuite;

/// <summary>Runs a day of a MATPOWER case as <c>simulate</c> does, verifies it, and measures the time outside the engine beside bare Marten.</summary>
internal static class ScaleRows
{
    public const string PjmSizeCase = "case_ACTIVSg10k.m";

    private const double MostOfBare = 2.5, MostGibibytes = 4, Mebibyte = 1 << 20;

    private static readonly DateOnly Day = new(2026, 7, 15);
    private static readonly DateTimeOffset DayAheadClose = new(2026, 7, 14, 11, 0, 0, TimeSpan.FromHours(-4));

    /// <param name="folder">Where the data and the result files go, and stay.</param>
    /// <returns>Whether every target was met.</returns>
    public static async Task<bool> RunAsync(string folder, string caseName)
    {
        if (Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any())
            throw new BenchmarkException($"{folder} is not empty.");

        NativeOutput.Silence();
        var location = new StoreLocation.Folder(Path.Combine(folder, "data"));
        TimedMarket? timed = null;
        var run = new SimulationRun(CaseFolder.Find("matpower", caseName)[0], Day, days: 1, SimulationPlan.DefaultSeed) { Watch = market => timed = new(market, DayAheadClose) };
        using var meter = new RunMeter();
        await using var store = await MarketStore.OpenForAsync(run.Plan, location, CancellationToken.None);
        var clock = Stopwatch.StartNew();
        var desk = await run.FinishAsync(store, CancellationToken.None);
        var simulated = Lap() - timed!.Paused.Elapsed.TotalSeconds;
        var fallbacks = await run.FallbacksAsync(desk, CancellationToken.None);
        DaysRows.Print(meter.ByKind(), fallbacks);
        await ResultFiles.In(Path.Combine(folder, "out")).WriteAsync(desk, Day, days: 1, CancellationToken.None);
        var (written, peak) = (Lap(), PeakMebibytes());

        await using var server = await EmbeddedPostgres.StartAsync(location.Path, Tenancy.Guest, Console.Error.WriteLine, CancellationToken.None);
        var (bare, events, batches) = await BareAppends.RepeatAsync(server.ConnectionString);
        var (engine, runs) = (meter.ByKind().Sum(kind => kind.EngineSeconds) + meter.EstimateSeconds, meter.ByKind().Sum(kind => kind.Seconds.Sum()));
        var (commands, queries, steps) = (timed.Commands.Elapsed.TotalSeconds, timed.Queries.Elapsed.TotalSeconds, timed.Steps.Elapsed.TotalSeconds);
        var outside = simulated - engine;
        Console.WriteLine($"""

            | Part | Time |
            |---|---|
            | The engine: solves | {engine - meter.EstimateSeconds:N0} s |
            | The engine: state estimates | {meter.EstimateSeconds:N0} s |
            | Runs, outside the engine | {runs - engine:N0} s |
            | Settlement, scoring and other steps | {steps - runs:N0} s |
            | Commands | {commands:N0} s |
            | The sandbox's queries | {queries:N0} s |
            | The sandbox itself, start-up and the last seal | {simulated - steps - commands - queries:N0} s |
            | All outside the engine | {outside:N0} s |
            | Bare Marten: {events:N0} events in {batches:N0} transactions | {bare:N0} s |

            Outside the engine: {outside / bare:0.00} times bare Marten ({MostOfBare}: {Verdict(outside <= MostOfBare * bare)}).
            Peak memory: {peak:N0} MiB ({MostGibibytes} GiB: {Verdict(peak < 1024 * MostGibibytes)}). The result files took {written:N0} s.
            """);
        PrintReplies("with nothing else to do", timed.ReplyMs!.Value.Quiet);
        PrintReplies("during the day-ahead run", timed.ReplyMs.Value.Solving);
        await PrintSizesAsync(server.ConnectionString);

        Lap();
        var verifying = await VerifyAsync(location.Path);
        Console.WriteLine($"The day verified in {Lap():N0} s, with a peak memory of {verifying:N0} MiB ({MostGibibytes} GiB: {Verdict(verifying < 1024 * MostGibibytes)}).");
        return outside <= MostOfBare * bare && Math.Max(peak, verifying) < 1024 * MostGibibytes && fallbacks.Count == 0;

        double Lap()
        {
            var seconds = clock.Elapsed.TotalSeconds;
            clock.Restart();
            return seconds;
        }
    }

    /// <summary>Runs <c>marketops audit verify</c>, in a process of its own as an auditor would.</summary>
    /// <returns>Its peak memory in MiB, as last seen.</returns>
    private static async Task<double> VerifyAsync(string data)
    {
        using var audit = Process.Start(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", [typeof(MarketStore).Assembly.Location, "audit", "verify", "--data", data]);
        var (ending, peak) = (audit.WaitForExitAsync(), 0L);
        try
        {
            while (await Task.WhenAny(ending, Task.Delay(200)) != ending)
            {
                audit.Refresh();
                peak = Math.Max(peak, audit.PeakWorkingSet64);
            }
        }
        catch (InvalidOperationException)
        {
            // It ended between the wait and the look.
            await ending;
        }

        return audit.ExitCode == 0 ? peak / Mebibyte : throw new BenchmarkException("The day does not verify.");
    }

    private static void PrintReplies(string when, double[] ms) => Console.WriteLine(
        $"{ms.Length:N0} commands at {Callers.PerSecond} a second {when}: p50 {ms[ms.Length / 2]:N0} ms, p99 {ms[ms.Length * 99 / 100]:N0} ms, worst {ms[^1]:N0} ms.");

    private static string Verdict(bool met) => met ? "met" : "**missed**";

    private static double PeakMebibytes()
    {
        using var self = Process.GetCurrentProcess();
        return self.PeakWorkingSet64 / Mebibyte;
    }

    private static async Task PrintSizesAsync(string connectionString)
    {
        await using var source = NpgsqlDataSource.Create(connectionString);
        await using var sizes = source.CreateCommand("""
            select coalesce(sum(size) filter (where name in ('mt_events', 'mt_streams')), 0)::bigint, coalesce(sum(size) filter (where name = 'seals'), 0)::bigint, sum(size)::bigint
            from (select tablename as name, pg_total_relation_size(format('%I.%I', schemaname, tablename)) as size from pg_tables where schemaname = 'market') tables
            """);
        await using var row = await sizes.ExecuteReaderAsync();
        await row.ReadAsync();
        var (events, seals, all) = (row.GetInt64(0) / Mebibyte, row.GetInt64(1) / Mebibyte, row.GetInt64(2) / Mebibyte);
        Console.WriteLine($"Stored, with indexes: {all:N0} MiB, of which events {events:N0}, projections {all - events - seals:N0} and seals {seals:N0}.");
    }
}
