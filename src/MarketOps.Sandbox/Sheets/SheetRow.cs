namespace MarketOps.Sandbox.Sheets;

/// <summary>A row whose errors name their place. An absent column, an empty cell and NA all mean that there is no value.</summary>
internal sealed class SheetRow(Sheet table, int number, string[] cells)
{
    private const decimal Largest = 1_000_000;
    private const int LongestName = 150;

    private static readonly HashSet<string> NoValue = new(["", "NA", "N/A", "#N/A", "NaN", "NULL", "None"], StringComparer.OrdinalIgnoreCase);

    public IReadOnlyList<string> Cells => cells;

    public int RowNumber => number;

    public string Place => $"{table.Path}, {Name}";

    /// <summary>Such as <c>row 5</c>.</summary>
    public string Name => $"{table.RowName} {number}";

    public Sheet Sheet => table;

    public string Text(string column) => OptionalText(column) ?? throw Missing(column);

    public string? OptionalText(string column) => Cell(column) is { } text && (text.Length > LongestName || text.Any(char.IsControl))
        ? throw Error($"'{column}' must be one line of at most {LongestName} characters")
        : Cell(column);

    /// <summary>A cell of any length, such as a path.</summary>
    public string LongText(string column) => Cell(column) ?? throw Missing(column);

    public string? OptionalLongText(string column) => Cell(column);

    public decimal Number(string column, decimal least = 0, decimal most = Largest) => OptionalNumber(column, least, most) ?? throw Missing(column);

    public decimal? OptionalNumber(string column, decimal least = 0, decimal most = Largest)
    {
        if (Cell(column) is not { } text)
            return null;
        var (value, fault) = Numerals.Read(text, table.DecimalMark, table.IsMarkCertain);
        if (fault is not null)
            throw Error($"'{column}' is '{Excerpt(text)}'{fault}");

        // The division drops trailing zeros, so that 1.50 and 1.5 give the same commands.
        return value >= least && value <= most
            ? value / 1.0000000000000000000000000000m
            : throw Error($"'{column}' is {text}, but must be from {least} to {most}");
    }

    public int Whole(string column, int least, int most) =>
        Number(column, least, most) is var value && decimal.IsInteger(value) ? (int)value : throw Error($"'{column}' is {value}, which is not whole");

    public CaseException Error(string cause) => new(Note(cause));

    public string Note(string text) => $"{Place}: {text}.";

    private string? Cell(string column) =>
        table.IndexOf(column) is >= 0 and var index && index < cells.Length && !NoValue.Contains(cells[index]) ? cells[index] : null;

    private CaseException Missing(string column) =>
        table.Has(column) ? Error($"'{column}' has no value") : table.HeaderError($"there is no column '{column}'");

    public static string Excerpt(string text) => text.Length <= 40 ? text : $"{text[..40]}…";
}
