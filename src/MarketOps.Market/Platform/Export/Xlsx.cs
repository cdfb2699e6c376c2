using MarketOps.Client;
using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;

namespace MarketOps.Market.Platform;

/// <summary>A workbook of typed cells. It has no formulas, and its text is formatted as text, so that editing a name does not make one.</summary>
internal static class Xlsx
{
    /// <summary>What a sheet holds below its headings.</summary>
    public const int MostRows = 1_048_575;

    private const int LongestText = 32_767;
    private const int LongestSheetName = 31;

    /// <summary>A spreadsheet keeps 15 digits of a number.</summary>
    private const long LargestWhole = 999_999_999_999_999;

    /// <param name="rowsPerSheet">Further rows go on further sheets.</param>
    public static async Task WriteAsync(WholeAnswer answer, Stream file, int rowsPerSheet, CancellationToken cancellation)
    {
        var columns = TableColumn.Of(answer.RowType);
        await using var book = await Spreadsheet.CreateNewAsync(file, new() { PreserveStringWhitespace = true }, cancellation);
        var (text, day, instant, bold) = (Styled("@"), Styled("yyyy-mm-dd"), Styled("yyyy-mm-dd hh:mm:ss\" UTC\""), book.AddStyle(new() { Font = { Bold = true } }));
        var (cells, count) = (new StyledCell[columns.Length], 0L);
        await StartSheetAsync();
        await foreach (var row in answer.Rows.WithCancellation(cancellation))
        {
            if (count > 0 && count % rowsPerSheet == 0)
                await StartSheetAsync();
            count++;
            for (var i = 0; i < cells.Length; i++)
                cells[i] = CellOf(columns[i].ValueIn(row), columns[i]);
            await book.AddRowAsync(cells, cancellation);
        }

        await book.FinishAsync(cancellation);

        StyleId Styled(string format) => book.AddStyle(new() { Format = NumberFormat.Custom(format) });

        async Task StartSheetAsync()
        {
            var number = count == 0 ? "" : $" {(count / rowsPerSheet) + 1}";
            var name = answer.Name[..Math.Min(answer.Name.Length, LongestSheetName - number.Length)] + number;
            await book.StartWorksheetAsync(name, new WorksheetOptions { FrozenRows = 1, DefaultColumnWidth = 24 }, cancellation);
            await book.AddHeaderRowAsync(Array.ConvertAll(columns, column => column.Name), bold, cancellation);
        }

        StyledCell CellOf(object? value, TableColumn column) => value switch
        {
            string { Length: > LongestText } => throw new QueryRefusedException(
                [new(FaultCodes.OutOfRange, ExportFormat.Parameter, $"Row {count} has more in {column.Name} than a spreadsheet's cell holds. Choose another format.", Text.Of(LongestText))]),
            string words => new(words, text),
            bool flag => new(flag, null),
            int whole => new(whole, null),
            long whole => whole is >= -LargestWhole and <= LargestWhole ? new(whole, null) : new(Text.Of(whole), text),
            decimal number => new(number, null),
            double number => new(number, null),
            DateOnly date => new(date.ToDateTime(TimeOnly.MinValue), day),
            DateTimeOffset time => new(time.UtcDateTime, instant),
            _ => default,
        };
    }
}
