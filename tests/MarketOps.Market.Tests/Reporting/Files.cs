using System.Globalization;
using ClosedXML.Excel;
using Microsoft.VisualBasic.FileIO;
using ParquetSharp;

namespace MarketOps.Market.Tests.Reporting;

/// <summary>Reads exports back, with libraries other than those that wrote them. The first row is the headings.</summary>
internal static class Files
{
    public static object?[][] Read(string format, byte[] file) => format switch
    {
        "csv" => [.. Csv(file)],
        "xlsx" => Xlsx(file),
        _ => Parquet(file),
    };

    private static IEnumerable<object?[]> Csv(byte[] file)
    {
        using var parser = new TextFieldParser(new MemoryStream(file)) { Delimiters = [","], TrimWhiteSpace = false };
        while (parser.ReadFields() is { } fields)
            yield return [.. fields];
    }

    private static object?[][] Xlsx(byte[] file)
    {
        using var book = new XLWorkbook(new MemoryStream(file));
        var width = book.Worksheet(1).LastColumnUsed()!.ColumnNumber();
        Assert.DoesNotContain(book.Worksheets.SelectMany(sheet => sheet.CellsUsed()), cell => cell.HasFormula);
        return [.. book.Worksheets.SelectMany(sheet => sheet.RowsUsed()).Select(row => row.Cells(1, width).Select(cell => ValueOf(cell.Value)).ToArray())];

        static object? ValueOf(XLCellValue value) => value.Type switch
        {
            XLDataType.Blank => null,
            XLDataType.Number => decimal.Parse(value.GetNumber().ToString("R", CultureInfo.InvariantCulture), NumberStyles.Float, CultureInfo.InvariantCulture),
            XLDataType.Boolean => value.GetBoolean(),
            XLDataType.DateTime => value.GetDateTime(),
            _ => value.GetText(),
        };
    }

    private static object?[][] Parquet(byte[] file)
    {
        using var reader = new ParquetFileReader(new MemoryStream(file));
        var places = Enumerable.Range(0, reader.FileMetaData.NumColumns).ToArray();
        List<object?[]> rows = [[.. places.Select(place => reader.FileMetaData.Schema.Column(place).Name)]];
        for (var index = 0; index < reader.FileMetaData.NumRowGroups; index++)
        {
            using var group = reader.RowGroup(index);
            var count = (int)group.MetaData.NumRows;
            var columns = Array.ConvertAll(places, place =>
            {
                using var column = group.Column(place).LogicalReader();
                return column.Apply(new Values(count));
            });
            rows.AddRange(Enumerable.Range(0, count).Select(row => Array.ConvertAll(columns, column => column[row])));
        }

        return [.. rows];
    }

    private sealed class Values(int count) : ILogicalColumnReaderVisitor<object?[]>
    {
        public object?[] OnLogicalColumnReader<TValue>(LogicalColumnReader<TValue> columnReader) =>
            [.. columnReader.ReadAll(count).Select(value => value is Date day ? DateOnly.FromDateTime(day.DateTime) : (object?)value)];
    }
}
