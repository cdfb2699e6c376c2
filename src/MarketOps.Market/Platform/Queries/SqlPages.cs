using System.Data.Common;
using System.Runtime.CompilerServices;
using Npgsql;
using NpgsqlTypes;

namespace MarketOps.Market.Platform;

/// <summary>Pages from plain tables.</summary>
internal static class SqlPages
{
    /// <summary>Adds the next positional parameter. It is typed even when null, so that <c>$1 is null</c> can skip a filter.</summary>
    public static NpgsqlCommand With<T>(this NpgsqlCommand command, T value)
    {
        command.Parameters.Add(value is not null
            ? new NpgsqlParameter { Value = value }
            : new NpgsqlParameter { Value = DBNull.Value, NpgsqlDbType = typeof(T) == typeof(string) ? NpgsqlDbType.Text : NpgsqlDbType.TimestampTz });
        return command;
    }

    /// <summary>The rows of a query as they arrive.</summary>
    public static async IAsyncEnumerable<TRow> RowsAsync<TRow>(
        this NpgsqlConnection connection, string sql, Func<DbDataReader, TRow> read, object[] parameters, [EnumeratorCancellation] CancellationToken cancellation)
    {
        await using var command = new NpgsqlCommand(sql, connection);
        foreach (var parameter in parameters)
            command.With(parameter);
        await using var reader = await command.ExecuteReaderAsync(cancellation);
        while (await reader.ReadAsync(cancellation))
            yield return read(reader);
    }

    /// <param name="command">Returns up to one row more than the limit, from the cursor on.</param>
    public static async Task<Page<TRow>> PageAsync<TRow>(this QueryScope scope, NpgsqlCommand command, Func<DbDataReader, TRow> read, Func<TRow, Cursor> cursorAt)
    {
        var rows = await scope.ListAsync(command, read);
        return rows.Length > scope.Limit ? new(rows[..scope.Limit], cursorAt(rows[^1]).ToString()) : new(rows, null);
    }

    /// <summary>Every row of a command, which it disposes of.</summary>
    public static async Task<TRow[]> ListAsync<TRow>(this QueryScope scope, NpgsqlCommand command, Func<DbDataReader, TRow> read)
    {
        await using var disposal = command;
        await using var reader = await scope.Session.ExecuteReaderAsync(command, scope.Cancellation);
        List<TRow> rows = [];
        while (await reader.ReadAsync(scope.Cancellation))
            rows.Add(read(reader));
        return [.. rows];
    }
}
