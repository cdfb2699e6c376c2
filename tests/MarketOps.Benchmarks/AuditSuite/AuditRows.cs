using System.Diagnostics;
using MarketOps.Cli;
using MarketOps.Cli.Database;
using MarketOps.Market.Audit;
using MarketOps.Market.Platform;
using Npgsql;

namespace MarketOps.Benchmarks.AuditSuite;

/// <summary>Measures a full verify beside the simulation of its day, and the chain check beside a bare read of its events.</summary>
internal static class AuditRows
{
    private const int VerifyRounds = 3, ChainRounds = 5, SmallEvents = 100_000, SmallBytes = 500;
    private const double MostOfSimulation = 0.5, MostOfBareRead = 2, MostHeldMebibytes = 8;
    private const double Mebibyte = 1 << 20;

    private static readonly DateOnly Day = new(2026, 7, 15);

    /// <returns>Whether every target was met.</returns>
    public static async Task<bool> RunAsync()
    {
        var root = Directory.CreateTempSubdirectory("marketops-audit-");
        try
        {
            var location = new StoreLocation.Folder(root.FullName);
            var days = await SimulateAndVerifyAsync(location);
            Console.WriteLine("| Work | Time | Baseline | Its time | Ratio | Memory held | Target |");
            Console.WriteLine("|---|---|---|---|---|---|---|");
            var met = Print("Full verify of a day", "Simulating it", days, MostOfSimulation, held: null);

            await using var server = await EmbeddedPostgres.StartAsync(location.Path, Tenancy.Owner, Console.Error.WriteLine, CancellationToken.None);
            var folder = new SealFolder(location.SealFolder!);
            met &= await ChainRowAsync("that day", server.ConnectionString, folder);
            await AddSmallEventsAsync(server.ConnectionString, folder);
            return met & await ChainRowAsync("mostly small events", server.ConnectionString, folder);
        }
        finally
        {
            root.Delete(recursive: true);
        }
    }

    /// <summary>The simulation is most of the suite's time, so it runs once.</summary>
    private static async Task<List<(double Verify, double Simulate)>> SimulateAndVerifyAsync(StoreLocation.Folder location)
    {
        var run = new SimulationRun(casePath: null, Day, days: 1, SimulationPlan.DefaultSeed);
        await using var store = await MarketStore.OpenForAsync(run.Plan, location, CancellationToken.None);
        var simulate = await SecondsAsync(() => run.FinishAsync(store, CancellationToken.None));
        List<(double Verify, double Simulate)> rounds = [];
        while (rounds.Count < VerifyRounds)
        {
            rounds.Add((await SecondsAsync(VerifyAsync), simulate));
            Console.Error.WriteLine($"Verified in {rounds[^1].Verify:0.0} s.");
        }

        return rounds;

        async Task VerifyAsync()
        {
            var trust = Trust.Read(null, null, new(location.SealFolder!));
            await using var archive = await store.SnapshotAsync(CancellationToken.None);
            if (await Auditor.VerifyAsync(archive, trust, days: null) is { Findings: [var first, ..] })
                throw new BenchmarkException($"The day does not verify: {first.Message}");
        }
    }

    private static async Task<bool> ChainRowAsync(string name, string connectionString, SealFolder folder)
    {
        var (events, bytes) = await ReadBareAsync(connectionString);
        var held = await MostHeldAsync(CheckAsync);
        List<(double, double)> rounds = [];
        for (var round = 0; round < ChainRounds; round++)
            rounds.Add((await SecondsAsync(CheckAsync), await SecondsAsync(() => ReadBareAsync(connectionString))));
        return Print($"Chain check, {name}: {events:N0} events, {bytes / Mebibyte:N0} MiB", "Bare Npgsql", rounds, MostOfBareRead, held);

        async Task CheckAsync()
        {
            var trust = Trust.Read(null, null, folder);
            await using var archive = await DatabaseArchive.OpenAsync(connectionString, CancellationToken.None);
            var (counts, findings) = await ChainCheck.RunAsync(archive, trust);
            if (findings.Count > 0 || counts.Events != events)
                throw new BenchmarkException($"The chain check hashed {counts.Events} of {events} events, with {findings.Count} findings.");
        }
    }

