using System.Security.Cryptography;
using System.Text.Json;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

/// <summary>Turns one account's worksheets into its statement.</summary>
internal static class Statement
{
    /// <param name="book">Null for an account of the market's own.</param>
    /// <param name="before">Its statement in the version before.</param>
    public static IEnumerable<PendingEvent> Issue(
        OperatingDay day, int version, StatementStatus status, string account, Sheet[] sheets, PositionBook? book, StatementIssued? before)
    {
        var worksheets = new WorksheetsRecorded(
            day.Date, account, [.. sheets.Select(sheet => sheet.Form).Distinct().Select(form => form.Layout)], Array.ConvertAll(sheets, sheet => sheet.ToWorksheet()));
        var positions = book is null ? null : new PositionsSettled(day.Date, day.Start, account, [.. ByNode(book, day)], [.. book.Flags]);
        var digest = Convert.ToHexStringLower(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(new { worksheets, positions })));
        var isSame = digest == before?.WorksheetDigest;

        var parts = Parts(sheets);
        yield return StatementIssued.Stream(day.Date, account).Append(
            new StatementIssued(day.Date, version, status, account, Lines(parts, version, before), parts, isSame ? before!.WorksheetVersion : version, digest));
        if (isSame)
            yield break;

        yield return WorksheetsRecorded.Stream(day.Date, account, version).Append(worksheets);
        if (positions is not null)
            yield return PositionsSettled.Stream(day.Date, account).Append(positions with { Version = version });
    }

    public static IEnumerable<JournalRow> Entries(StatementIssued statement) =>
        from line in statement.Lines
        let amount = statement.Version == 1 ? line.Amount : line.Adjustment
        where amount != 0
        let pool = Pools.ClearingAccount(line.LineItem)
        select new JournalRow(statement.Day, statement.Version, amount > 0 ? statement.Account : pool, amount > 0 ? pool : statement.Account, line.LineItem, Math.Abs(amount));

    private static StatementPart[] Parts(Sheet[] sheets) =>
    [
        .. from sheet in sheets
           from column in sheet.Form.Columns
           where column.IsAmount
           orderby Pools.ByLineItem.IndexOf(column.LineItem!)
           select new StatementPart(column.LineItem!, column.Name, sheet.Resource, sheet.PnodeId, sheet[column.Name].Sum()),
    ];

    /// <summary>A line that the version before had stays, if only at zero, so that its adjustment shows.</summary>
    private static StatementLine[] Lines(StatementPart[] parts, int version, StatementIssued? before)
    {
        var (now, then) = (parts.ToLookup(part => part.LineItem, part => part.Amount), (before?.Lines ?? []).ToLookup(line => line.LineItem, line => line.Amount));
        return
        [
            .. from item in Pools.ByLineItem.Keys
               where now.Contains(item) || then.Contains(item)
               let amount = now[item].Sum()
               select new StatementLine(item, amount, version == 1 ? 0 : amount - then[item].Sum()),
        ];
    }

    private static IEnumerable<NodePosition> ByNode(PositionBook book, OperatingDay day) => book.Positions.GroupBy(position => position.PnodeId, (node, group) =>
    {
        var total = new Position(node, null, day);
        foreach (var position in group)
        {
            for (var hour = 0; hour < day.HourCount; hour++)
                total.DayAheadMw[hour] += position.DayAheadMw[hour];
            for (var interval = 0; interval < day.IntervalCount; interval++)
                total.AddRealTime(interval, position.RealTimeMw[interval], position.Estimated[interval]);
        }

        return new NodePosition(node, total.DayAheadMw, total.RealTimeMw, [.. Enumerable.Range(0, day.IntervalCount).Where(interval => total.Estimated[interval])]);
    });
}
