using System.Globalization;
using System.IO.Compression;
using ClosedXML.Excel;
using MarketOps.Sandbox;
using MarketOps.Sandbox.Sheets;

namespace MarketOps.Cli.Submit;

/// <summary>Reads the values of an XLSX workbook's visible sheets, as they were when it was saved. No formula is run.</summary>
internal static class Workbook
{
    public const int MostUnpackedMebibytes = 32;

    private const int MostColumns = 256;

    public static bool IsOne(byte[] bytes) => bytes is [(byte)'P', (byte)'K', 3, 4, ..];

    /// <summary>Each sheet's name, with its rows if it has a header.</summary>
    public static List<(string Name, Func<Sheet>? Read)> Read(string path, byte[] bytes, ICollection<string> warnings)
    {
        try
        {
            using (var zip = new ZipArchive(new MemoryStream(bytes)))
            {
                if (zip.Entries.Sum(entry => (double)entry.Length) > MostUnpackedMebibytes << 20)
                    throw new CaseException($"{path}: unpacked, it is larger than the limit of {MostUnpackedMebibytes} MiB. Save it as CSV.");
            }

            using var book = new XLWorkbook(new MemoryStream(bytes));
            return [.. book.Worksheets.Where(sheet => sheet.Visibility == XLWorksheetVisibility.Visible).Select(sheet => (sheet.Name, Reader(sheet)))];
        }
        catch (Exception failure) when (failure is not (CaseException or OutOfMemoryException))
        {
            // The library has no one kind of exception for a damaged file.
            throw new CaseException($"{path}: this is not a workbook that can be read ({failure.Message.TrimEnd('.')}). Save it again as XLSX or CSV.");
        }

        Func<Sheet>? Reader(IXLWorksheet sheet)
        {
            var (place, rows) = ($"{path}, sheet '{sheet.Name}'", Rows(sheet));
            var header = rows.FindIndex(row => SubmissionSheet.IsHeader(row.Cells));
            if (header is < 0 or > Sheet.MostRowsAboveHeader)
                return null;

            // A filter may have been meant to choose the rows, or only to look at them.
            var hidden = rows[header..].Select(row => row.Number).FirstOrDefault(number => sheet.Row(number).IsHidden);
            var merged = sheet.MergedRanges.Select(range => range.RangeAddress).FirstOrDefault(range => range.LastAddress.RowNumber > rows[header].Number);
            return () => hidden > 0 ? throw new CaseException($"{place}, row {hidden}: it is hidden, so it is not clear that it is meant to be sent. Show it, or delete it.")
                : merged is not null ? throw new CaseException($"{place}, row {merged.FirstAddress.RowNumber}: the cells {merged} are merged, and only the first has the value. Give each its own.")
                : new(place, rows[header..], usualMark: null, warnings, SubmissionSheet.IsAmount);
        }
    }

    private static List<(int Number, string[] Cells)> Rows(IXLWorksheet sheet)
    {
        var used = sheet.CellsUsed(XLCellsUsedOptions.Contents).Select(cell => (Row: cell.Address.RowNumber, Column: Math.Min(cell.Address.ColumnNumber, MostColumns), Text: TextOf(cell)))
            .Where(cell => cell.Text != "").ToArray();
        var width = used.Select(cell => cell.Column).DefaultIfEmpty().Max();
        List<(int, string[])> rows = [];
        foreach (var row in used.GroupBy(cell => cell.Row).OrderBy(row => row.Key))
        {
            var cells = Enumerable.Repeat("", width).ToArray();
            foreach (var (_, column, text) in row)
                cells[column - 1] = text;
            rows.Add((row.Key, cells));
        }

        return rows;
    }

    // A double has 15 good digits, and what follows them would make 0.1 + 0.2 more than 0.3. A fourth decimal shows that 1.234 is no thousand.
    private static string TextOf(IXLCell cell) => cell.CachedValue switch
    {
        { IsBlank: true } when cell.HasFormula => SubmissionSheet.Uncalculated,
        { IsNumber: true } value => value.GetNumber().ToString("G15", CultureInfo.InvariantCulture) is var digits && digits is [.., '.', _, _, _] && !digits.Contains('E') ? digits + "0" : digits,
        { IsDateTime: true } value => value.GetDateTime().AddMilliseconds(500).ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
        { IsTimeSpan: true } value when value.GetTimeSpan() + TimeSpan.FromMilliseconds(500) is var span => FormattableString.Invariant($"{(int)span.TotalHours:00}:{span.Minutes:00}"),
        var value => value.ToString(CultureInfo.InvariantCulture).Trim(),
    };
}
