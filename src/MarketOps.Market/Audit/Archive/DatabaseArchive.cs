using System.Data.Common;
using Npgsql;

namespace MarketOps.Market.Audit;

/// <summary>The database at one instant, in a transaction that PostgreSQL lets write nothing. The market may go on meanwhile.</summary>
internal sealed class DatabaseArchive : IArchive, IAsyncDisposable
{
    public const string Events = $"{EventStore.Schema}.mt_events";

    private readonly NpgsqlConnection _connection;
    private readonly CancellationToken _cancellation;
    private readonly Dictionary<string, List<string>> _keysUnder = [];

    private DatabaseArchive(NpgsqlConnection connection, CancellationToken cancellation) => (_connection, _cancellation) = (connection, cancellation);

    public static async Task<DatabaseArchive> OpenAsync(string connectionString, CancellationToken cancellation)
    {
        // Unpooled, so that the transaction ends with the connection.
        var connection = new NpgsqlConnection(new NpgsqlConnectionStringBuilder(connectionString) { Pooling = false, CommandTimeout = 0 }.ConnectionString);
        try
        {
            await connection.OpenAsync(cancellation);
            await using var begin = new NpgsqlCommand("begin isolation level repeatable read, read only", connection);
            await begin.ExecuteNonQueryAsync(cancellation);
            return new(connection, cancellation);
        }
        catch
        {
            await connection.DisposeAsync();
            throw;
        }
    }

    /// <summary>The rows of a query as they arrive. One query must be read to its end before the next begins.</summary>
    public IAsyncEnumerable<TRow> RowsAsync<TRow>(string sql, Func<DbDataReader, TRow> read, object[] parameters) =>
        _connection.RowsAsync(sql, read, parameters, _cancellation);

    /// <summary>The events that meet a condition, in the order of their sequence.</summary>
    public IAsyncEnumerable<RawEvent> WhereAsync(string condition, params object[] parameters) =>
        RowsAsync($"select {RawEvent.Columns} from {Events} where type <> '{RawEvent.Tombstone}' and ({condition}) order by seq_id", RawEvent.From, parameters);

    /// <summary>Each date and hour that has events.</summary>
    public async Task<List<string>> FilingsAsync() => await RowsAsync(
        $"select distinct filing from (select {Filing.Sql} as filing from {Events}) e where filing like '____-__-__%'", row => row.GetString(0), []).ToListAsync(_cancellation);

    public async Task<List<RawEvent>> FiledAsync(string[] filings)
    {
        // A day's events have few names between them, and a copy for each would take hundreds of megabytes.
        Dictionary<string, string> names = [];
        return await WhereAsync($"{Filing.Sql} = any($1)", [filings])
            .Select(raw => raw with { Stream = Shared(raw.Stream), Type = Shared(raw.Type), Actor = Shared(raw.Actor), Cause = Shared(raw.Cause) }).ToListAsync(_cancellation);

        string Shared(string name) => names.TryAdd(name, name) ? name : names[name];
    }

    public async Task<List<RawEvent>> StreamsAsync(string[] keys) => await WhereAsync("stream_id = any($1::varchar[])", [keys]).ToListAsync(_cancellation);

    public Task<List<string>> KeysAtAsync(long[] sequences) => KeysAsync("seq_id = any($1)", sequences);

    public async Task<List<string>> KeysUnderAsync(string prefix) => _keysUnder.GetValueOrDefault(prefix) ?? (_keysUnder[prefix] = await KeysAsync("starts_with(stream_id, $1)", prefix));

    public ValueTask DisposeAsync() => _connection.DisposeAsync();

    private async Task<List<string>> KeysAsync(string condition, object parameter) =>
        await RowsAsync($"select distinct stream_id from {Events} where {condition}", row => row.GetString(0), [parameter]).ToListAsync(_cancellation);
}
