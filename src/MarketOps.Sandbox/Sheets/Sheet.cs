using System.Text.RegularExpressions;

namespace MarketOps.Sandbox.Sheets;

/// <summary>Rows under a header, from any kind of file. Columns are found by name, in any order and letter case.</summary>
internal sealed partial class Sheet
{
    public const int MostRowsAboveHeader = 20;

    private readonly ILookup<string, int> _byKey;
    private readonly ILookup<string, int> _byLetters;
    private readonly Dictionary<string, int> _places = [];
    private readonly int _headerRow;

    /// <param name="records">The header, and then the rows that are not empty.</param>
    /// <param name="usualMark">The decimal mark if no cell shows one; null if such files have either.</param>
    /// <param name="isAmount">Whether a column's cells count towards the decimal mark, as a note's must not. By default all do.</param>
    public Sheet(string path, IReadOnlyList<(int Number, string[] Cells)> records, char? usualMark, ICollection<string> warnings, Func<string, bool>? isAmount = null)
    {
        Path = path;
        (_headerRow, var header) = records.Count > 0 ? records[0] : (1, []);
        var width = Array.FindLastIndex(header, name => name != "") + 1;
        HeaderCells = header.Length;
        Columns = [.. header.Where(name => name != "")];
        _byKey = header.Index().ToLookup(column => Key(column.Item), column => column.Index);
        _byLetters = header.Index().ToLookup(column => Letters(column.Item), column => column.Index);
        Rows = [.. records.Skip(1).Select(record => new SheetRow(this, record.Number, record.Cells))];

        // Of two marks the more common wins, and the other's cells are refused when they are read.
        var counts = Array.ConvertAll(header, name => isAmount?.Invoke(name) ?? true);
        int Showing(char mark, int most) => Rows.SelectMany(row => row.Cells.Where((cell, i) => i < counts.Length && counts[i] && Numerals.Shows(cell, mark))).Take(most).Count();
        var commas = Showing(',', int.MaxValue);
        var points = Showing('.', commas + 1);
        (DecimalMark, IsMarkCertain) = commas + points == 0 ? (usualMark, false) : (commas > points || (commas == points && usualMark is null) ? ',' : '.', true);

        if (Rows.FirstOrDefault(row => row.Cells.Skip(width).Any(cell => cell != "")) is { } wide)
            throw wide.Error($"it has more cells than the header's {width}");
        if (Rows.FirstOrDefault(row => row.Cells.Count < width) is { } narrow)
            warnings.Add(narrow.Note($"it has {narrow.Cells.Count} cells where the header has {width}; cells that a row lacks are read as empty"));
    }

    public string Path { get; }

    public IReadOnlyList<string> Columns { get; }

    /// <summary>How many cells the header has, with any empty ones at its end.</summary>
    public int HeaderCells { get; }

    /// <summary>The rows below the header, without the empty ones.</summary>
    public IReadOnlyList<SheetRow> Rows { get; }

    /// <summary>The one mark by which all numbers are read; null if nothing in the file settles it.</summary>
    public char? DecimalMark { get; }

    /// <summary>Whether a cell shows the mark. Otherwise it is only the usual one.</summary>
    public bool IsMarkCertain { get; }

    /// <summary>What the file's own rows are called in a message.</summary>
    public string RowName { get; init; } = "row";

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

    public CaseException HeaderError(string cause) => new($"{Path}, {RowName} {_headerRow}: {cause}.");

    /// <summary>A name without what spreadsheets change in it: letter case, spacing, and the .0 after a whole number.</summary>
    public static string Key(string name) =>
        Plain(string.Join(' ', name.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))).ToUpperInvariant();

    /// <summary>11 for 11.0, and any other name as it is.</summary>
    public static string Plain(string name) => WholeNumber().Replace(name, "$1");

    /// <summary>The same for Bus ID, bus_id, BusID and Bus (ID).</summary>
    public static string Letters(string name) => string.Concat(Key(name).Where(character => character is not (' ' or '_' or '-' or '(' or ')')));

    [GeneratedRegex(@"^(\d+)[.,]0{1,2}$")]
    private static partial Regex WholeNumber();
}
