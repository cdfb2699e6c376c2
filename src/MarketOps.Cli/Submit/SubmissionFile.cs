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
            return EntriesOf(SheetOf(path, bytes, terms, sheetName), layout, terms);

        var text = TextFile.Decode(path, bytes, terms.Warnings);
        var entries = text.AsSpan().TrimStart() switch
        {
            [] => [],
            ['{' or '[', ..] or ['/', '/' or '*', ..] => JsonCommands.Read(path, text),
            ['<', ..] => [.. GatewayXml.Read(path, text, terms.Warnings).SelectMany(bids => EntriesOf(bids.Sheet, bids.Layout, terms))],
            _ => EntriesOf(CsvSheet.Parse(path, text, terms.Warnings, "day", SubmissionSheet.IsHeader), layout, terms),
        };
        return entries.Count > 0 ? entries : throw new CaseException($"{path}: there is nothing in it to send.");
    }

    private static List<Entry> EntriesOf(Sheet sheet, Layout? layout, FileTerms terms)
    {
        var matched = new SubmissionSheet(sheet, layout, terms);
        return matched.Layout.Read(matched);
    }

    // A second sheet may be yesterday's bids, or a draft.
    private static Sheet SheetOf(string path, byte[] bytes, FileTerms terms, string? name)
    {
        var sheets = Workbook.Read(path, bytes, terms.Warnings, SubmissionSheet.IsHeader);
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
