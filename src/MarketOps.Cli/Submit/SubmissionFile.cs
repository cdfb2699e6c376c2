using MarketOps.Sandbox;
using MarketOps.Sandbox.Sheets;

namespace MarketOps.Cli.Submit;

/// <summary>Reads a file of submissions. Its content tells its format, whatever its name.</summary>
internal static class SubmissionFile
{
    /// <summary>That of a message, which holds the whole file's commands.</summary>
    public const int MostMebibytes = 16;

    /// <param name="layout">Null to tell it from each header.</param>
    /// <param name="sheetName">Null for a workbook's only sheet of submissions.</param>
    /// <exception cref="CaseException">Something in it is wrong or ambiguous.</exception>
    public static List<Entry> Read(string path, byte[] bytes, FileTerms terms, Layout? layout = null, string? sheetName = null)
    {
        if (bytes is [0xD0, 0xCF, 0x11, 0xE0, ..])
            throw new CaseException($"{path}: this is an old or encrypted workbook. Save it as XLSX with no password, or as CSV.");
        if (Workbook.IsOne(bytes))
            return new SubmissionSheet(SheetOf(path, bytes, terms, sheetName), layout, terms).Entries();

        if (sheetName is not null)
            throw new CaseException($"{path}: --sheet is for a workbook, and this is not one.");
        var text = TextFile.Decode(path, bytes, terms.Warnings);
        var start = text.AsSpan().TrimStart();

        // A title may be in square brackets.
        var isJson = start is ['{', ..] or ['/', '/' or '*', ..] || (start is ['[', .. var list] && list.TrimStart() is [] or ['{' or ']' or '/', ..]);
        if (layout is not null && (isJson || start is ['<', ..]))
            throw new CaseException($"{path}: --kind is for a sheet. JSON and XML name what they hold.");
        List<Entry> entries = start is [] ? []
            : isJson ? JsonCommands.Read(path, text)
            : start is ['<', ..] ? [.. GatewayXml.Read(path, text, terms).SelectMany(bids => bids.Entries())]
            : new SubmissionSheet(CsvSheet.Parse(path, text, terms.Warnings, "day", SubmissionSheet.IsHeader, SubmissionSheet.IsAmount), layout, terms).Entries();
        return entries.Count > 0 ? entries : throw new CaseException($"{path}: there is nothing in it to send.");
    }

    // A second sheet may be yesterday's bids, or a draft.
    private static Sheet SheetOf(string path, byte[] bytes, FileTerms terms, string? name)
    {
        var sheets = Workbook.Read(path, bytes, terms.Warnings);
        var named = sheets.FindAll(sheet => name?.Equals(sheet.Name, StringComparison.OrdinalIgnoreCase) ?? true);
        return named.FindAll(sheet => sheet.Read is not null) switch
        {
            [var only] => only.Read!(),
            [] when named is [] => throw new CaseException($"{path}: it has no sheet '{name}'. It has {Names(sheets)}."),
            [] => throw new CaseException($"{path}: there is no header with a column such as 'day' in {Names(named)}."),
            var several => throw new CaseException($"{path}: {Names(several)} each hold submissions. Choose one with --sheet."),
        };

        static string Names(List<(string Name, Func<Sheet>? Read)> sheets) => string.Join(", ", sheets.Select(sheet => $"'{sheet.Name}'"));
    }
}
