using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Xml.Linq;
using ClosedXML.Excel;
using MarketOps.Contracts;

namespace MarketOps.Cli.Submit;

/// <summary>Files to start from. The practice market takes each of them as it is, and meter readings once their time is past.</summary>
internal static class Templates
{
    public const string PracticeMarket = "practice-market";

    private static readonly JsonSerializerOptions ForPeople = new(MarketJson.Options)
    {
        WriteIndented = true,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static string Json(Batch batch) => JsonSerializer.Serialize(batch, ForPeople) + "\n";

    /// <summary>The operator's commands that open a market of two buses, with the generator <c>gen</c> and the load server <c>lse</c>.</summary>
    public static string MarketJsonFrom(DateOnly firstDay) => $$$"""
        {"commands": [
          {"command": "adopt-rulebook", "effectiveDay": "{{{firstDay:O}}}", "rules": {}},
          {"command": "load-network", "network": {
            "zones": [{"pnodeId": 10, "name": "City"}],
            "buses": [{"pnodeId": 1, "name": "West", "zone": "City"}, {"pnodeId": 2, "name": "East", "zone": "City", "loadWeight": 1}],
            "branches": [
              {"name": "north", "fromBus": 1, "toBus": 2, "reactance": 0.1, "normalMw": 150},
              {"name": "south", "fromBus": 1, "toBus": 2, "reactance": 0.1, "normalMw": 150}]}},
          {"command": "register-participant", "participant": "gen", "name": "West Generation"},
          {"command": "register-participant", "participant": "lse", "name": "City Light", "loadZones": ["City"]},
          {"command": "register-resource", "resource": "unit1", "owner": "gen", "bus": 1, "technology": "steam", "capacityMw": 200},
          {"command": "open-market", "firstDay": "{{{firstDay:O}}}"}]}

        """;

    /// <returns>Null if the kind has no template in the format.</returns>
    public static byte[]? Of(Layout layout, string format, DateOnly day)
    {
        var csv = layout.Example.Replace("DAY", $"{day:O}", StringComparison.Ordinal).ReplaceLineEndings("\n") + "\n";
        var calendar = new FileCalendar(new MarketRules().TimeZone, order: null);
        var batch = new Submission(layout.Name, SubmissionFile.Read(layout.Name, Encoding.UTF8.GetBytes(csv), new(calendar, Day: null, Warnings: []), layout)).Batch;
        return format switch
        {
            "csv" => Encoding.UTF8.GetBytes(csv),
            "json" => Encoding.UTF8.GetBytes(Json(batch)),
            "xlsx" => Book(layout.Name, csv),
            "xml" when batch.Commands[0] is SubmitDemandBid or SubmitVirtualBid => Encoding.UTF8.GetBytes($"{new XElement("SubmitRequest", batch.Commands.Select(bid => Xml(bid, calendar)))}\n"),
            _ => null,
        };
    }

    private static byte[] Book(string name, string csv)
    {
        using var book = new XLWorkbook();
        var sheet = book.AddWorksheet(name);
        foreach (var (row, line) in csv.TrimEnd().Split('\n').Index())
        {
            foreach (var (column, text) in line.Split(',').Index().Where(cell => cell.Item != ""))
                sheet.Cell(row + 1, column + 1).Value = double.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : text;
        }

        // As text, or a spreadsheet would turn the hours 7-22 into a date.
        foreach (var heading in sheet.Row(1).CellsUsed())
        {
            heading.WorksheetColumn().Width = Math.Max(heading.GetText() is "start" or "end" or "reason" ? 22 : 12, heading.GetText().Length + 3);
            if (heading.GetText() == "hour")
                heading.WorksheetColumn().Style.NumberFormat.Format = "@";
        }

        sheet.Row(1).Style.Font.Bold = true;
        sheet.SheetView.FreezeRows(1);
        using var file = new MemoryStream();
        book.SaveAs(file);
        return file.ToArray();
    }

    private static XElement Xml(ICommand command, FileCalendar calendar)
    {
        return command is SubmitDemandBid demand
            ? Bid("DemandBid", demand.PnodeId, demand.OperatingDay, demand.Hours.Select(hour => Hour(
                "DemandBidHourly", hour.HourBeginning, new XElement("FixedDemand", hour.FixedMw), hour.PriceSensitive.Count == 0 ? null : new XElement("PriceSensitiveDemand", Segments(hour.PriceSensitive)))))
            : Virtual((SubmitVirtualBid)command);

        XElement Virtual(SubmitVirtualBid bid) =>
            Bid("VirtualBid", bid.PnodeId, bid.OperatingDay, new XElement(bid.Kind.ToString(), bid.Hours.Select(hour => Hour("VirtualBidHourly", hour.HourBeginning, Segments(hour.Blocks)))));

        static XElement Bid(string name, long location, DateOnly day, object content) => new(name, new XAttribute("location", location), new XAttribute("day", $"{day:O}"), content);

        XElement Hour(string name, DateTimeOffset beginning, params object?[] content)
        {
            var ending = calendar.NameOf(beginning);
            return new(name, new XAttribute("hour", ending[2..4].TrimStart('0')), ending.EndsWith('*') ? new XAttribute("isDuplicateHour", true) : null, content);
        }

        static IEnumerable<XElement> Segments(IEnumerable<BidBlock> blocks) =>
            blocks.Select((block, i) => new XElement("BidSegment", new XAttribute("id", i + 1), new XElement("MW", block.Mw), new XElement("Price", block.Price)));
    }
}
