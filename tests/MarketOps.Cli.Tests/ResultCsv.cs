using System.Globalization;
using Microsoft.VisualBasic.FileIO;
using Row = System.Collections.Generic.Dictionary<string, string>;

namespace MarketOps.Cli.Tests;

/// <summary>Reads result files with a parser that is not the product's.</summary>
internal static class ResultCsv
{
    public static List<Row> RowsOf(string folder, string file)
    {
        using var parser = new TextFieldParser(Path.Combine(folder, file)) { Delimiters = [","] };
        var header = parser.ReadFields()!;
        List<Row> rows = [];
        while (parser.ReadFields() is { } fields)
            rows.Add(header.Zip(fields).ToDictionary());
        return rows;
    }

    public static decimal Number(string text) => decimal.Parse(text, CultureInfo.InvariantCulture);
}
