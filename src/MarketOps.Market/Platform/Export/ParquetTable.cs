using Parquet;
using Parquet.Schema;

namespace MarketOps.Market.Platform;

/// <summary>Parquet with logical types: decimals, dates, and instants in UTC.</summary>
internal static class ParquetTable
{
    // Money has two places, and prices and determinants at most six.
    private const int Precision = 28, Scale = 9;
    private const int RowsPerGroup = 50_000;

    public static async Task WriteAsync(WholeAnswer answer, Stream file, CancellationToken cancellation)
    {
        var columns = Array.ConvertAll(TableColumn.Of(answer.RowType), column => Plan(column, cancellation));
        await using var writer = await ParquetWriter.CreateAsync(new ParquetSchema(columns.Select(column => (Field)column.Field)), file, cancellationToken: cancellation);
        await foreach (var rows in answer.Rows.Chunk(RowsPerGroup).WithCancellation(cancellation))
        {
            using var group = writer.CreateRowGroup();
            foreach (var (_, write) in columns)
                await write(group, rows);
        }
    }

    private static (DataField Field, Func<ParquetRowGroupWriter, object[], Task> Write) Plan(TableColumn column, CancellationToken cancellation)
    {
        var name = column.Name;
        return column.Type.Name switch
        {
            nameof(Boolean) => Of(new DataField<bool?>(name), value => (bool)value),
            nameof(Int32) => Of(new DataField<int?>(name), value => (int)value),
            nameof(Int64) => Of(new DataField<long?>(name), value => (long)value),
            nameof(Double) => Of(new DataField<double?>(name), value => (double)value),
            nameof(Decimal) => Of(new DecimalDataField(name, Precision, Scale, isNullable: true), value => Math.Round((decimal)value, Scale, MidpointRounding.AwayFromZero)),
            nameof(DateOnly) => Of(new DateTimeDataField(name, DateTimeFormat.Date, isNullable: true), value => ((DateOnly)value).ToDateTime(TimeOnly.MinValue, DateTimeKind.Utc)),
            nameof(DateTimeOffset) => Of(
                new DateTimeDataField(name, DateTimeFormat.Timestamp, isAdjustedToUTC: true, DateTimeTimeUnit.Micros, isNullable: true), value => ((DateTimeOffset)value).UtcDateTime),
            _ => OfText(new DataField<string>(name, nullable: true)),
        };

        (DataField, Func<ParquetRowGroupWriter, object[], Task>) OfText(DataField field) =>
            (field, (group, rows) => group.WriteAsync(field, Array.ConvertAll(rows, row => (string?)column.ValueIn(row))));

        (DataField, Func<ParquetRowGroupWriter, object[], Task>) Of<T>(DataField field, Func<object, T> convert)
            where T : struct => (field, (group, rows) => group.WriteAsync<T>(
                field, new ReadOnlyMemory<T?>(Array.ConvertAll(rows, row => column.ValueIn(row) is { } value ? convert(value) : (T?)null)), cancellationToken: cancellation));
    }
}
