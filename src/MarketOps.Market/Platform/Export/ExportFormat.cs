using System.Text.Json;

namespace MarketOps.Market.Platform;

/// <summary>A query's whole answer, on its way to a file.</summary>
internal sealed record WholeAnswer(string Name, Type RowType, IAsyncEnumerable<object> Rows);

/// <summary>A kind of file that any query's answer can be written as.</summary>
/// <param name="Name">Also the file's extension.</param>
internal sealed record ExportFormat(string Name, string MediaType, bool IsText, Func<WholeAnswer, Stream, CancellationToken, Task> WriteAsync)
{
    public const string Parameter = "format";

    public static ExportFormat[] All { get; } =
    [
        new("csv", "text/csv", IsText: true, Csv.WriteAsync),
        new("xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", IsText: false, (answer, file, cancellation) => Xlsx.WriteAsync(answer, file, Xlsx.MostRows, cancellation)),
        new("parquet", "application/vnd.apache.parquet", IsText: false, ParquetTable.WriteAsync),
        new("json", "application/json", IsText: true, (answer, file, cancellation) => JsonSerializer.SerializeAsync(file, answer.Rows, TableColumn.ReadableJson, cancellation)),
    ];

    public static string Choices => string.Join(", ", All.Select(format => format.Name));

    public static ExportFormat? Named(string name) => Array.Find(All, format => format.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
}
