using System.Text.Json;
using Npgsql;

namespace MarketOps.Cli;

/// <summary>
/// What a database is for. Its first use makes it a live market or one simulation, for good: on the real clock, a simulated market would
/// at once run every day from its own to today.
/// </summary>
internal static class StorePurpose
{
    /// <summary>Records what the store is for unless that is settled, and returns what holds.</summary>
    public static async Task<SimulationPlan?> ClaimAsync(
        NpgsqlConnection connection, SimulationPlan? asked, CancellationToken cancellationToken)
    {
        await using var isSettled = new NpgsqlCommand("select to_regclass('marketops_purpose') is not null", connection);
        if (await isSettled.ExecuteScalarAsync(cancellationToken) is true)
            return await ReadAsync(connection, cancellationToken);

        // A batch is one transaction, so the lock covers the making of the table too.
        await using var batch = new NpgsqlBatch(connection)
        {
            BatchCommands =
            {
                new("do $$ begin perform pg_advisory_xact_lock(hashtext('marketops_purpose'), 0); end $$"),
                new("create table if not exists marketops_purpose (simulation jsonb not null)"),
                new("insert into marketops_purpose select $1::jsonb where not exists (select from marketops_purpose)")
                {
                    Parameters = { new() { Value = JsonSerializer.Serialize(asked) } },
                },
            },
        };
        await batch.ExecuteNonQueryAsync(cancellationToken);
        return await ReadAsync(connection, cancellationToken);
    }

    public static async Task<SimulationPlan?> ReadAsync(NpgsqlConnection connection, CancellationToken cancellationToken)
    {
        await using var purpose = new NpgsqlCommand("select simulation::text from marketops_purpose", connection);
        return JsonSerializer.Deserialize<SimulationPlan>((string)(await purpose.ExecuteScalarAsync(cancellationToken))!);
    }

    /// <summary>Keeps the store for one run of its own simulation, until the connection closes.</summary>
    public static async Task ReserveAsync(SimulationPlan? held, SimulationPlan asked, StoreLocation location, NpgsqlConnection connection, CancellationToken cancellationToken)
    {
        var advice = location is StoreLocation.Folder ? "Choose another folder with --data." : "Name an empty database.";
        if (held is null)
            throw new UsageException($"There is a live market in {location.Name}, not a simulation. {advice}");
        if (held.DifferenceFrom(asked) is { } difference)
            throw new UsageException($"The simulation in {location.Name} was made with {difference}. {advice}");

        // A data folder has its own lock, but the user's server can be reached from anywhere.
        await using var reserve = new NpgsqlCommand("select pg_try_advisory_lock(hashtext('marketops_purpose'), 1)", connection);
        if (await reserve.ExecuteScalarAsync(cancellationToken) is not true)
            throw new UsageException($"Another marketops is running the simulation in {location.Name}.");
    }
}
