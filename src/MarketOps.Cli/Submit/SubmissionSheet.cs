using System.Text.RegularExpressions;
using MarketOps.Sandbox;
using MarketOps.Sandbox.Sheets;

namespace MarketOps.Cli.Submit;

/// <summary>A sheet whose header has been matched to a layout. It gathers its rows' errors, so that one run shows several.</summary>
internal sealed partial class SubmissionSheet
{
    /// <summary>Stands in a cell whose formula has no saved value.</summary>
    public const string Uncalculated = "#UNCALCULATED!";

    public const int MostErrors = 20;

    private static readonly Dictionary<string, string> ByOtherName = new (string Column, string Others)[]
    {
        ("day", "operating_day date market_day"), ("hour", "hour_ending he"), ("resource", "unit"), ("pnode_id", "pnode node location"), ("kind", "type"),
        ("source_pnode_id", "source"), ("sink_pnode_id", "sink"), ("economic_min_mw", "economic_min eco_min eco_min_mw min_mw"),
        ("economic_max_mw", "economic_max eco_max eco_max_mw max_mw"), ("ramp_mw_per_minute", "ramp ramp_rate"), ("fixed_mw", "fixed_demand"), ("note", "notes comment comments"),
    }.SelectMany(entry => entry.Others.Split(' '), (entry, other) => KeyValuePair.Create(Sheet.Letters(other), Sheet.Letters(entry.Column))).ToDictionary();

    private readonly Dictionary<string, string> _headings = [];
    private readonly List<string> _errors = [];
    private readonly Layout _layout;

    /// <param name="asked">Null to tell the layout from the header.</param>
    public SubmissionSheet(Sheet sheet, Layout? asked, FileTerms terms)
    {
        Terms = terms;
        var given = sheet.Columns.Select(KeyOf).ToHashSet();
        _layout = asked ?? Array.Find(Layout.All, layout => layout.Marks.All(mark => given.Contains(Sheet.Letters(mark))))
            ?? throw sheet.HeaderError($"its columns do not show what it holds. Name that with --kind, as one of {Layout.Choices}; `marketops template KIND` gives the columns");
        foreach (var heading in sheet.Columns.Where(heading => KeyOf(heading) != "NOTE" && !heading.StartsWith('#')))
        {
            // A misspelt column would otherwise be a limit or a price that is silently not sent.
            var column = _layout.Find(KeyOf(heading))
                ?? throw sheet.HeaderError($"{_layout.Name} have no column '{SheetRow.Excerpt(heading)}'. They have {_layout.Listed}. To keep a column of your own, begin its name with #");
            if (!_headings.TryAdd(column, heading))
                throw sheet.HeaderError($"'{_headings[column]}' and '{heading}' are the same column");
        }

        // Even if the last cells are empty: an unquoted 1,200 moves all that follows it.
        if (sheet.Rows.FirstOrDefault(row => row.Cells.Count > sheet.HeaderCells) is { } wide)
            throw wide.Error($"it has {wide.Cells.Count} cells, and the header has {sheet.HeaderCells}. A value with a comma in it needs quotation marks");
        Rows = sheet.Rows.Count > 0 ? [.. sheet.Rows.Select(row => new SubmissionRow(row, this))] : throw sheet.HeaderError("there are no rows below this header");
    }

    public FileTerms Terms { get; }

    /// <summary>Whether two rows with one block may be a mistake. In XML each is an element with an id of its own.</summary>
    public bool MayHavePastedRows { get; init; } = true;

    public SubmissionRow[] Rows { get; }

    /// <summary>A title may hold some of the names, but then it has their values too.</summary>
    public static bool IsHeader(string[] cells) =>
        cells.Select(KeyOf).Distinct().Count(key => Array.Exists(Layout.All, layout => layout.Find(key) is not null)) >= 2 && !Array.Exists(cells, cell => cell is [>= '0' and <= '9', ..]);

    /// <summary>Whether a column holds MW, dollars or durations.</summary>
    public static bool IsAmount(string heading) => !heading.StartsWith('#') && AmountName().IsMatch(KeyOf(heading));

    public List<Entry> Entries() => _layout.Read(this);

    /// <summary>What the file calls a column.</summary>
    public string HeadingOf(string column) => _headings.GetValueOrDefault(column, column);

    public bool Has(string column) => _headings.ContainsKey(column);

    /// <summary>Makes a command of each group of rows.</summary>
    /// <exception cref="CaseException">It lists the errors that were found.</exception>
    public List<Entry> Read<TKey>(Func<SubmissionRow, TKey> keyOf, Func<TKey, SubmissionRow[], Entry> make) => ReadMany(keyOf, (key, rows) => [make(key, rows)]);

    /// <summary>The same, where a group may make several.</summary>
    public List<Entry> ReadMany<TKey>(Func<SubmissionRow, TKey> keyOf, Func<TKey, SubmissionRow[], Entry[]> make)
    {
        var keyed = Rows.SelectMany(row => Try(() => new[] { (Key: keyOf(row), Row: row) })).ToArray();
        List<Entry> entries = [.. keyed.GroupBy(row => row.Key, row => row.Row).SelectMany(rows => Try(() => make(rows.Key, [.. rows])))];
        string[] errors = [.. _errors.Distinct()];
        return errors.Length == 0 ? entries : throw new CaseException(string.Join('\n', errors.Length <= MostErrors ? errors : [.. errors[..MostErrors], $"There are {errors.Length - MostErrors} more."]));
    }

    private static string KeyOf(string heading) => Sheet.Letters(PriceUnit().Replace(heading, "")) is var letters && ByOtherName.TryGetValue(letters, out var column) ? column : letters;

    private T[] Try<T>(Func<T[]> read)
    {
        try
        {
            return read();
        }
        catch (CaseException error)
        {
            _errors.Add(error.Message);
            return [];
        }
    }

    [GeneratedRegex(@"\$(/MWh|/h)?", RegexOptions.IgnoreCase)]
    private static partial Regex PriceUnit();

    [GeneratedRegex("MW|PRICE|COST|HOURS")]
    private static partial Regex AmountName();
}

/// <summary>What a file is read with, beside its own content.</summary>
/// <param name="Day">The operating day of rows that name none.</param>
internal sealed record FileTerms(FileCalendar Calendar, DateOnly? Day, ICollection<string> Warnings);
