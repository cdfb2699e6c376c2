using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;

namespace MarketOps.Sandbox.Csv;

/// <summary>A CSV file as people and spreadsheets save it. Columns are found by name, in any order and letter case.</summary>
internal sealed partial class CsvTable
{
    private const int MostLinesAboveHeader = 20;
    private static readonly char[] Delimiters = [',', ';', '\t', '|'];

    private readonly ILookup<string, int> _byKey;
    private readonly ILookup<string, int> _byLetters;
    private readonly Dictionary<string, int> _places = [];
    private readonly int _headerRow;

    private CsvTable(string path, char delimiter, IReadOnlyList<(int Number, string[] Cells)> records, ICollection<string> warnings)
    {
        Path = path;
        (_headerRow, var header) = records.Count > 0 ? records[0] : (1, []);
        var width = Array.FindLastIndex(header, name => name != "") + 1;
        Columns = [.. header.Where(name => name != "")];
        _byKey = header.Index().ToLookup(column => Key(column.Item), column => column.Index);
        _byLetters = header.Index().ToLookup(column => Letters(column.Item), column => column.Index);
        Rows = [.. records.Skip(1).Select(record => new CsvRow(this, record.Number, record.Cells))];

        // Where semicolons part the cells, a point marks thousands as often as decimals.
        bool Shows(char mark) => Rows.Any(row => row.Cells.Any(cell => cell.Contains(mark) && ClearFraction().IsMatch(cell)));
        DecimalMark = delimiter != ',' && Shows(',') ? ',' : delimiter != ';' || Shows('.') ? '.' : null;

        if (Rows.FirstOrDefault(row => row.Cells.Skip(width).Any(cell => cell != "")) is { } wide)
            throw wide.Error($"it has more cells than the header's {width}");
        if (Rows.FirstOrDefault(row => row.Cells.Count < width) is { } narrow)
            warnings.Add(narrow.Note($"it has {narrow.Cells.Count} cells where the header has {width}; cells that a row lacks are read as empty"));
    }

    public string Path { get; }

    public IReadOnlyList<string> Columns { get; }

    /// <summary>The rows below the header, without the empty ones.</summary>
    public IReadOnlyList<CsvRow> Rows { get; }

    /// <summary>The one mark by which all numbers are read; null if nothing in the file settles it.</summary>
    public char? DecimalMark { get; }

    /// <param name="landmarks">The header is the first row that holds one of these names. An empty file needs none.</param>
    public static CsvTable Read(string path, ICollection<string> warnings, params IReadOnlyList<string> landmarks)
    {
        var text = TextFile.Read(path);
        if (string.IsNullOrWhiteSpace(text))
            return new(path, ',', [], warnings);

        var keys = landmarks.Select(Letters).ToHashSet();
        using var lines = new StringReader(text);
        for (var above = 0; above <= MostLinesAboveHeader && lines.ReadLine() is { } line; above++)
        {
            foreach (var delimiter in Delimiters.OrderByDescending(delimiter => line.AsSpan().Count(delimiter)))
            {
                if (line.Split(delimiter).Any(cell => keys.Contains(Letters(cell.Trim().Trim('"')))))
                    return new(path, delimiter, Parse(path, $"{line}\n{lines.ReadToEnd()}", delimiter, above), warnings);
            }
        }

        throw new CaseException($"{path}, row 1: there is no header with a column such as '{(landmarks.Count > 0 ? landmarks[0] : "")}'.");
    }

    public bool Has(string column) => IndexOf(column) >= 0;

    /// <summary>The column's place, or −1.</summary>
    public int IndexOf(string column)
    {
        if (_places.TryGetValue(column, out var place))
            return place;
        return _places[column] = (_byKey.Contains(Key(column)) ? _byKey[Key(column)] : _byLetters[Letters(column)]).ToArray() switch
        {
            [] => -1,
            [var only] => only,
            _ => throw HeaderError($"the column '{column}' is there twice"),
        };
    }

    public CaseException HeaderError(string cause) => new($"{Path}, row {_headerRow}: {cause}.");

    /// <summary>A name without what spreadsheets change in it: letter case, spacing, and the .0 after a whole number.</summary>
    public static string Key(string name) =>
        Plain(string.Join(' ', name.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))).ToUpperInvariant();

    /// <summary>11 for 11.0, and any other name as it is.</summary>
    public static string Plain(string name) => WholeNumber().Replace(name, "$1");

    /// <summary>The same for Bus ID, bus_id and BusID.</summary>
    private static string Letters(string name) => string.Concat(Key(name).Where(character => character is not (' ' or '_' or '-')));

    private static List<(int, string[])> Parse(string path, string text, char delimiter, int rowsAbove)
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

    /// <summary>1,234 and 1.234 are left out, since they may mark thousands.</summary>
    [GeneratedRegex(@"^[-+]?(?![1-9]\d{0,2}[.,]\d{3}$)\d+[.,]\d+([eE][-+]?\d+)?$")]
    private static partial Regex ClearFraction();

    [GeneratedRegex(@"^(\d+)[.,]0{1,2}$")]
    private static partial Regex WholeNumber();
}
