using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace MarketOps.Sandbox.Sheets;

/// <summary>Reads CSV as people and spreadsheets save it.</summary>
internal static class CsvSheet
{
    private static readonly char[] Delimiters = [',', ';', '\t', '|'];

    /// <param name="landmarks">The header is the first row that holds one of these names. An empty file needs none.</param>
    public static Sheet Read(string path, ICollection<string> warnings, params IReadOnlyList<string> landmarks) =>
        Parse(path, TextFile.Read(path, warnings), warnings, landmarks.Count > 0 ? landmarks[0] : "", cells => landmarks.Any(name => cells.Any(cell => Sheet.Letters(cell) == Sheet.Letters(name))));

    /// <param name="usualColumn">One to name if there is no header.</param>
    public static Sheet Parse(string path, string text, ICollection<string> warnings, string usualColumn, Func<string[], bool> isHeader, Func<string, bool>? isAmount = null)
    {
        if (string.IsNullOrWhiteSpace(text))
            return new(path, [], usualMark: '.', warnings);

        using var lines = new StringReader(text);
        for (var above = 0; above <= Sheet.MostRowsAboveHeader && lines.ReadLine() is { } line; above++)
        {
            foreach (var delimiter in Delimiters.OrderByDescending(delimiter => line.AsSpan().Count(delimiter)))
            {
                // Unless commas part the cells, a point marks thousands as often as decimals.
                if (isHeader(Array.ConvertAll(line.Split(delimiter), cell => cell.Trim().Trim('"'))))
                    return new(path, Records(path, $"{line}\n{lines.ReadToEnd()}", delimiter, above), usualMark: delimiter == ',' ? '.' : null, warnings, isAmount);
            }
        }

        throw new CaseException($"{path}, row 1: there is no header with a column such as '{usualColumn}'.");
    }

    private static List<(int, string[])> Records(string path, string text, char delimiter, int rowsAbove)
    {
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = $"{delimiter}",
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
        };
        using var parser = new CsvParser(new StringReader(text), configuration);
        List<(int, string[])> records = [];
        var number = rowsAbove + 1;
        try
        {
            for (; parser.Read(); number++)
            {
                var cells = Array.ConvertAll(parser.Record!, cell => cell.Trim());
                if (parser.RawRecord.AsSpan().Count('"') % 2 == 1)
                    throw BadQuote();
                if (cells.Any(cell => cell != ""))
                    records.Add((number, cells));
            }
        }
        catch (BadDataException)
        {
            throw BadQuote();
        }

        return records;

        CaseException BadQuote() => new($"{path}, row {number}: a quotation mark is out of place or not closed.");
    }
}
