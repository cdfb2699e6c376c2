using MarketOps.Contracts;
using MarketOps.Sandbox;
using MarketOps.Sandbox.Sheets;

namespace MarketOps.Cli.Submit;

/// <summary>A row's cells as the market's types. The market judges their values: here they need only be readable.</summary>
internal sealed class SubmissionRow(SheetRow row, SubmissionSheet sheet)
{
    private const decimal Largest = 1e12m;

    private static readonly Dictionary<string, string> Short = new() { ["INC"] = "INCREMENT", ["DEC"] = "DECREMENT", ["DA"] = "DAYAHEAD", ["RT"] = "REALTIME", ["FORCED"] = "UNPLANNED" };

    // A row for a range of hours is asked for them several times in each hour.
    private BidBlock[]? _blocks;

    public string Place => row.Place;

    public string Name => row.Name;

    public DateOnly Day => (Has("day") ? Timely("day", sheet.Terms.Calendar.Date) : (DateOnly?)null, sheet.Terms.Day) switch
    {
        ({ } own, { } given) when own != given => throw Error($"its day is {own:O}, and --day is {given:O}"),
        (null, null) => throw Error("it has no day. Give one in a column 'day', or for the whole file with --day"),
        var (own, given) => own ?? given!.Value,
    };

    public long? Revision => Has("revision") ? Whole("revision") : null;

    /// <summary>The one value that some rows give, if any does.</summary>
    public static T? Agreed<T>(IEnumerable<SubmissionRow> rows, string column, Func<SubmissionRow, string, T> read)
    {
        var given = rows.Where(row => row.Has(column)).Select(row => (Row: row, Value: read(row, column))).DistinctBy(cell => cell.Value).Take(2).ToArray();
        return given is [var first, var other] ? throw other.Row.Error($"'{column}' is not as in {first.Row.Name}, and the two can have only one") : given.FirstOrDefault().Value;
    }

    public CaseException Error(string cause) => row.Error(cause);

    public void Warn(string text) => sheet.Terms.Warnings.Add(row.Note(text));

    public bool Has(string column) => sheet.Has(column) && row.OptionalLongText(Heading(column)) is not null;

    public string Text(string column) => row.Text(Heading(column));

    public string? OptionalText(string column) => Has(column) ? row.LongText(Heading(column)) : null;

    public decimal Number(string column) => row.Number(Heading(column), -Largest, Largest);

    public decimal? OptionalNumber(string column) => Has(column) ? Number(column) : null;

    public long Whole(string column) => Number(column) is var value && decimal.IsInteger(value) ? (long)value : throw Wrong(column, "which is not a whole number");

    public bool? OptionalFlag(string column) => !Has(column) ? null : Text(column).ToUpperInvariant() switch
    {
        "TRUE" or "YES" or "Y" or "1" => true,
        "FALSE" or "NO" or "N" or "0" => false,
        _ => throw Wrong(column, "which is neither yes nor no"),
    };

    public T Choice<T>(string column)
        where T : struct, Enum
    {
        var letters = Sheet.Letters(Text(column));
        return Enum.GetValues<T>().Where(choice => Sheet.Letters(choice.ToString()) == Short.GetValueOrDefault(letters, letters)).ToArray() is [var chosen]
            ? chosen
            : throw Wrong(column, $"which is not one of {string.Join(", ", Enum.GetValues<T>().Select(choice => Market.Platform.Text.Of(choice)))}");
    }

    public T? OptionalChoice<T>(string column)
        where T : struct, Enum => Has(column) ? Choice<T>(column) : null;

    public DateTimeOffset Instant(string column) => Timely(column, sheet.Terms.Calendar.Instant);

    public DateTimeOffset[] Hours() => Timely("hour", text => sheet.Terms.Calendar.Hours(text, Day, mayBeClockTime: Sheet.Letters(Heading("hour")) is "HOURENDING" or "HE"));

    /// <summary>Its pairs of <c>mw1</c> and <c>price1</c>, <c>mw2</c> and <c>price2</c>, and so on.</summary>
    public BidBlock[] Blocks() => _blocks ??=
        [.. Enumerable.Range(1, Layout.MostBlocks).Where(i => Has($"mw{i}") || Has($"price{i}")).Select(i => new BidBlock(Number($"mw{i}"), Number($"price{i}")))];

    // A failed formula must not pass for an empty cell, which would have a default.
    private string Heading(string column)
    {
        var heading = sheet.HeadingOf(column);
        return row.Sheet.IndexOf(heading) is >= 0 and var i && row.Cells.ElementAtOrDefault(i)?.ToUpperInvariant() is ['#', .., '!' or '?' or '#'] or "#N/A" or "NAN"
            ? throw Error(row.Cells[i] == SubmissionSheet.Uncalculated
                ? $"'{heading}' is a formula with no saved value. Open the workbook in a spreadsheet program, and save it"
                : $"'{heading}' is {SheetRow.Excerpt(row.Cells[i])}, the result of a calculation that failed")
            : heading;
    }

    private CaseException Wrong(string column, string cause) => Error($"'{Heading(column)}' is '{SheetRow.Excerpt(Text(column))}', {cause}");

    private T Timely<T>(string column, Func<string, T> read)
    {
        try
        {
            return read(Text(column));
        }
        catch (FormatException fault)
        {
            throw Wrong(column, fault.Message);
        }
    }
}
