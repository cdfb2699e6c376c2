using MarketOps.Contracts;

namespace MarketOps.Cli.Submit;

/// <summary>Bids, as a row for an hour or a range of hours. Several rows may add blocks to one hour.</summary>
internal static class BidSheets
{
    public static Layout Demand { get; } = new("demand-bids", ["fixed_mw"], ["day", "pnode_id", "hour", "revision", "fixed_mw", .. Layout.Blocks], ReadDemand, """
        day,pnode_id,hour,fixed_mw,mw1,price1,mw2,price2
        DAY,10,HE01-HE06,80,,,,
        DAY,10,HE07-HE22,120,10,45.00,10,30.00
        DAY,10,HE23-HE24,90,,,,
        """);

    public static Layout Virtual { get; } = new("virtual-bids", ["kind", "pnode_id"], ["day", "kind", "pnode_id", "hour", "revision", .. Layout.Blocks], ReadVirtual, """
        day,kind,pnode_id,hour,mw1,price1,mw2,price2
        DAY,increment,10,HE17,5,40.00,5,55.00
        DAY,decrement,10,HE04-HE06,10,18.50,,
        """);

    public static Layout UpToCongestion { get; } = new(
        "up-to-congestion-bids", ["source_pnode_id"], ["day", "source_pnode_id", "sink_pnode_id", "hour", "revision", .. Layout.Blocks], ReadPaths, """
        day,source_pnode_id,sink_pnode_id,hour,mw1,price1,mw2,price2
        DAY,1,10,HE15-HE18,10,2.50,5,1.00
        """);

    private static List<Entry> ReadDemand(SubmissionSheet sheet) => sheet.Read(row => (row.Day, Node: row.Whole("pnode_id")), (key, rows) =>
    {
        var byHour = HourlyRows.ByHour(rows, sheet.Terms.Calendar);
        var hours = Array.ConvertAll(byHour, hour => new DemandHour
        {
            HourBeginning = hour.Hour,
            FixedMw = Array.FindAll(hour.Rows, row => row.Has("fixed_mw")) is [_, ..] given ? HourlyRows.Only(hour.Hour, given, sheet.Terms.Calendar).Number("fixed_mw") : 0,
            PriceSensitive = BlocksOf(hour.Rows, sheet, orElse: "fixed_mw"),
        });
        return Entry.Of(rows, revision => new SubmitDemandBid { OperatingDay = key.Day, PnodeId = key.Node, Revision = revision, Hours = hours }, Places(byHour, "priceSensitive"));
    });

    private static List<Entry> ReadVirtual(SubmissionSheet sheet) => sheet.Read(row => (row.Day, Kind: row.Choice<VirtualKind>("kind"), Node: row.Whole("pnode_id")), (key, rows) =>
        OfBlocks(rows, sheet, (revision, hours) => new SubmitVirtualBid { OperatingDay = key.Day, Kind = key.Kind, PnodeId = key.Node, Revision = revision, Hours = hours }));

    private static List<Entry> ReadPaths(SubmissionSheet sheet) => sheet.Read(row => (row.Day, Source: row.Whole("source_pnode_id"), Sink: row.Whole("sink_pnode_id")), (key, rows) =>
        OfBlocks(rows, sheet, (revision, hours) => new SubmitUpToCongestionBid { OperatingDay = key.Day, SourcePnodeId = key.Source, SinkPnodeId = key.Sink, Revision = revision, Hours = hours }));

    private static Entry OfBlocks(SubmissionRow[] rows, SubmissionSheet sheet, Func<long, BidHour[], ICommand> build)
    {
        var byHour = HourlyRows.ByHour(rows, sheet.Terms.Calendar);
        var hours = Array.ConvertAll(byHour, hour => new BidHour(hour.Hour, BlocksOf(hour.Rows, sheet)));
        return Entry.Of(rows, revision => build(revision, hours), Places(byHour, "blocks"));
    }

    private static BidBlock[] BlocksOf(SubmissionRow[] rows, SubmissionSheet sheet, string? orElse = null)
    {
        Dictionary<BidBlock, SubmissionRow> seen = [];
        foreach (var row in rows)
        {
            if (row.Blocks() is [] && (orElse is null || !row.Has(orElse)))
                throw row.Error("it bids no MW");

            // A row that was pasted twice would double the bid.
            if (sheet.MayHavePastedRows && row.Blocks().Distinct().FirstOrDefault(block => !seen.TryAdd(block, row)) is { } repeated)
                throw row.Error($"its block of {repeated.Mw} MW at {repeated.Price} is in {seen[repeated].Name} too. To bid both, add their MW");
        }

        return [.. rows.SelectMany(row => row.Blocks())];
    }

    private static IEnumerable<(string, string)> Places((DateTimeOffset Hour, SubmissionRow[] Rows)[] byHour, string blocks) => byHour.SelectMany((hour, i) =>
        Entry.Listed($"hours[{i}].{blocks}", hour.Rows.SelectMany(row => row.Blocks(), (row, _) => row))
            .Append(($"hours[{i}]", (Array.Find(hour.Rows, row => row.Has("fixed_mw")) ?? hour.Rows[0]).Place)));
}
