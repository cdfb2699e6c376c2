using System.Buffers;
using System.Globalization;
using System.Text;

namespace MarketOps.Market.Platform;

/// <summary>CSV in UTF-8, with invariant numbers, that is safe to open in a spreadsheet.</summary>
internal static class Csv
{
    /// <summary>Some spreadsheets also split at semicolons and tabs, which would let a formula begin inside a name.</summary>
    private static readonly SearchValues<char> Separators = SearchValues.Create(",\"\r\n;\t");

    /// <summary>A user's text, made so that a spreadsheet shows it and does not run it as a formula.</summary>
    public static string Inert(string? text) => text?.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" + text : text ?? "";

    public static string Quoted(string field) => field.AsSpan().ContainsAny(Separators) ? $"\"{field.Replace("\"", "\"\"")}\"" : field;

    public static async Task WriteAsync(WholeAnswer answer, Stream file, CancellationToken cancellation)
    {
        var (columns, lines) = (TableColumn.Of(answer.RowType), new StringBuilder());
        lines.AppendJoin(',', columns.Select(column => column.Name)).Append('\n');
        await foreach (var row in answer.Rows.WithCancellation(cancellation))
        {
            lines.AppendJoin(',', columns.Select(column => Field(column.ValueIn(row)))).Append('\n');
            if (lines.Length >= 1 << 15)
                await FlushAsync();
        }

        await FlushAsync();

        async Task FlushAsync()
        {
            await file.WriteAsync(Encoding.UTF8.GetBytes(lines.ToString()), cancellation);
            lines.Clear();
        }
    }

    public static string? Field(object? value) => value switch
    {
        string text => Quoted(Inert(text)),
        bool flag => flag ? "true" : "false",
        DateOnly or DateTimeOffset => Text.Of(value),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };
}
