using JasperFx.Events;
using MarketOps.Cli.Database;
using MarketOps.Contracts;
using MarketOps.Market.Platform;
using Marten;
using Npgsql;

namespace MarketOps.Benchmarks.IntakeSuite;

/// <summary>Measures how fast bids are taken, beside bare Marten appends to the same server.</summary>
internal static class IntakeRows
{
    private const int BatchLength = 200;
    private const int WarmUpRounds = 2;
    private const int Rounds = 3;

    /// <returns>Whether every target was met.</returns>
    public static async Task<bool> RunAsync(TimeSpan round)
    {
        var folder = Directory.CreateTempSubdirectory("marketops-intake-");
        try
        {
            await using var server = await EmbeddedPostgres.StartAsync(folder.FullName, Tenancy.Owner, Console.Error.WriteLine, CancellationToken.None);
            return await MeasureAsync(server.ConnectionString, round);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static async Task<bool> MeasureAsync(string connectionString, TimeSpan round)
    {
        await RequireDurabilityAsync(connectionString);
        await using var floor = await BiddingFloor.OpenAsync(connectionString);
        await using var store = DocumentStore.For(options =>
        {
            options.Connection(EventStore.Tuned(connectionString));
            options.DatabaseSchemaName = "bare";
            options.DisableNpgsqlLogging = true;
            options.Events.StreamIdentity = StreamIdentity.AsString;
            options.Events.AppendMode = EventAppendMode.QuickWithServerTimestamps;
            options.Events.AddEventType<SubmitVirtualBid>();
        });
        await store.Storage.ApplyAllConfiguredChangesToDatabaseAsync();
        var bare = new Load("Bare Marten append", 1, async sender =>
        {
            await using var session = store.LightweightSession();
            session.Events.Append(BiddingFloor.NameOf(sender), BiddingFloor.Bid(sender));
            await session.SaveChangesAsync();
        });
        (Load Load, double? Target)[] rows =
        [
            (bare, null),
            (new("Single command", 1, floor.SendOneAsync), 0.6),
            (new($"Batch of {BatchLength} bids", BatchLength, sender => floor.SendBatchAsync(sender, BatchLength)), 10),
        ];

        // The rows take turns, so that whatever else the machine does falls on all of them.
        for (var i = -WarmUpRounds; i < Rounds; i++)
        {
            foreach (var (load, _) in rows)
            {
                await load.RunAsync(round);
                if (i < 0)
                    load.Forget();
            }
        }

        await floor.CheckAsync();
        Console.WriteLine("| Message | p50 | p99 | Bids a second | Ratio | Target |\n|---|---|---|---|---|---|");
        foreach (var (load, target) in rows)
        {
            var verdict = target is null ? "" : $"{target}: {(Ratio(load) >= target ? "met" : "missed")}";
            Console.WriteLine($"| {load.Name} | {load.Percentile(50):N1} ms | {load.Percentile(99):N1} ms | {load.BidsPerSecond:N0} | {Ratio(load):0.00} | {verdict} |");
        }

        return !rows.Any(row => Ratio(row.Load) < row.Target);

        double Ratio(Load load) => load.BidsPerSecond / bare.BidsPerSecond;
    }

    private static async Task RequireDurabilityAsync(string connectionString)
    {
        await using var source = NpgsqlDataSource.Create(connectionString);
        await using var settings = source.CreateCommand("select current_setting('fsync') = 'on' and current_setting('synchronous_commit') = 'on'");
        if (await settings.ExecuteScalarAsync() is not true)
            throw new BenchmarkException("The server must have fsync and synchronous_commit on.");
    }
}
