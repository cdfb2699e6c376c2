using System.Data.Common;
using Npgsql;

namespace MarketOps.Market.Audit;

/// <summary>One statement over the events, as it is put together. A caller's values reach it only as parameters.</summary>
internal sealed class EventSql(QueryScope scope)
{
    public const string Events = DatabaseArchive.Events;

    private readonly List<object> _values = [];

    /// <summary>Events' stored names, as a list of SQL literals.</summary>
    public static string Names(params Type[] events) => string.Join(", ", events.Select(type => $"'{StoredJson.Names[type]}'"));

    /// <returns>The parameter that stands for the value.</returns>
    public string Of(object value)
    {
        _values.Add(value);
        return $"${_values.Count}";
    }

    /// <summary>The rows as they arrive. They must be read, or given up, before the next statement.</summary>
    public async IAsyncEnumerable<TRow> RowsAsync<TRow>(string text, Func<DbDataReader, TRow> read)
    {
        await using var command = new NpgsqlCommand(text);
        foreach (var value in _values)
            command.With(value);
        await using var reader = await scope.Session.ExecuteReaderAsync(command, scope.Cancellation);
        while (await reader.ReadAsync(scope.Cancellation))
            yield return read(reader);
    }

    public async Task<List<TRow>> ListAsync<TRow>(string text, Func<DbDataReader, TRow> read) => await RowsAsync(text, read).ToListAsync(scope.Cancellation);
}
