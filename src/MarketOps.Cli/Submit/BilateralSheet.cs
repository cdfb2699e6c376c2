using MarketOps.Contracts;

namespace MarketOps.Cli.Submit;

/// <summary>Energy bilaterals, as a row for an hour or a range of hours. A bilateral's terms need be only in one of its rows.</summary>
internal static class BilateralSheet
{
    public static Layout Layout { get; } = new("bilaterals", ["bilateral"], ["day", "bilateral", "seller", "buyer", "market", "source_pnode_id", "sink_pnode_id", "hour", "mw"], Read, """
        day,bilateral,seller,buyer,market,source_pnode_id,sink_pnode_id,hour,mw
        DAY,peak-block,gen,lse,dayAhead,1,10,HE08-HE16,25
        DAY,peak-block,gen,lse,dayAhead,1,10,HE17-HE23,40
        """);

    private static List<Entry> Read(SubmissionSheet sheet) => sheet.Read(row => (row.Day, Name: row.Text("bilateral")), (key, rows) =>
    {
        var hours = Array.ConvertAll(HourlyRows.ByHour(rows, sheet.Terms.Calendar), hour => (hour.Hour, Row: HourlyRows.Only(hour.Hour, hour.Rows, sheet.Terms.Calendar)));
        var report = new ReportBilateral
        {
            OperatingDay = key.Day,
            Bilateral = key.Name,
            Seller = Term("seller", (row, column) => row.Text(column)),
            Buyer = Term("buyer", (row, column) => row.Text(column)),
            Market = Term("market", (row, column) => row.Choice<MarketKind>(column)),
            SourcePnodeId = Term("source_pnode_id", (row, column) => row.Whole(column)),
            SinkPnodeId = Term("sink_pnode_id", (row, column) => row.Whole(column)),
            Hours = Array.ConvertAll(hours, hour => new HourlyMw(hour.Hour, hour.Row.Number("mw"))),
        };
        return Entry.Of(rows, _ => report, Entry.Listed("hours", hours.Select(hour => hour.Row)));

        T Term<T>(string column, Func<SubmissionRow, string, T> read) => Array.Exists(rows, row => row.Has(column)) ? SubmissionRow.Agreed(rows, column, read)! : read(rows[0], column);
    });
}