    private static async Task<(long Events, long Bytes)> ReadBareAsync(string connectionString)
    {
        await using var connection = await OpenAsync(connectionString);
        await using var command = new NpgsqlCommand($"select {RawEvent.Columns} from {DatabaseArchive.Events} order by seq_id", connection);
        await using var reader = await command.ExecuteReaderAsync();
        long events = 0, bytes = 0;
        for (; await reader.ReadAsync(); events++)
            bytes += RawEvent.From(reader).Json.Length;
        return (events, bytes);
    }

    /// <summary>Small events are the check's hardest case, since each has three hashes whatever its size.</summary>
    private static async Task AddSmallEventsAsync(string connectionString, SealFolder folder)
    {
        await using var connection = await OpenAsync(connectionString);
        await using var command = new NpgsqlCommand($"""
            create temporary table copies as
                select stream_id || '/' || copy as stream_id, version, data, type, timestamp, user_name, causation_id
                from generate_series(1, 1000) copy, (select * from {DatabaseArchive.Events} where length(data::text) < {SmallBytes} offset 0) small limit {SmallEvents};
            insert into {EventStore.Schema}.mt_streams (id, version) select stream_id, max(version) from copies group by 1;
            insert into {DatabaseArchive.Events} (seq_id, id, stream_id, version, data, type, timestamp, user_name, causation_id)
                select nextval('{DatabaseArchive.Events}_sequence'), gen_random_uuid(), * from copies;
            analyze {DatabaseArchive.Events};
            """, connection);
        await command.ExecuteNonQueryAsync();
        await new Sealer(connectionString, folder).SealAsync(CancellationToken.None);
    }

    private static async Task<NpgsqlConnection> OpenAsync(string connectionString)
    {
        var connection = new NpgsqlConnection(new NpgsqlConnectionStringBuilder(connectionString) { Pooling = false, CommandTimeout = 0 }.ConnectionString);
        await connection.OpenAsync();
        return connection;
    }

    /// <summary>The most that the managed heap grows while work runs, in MiB, after full collections.</summary>
    private static async Task<double> MostHeldAsync(Func<Task> work)
    {
        var (before, most) = (GC.GetTotalMemory(forceFullCollection: true), 0L);
        var running = Task.Run(work);
        while (await Task.WhenAny(running, Task.Delay(20)) != running)
        {
            GC.Collect();
            var after = GC.GetGCMemoryInfo(GCKind.FullBlocking);
            most = Math.Max(most, after.HeapSizeBytes - after.FragmentedBytes - before);
        }

        await running;
        return most / Mebibyte;
    }

    private static async Task<double> SecondsAsync(Func<Task> work)
    {
        var started = Stopwatch.GetTimestamp();
        await work();
        return Stopwatch.GetElapsedTime(started).TotalSeconds;
    }

    private static bool Print(string work, string baseline, List<(double Work, double Baseline)> rounds, double mostRatio, double? held)
    {
        var ratio = Median(round => round.Work / round.Baseline);
        var met = ratio <= mostRatio && !(held > MostHeldMebibytes);
        var (memory, limit) = held is null ? ("", "") : ($"{held:0.0} MiB", $", in {MostHeldMebibytes} MiB");
        Console.WriteLine($"| {work} | {Median(round => round.Work):0.00} s | {baseline} | {Median(round => round.Baseline):0.00} s | {ratio:0.00} | {memory} "
            + $"| {mostRatio}{limit}: {(met ? "met" : "**missed**")} |");
        return met;

        double Median(Func<(double Work, double Baseline), double> figure) => rounds.Select(figure).Order().ElementAt(rounds.Count / 2);
    }
}
