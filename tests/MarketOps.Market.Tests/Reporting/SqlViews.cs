using System.Text.Json;
using MarketOps.Market.Platform;
using Npgsql;

namespace MarketOps.Market.Tests.Reporting;

/// <summary>Reads the reporting views as an outside tool does.</summary>
internal static class SqlViews
{
    public static async Task<List<object[]>> RowsAsync(this NpgsqlConnection connection, string sql)
    {
        await using var command = new NpgsqlCommand(sql, connection);
        await using var reader = await command.ExecuteReaderAsync(Cancellation);
        List<object[]> rows = [];
        while (await reader.ReadAsync(Cancellation))
            rows.Add([.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue)]);
        return rows;
    }

    /// <summary>A view has some rows, and just those of a query.</summary>
    public static async Task AssertViewAsync<TRow>(this TestMarket market, string view, Query<TRow> query, string condition = "true", string? except = null)
    {
        var columns = Array.FindAll(TableColumn.Of(typeof(TRow)), column => column.Name != except);
        var names = string.Join(", ", columns.Select(column => $"\"{JsonNamingPolicy.SnakeCaseLower.ConvertName(column.Name)}\""));
        await using var connection = new NpgsqlConnection(market.ConnectionString);
        await connection.OpenAsync(Cancellation);

        var rows = await connection.RowsAsync($"select {names} from reporting.{view} where {condition}");
        Assert.NotEmpty(rows);
        Assert.Equal((await market.AskAsync(query)).Select(row => Line(columns.Select(column => column.ValueIn(row!)))).Order(), rows.Select(Line).Order());

        static string Line(IEnumerable<object?> values) => string.Join('|', values.Select(value => value switch
        {
            DateTime instant => Text.Of(new DateTimeOffset(instant)),
            string[] list => JsonSerializer.Serialize(list, TableColumn.ReadableJson),
            decimal number => $"{number:F9}",
            _ => Text.Of(value),
        }));
    }
}
