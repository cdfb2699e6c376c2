using System.Text;
using ClosedXML.Excel;
using MarketOps.Cli.Submit;
using MarketOps.Contracts;
using MarketOps.Sandbox;
using static MarketOps.Cli.Tests.Submit.Files;

namespace MarketOps.Cli.Tests.Submit;

/// <summary>One bid, saved in every way that people save it.</summary>
public sealed class SavedFormTests
{
    private const string Plain = "day,pnode_id,hour,fixed_mw,mw1,price1,note\n2026-11-01,10,2,80.5,,,café\n2026-11-01,10,2*,1100,10,1200.5,\n";

    // The clocks go back at 06:00 UTC, so HE02 begins at 05:00 and again at 06:00.
    private static readonly string Expected = Json(new SubmitDemandBid
    {
        OperatingDay = new(2026, 11, 1),
        PnodeId = 10,
        Revision = 1,
        Hours = [new() { HourBeginning = Utc(11, 1, 5), FixedMw = 80.5m }, new() { HourBeginning = Utc(11, 1, 6), FixedMw = 1100, PriceSensitive = [new(10, 1200.5m)] }],
    });

    [Theory]
    [InlineData(Plain)]
    [InlineData("[Bids for Sunday]\r\nDate,2026-11-01,Location,10\r\n\r\nDate,Location,Hour Ending,Fixed MW,MW,Price ($/MWh)\r\n,,,,,\r\n1-Nov-2026,10,HE02,80.50,,\r\n\r\n\"Nov 1, 2026\",10.0,he 02*,\"1,100\",10,\"$1,200.50\"\r\n")]
    [InlineData("DAY;PNODE_ID;HOUR;FIXED_MW;MW1;PRICE1\r01.11.2026;10;02;80,5;;\r01.11.2026;10;02*;1.100;10;1.200,50 $\r")]
    [InlineData("sep=\t\nhe\tday\tpnode\tfixed_mw\tmw1\tprice1\t# mine\n02:00\t2026/11/01\t10\t 80.5 \t\t\tx\n2X\t2026-11-01 00:00:00\t10\t1 100\t1e1\t$ 1200.5\t\n")]
    [InlineData("""
        <?xml version="1.0"?>
        <s:Envelope xmlns:s="urn:soap"><s:Header/><s:Body><SubmitRequest xmlns="urn:market"><DemandBid location="10" day="2026-11-01">
          <DemandBidHourly hour="2" isDuplicateHour="false"><FixedDemand>80.5</FixedDemand></DemandBidHourly>
          <DemandBidHourly hour="02" isDuplicateHour="true"><FixedDemand>1100.0</FixedDemand>
            <PriceSensitiveDemand><BidSegment id="1"><MW>10</MW><Price>1200.50</Price></BidSegment></PriceSensitiveDemand></DemandBidHourly>
        </DemandBid></SubmitRequest></s:Body></s:Envelope>
        """)]
    [InlineData("""
        // For Sunday
        [{"Command": "SubmitDemandBid", "operating_day": "2026-11-01", "PnodeId": "10", "revision": 1.0, "hours": [
          {"hourBeginning": "2026-11-01 01:00:00-04:00", "fixedMw": 80.5},
          {"hourBeginning": "2026-11-01T01:00:00-05:00", "FIXEDMW": 1100, "priceSensitive": [{"mw": 10, "price": "$1,200.5"}]},]}]
        """)]
    public void EachWayOfWritingItGivesTheSameBid(string text) => Assert.Equal(Expected, Json(Read(text)));

    [Theory]
    [InlineData(65001, true)]
    [InlineData(1200, true)]
    [InlineData(1201, true)]
    [InlineData(1200, false)]
    [InlineData(1201, false)]
    [InlineData(1252, false)]
    public void EachEncodingGivesTheSameBid(int codePage, bool marked)
    {
        var (encoding, warnings) = (CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage), new List<string>());

        Assert.Equal(Expected, Json(Read([.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Plain)], warnings)));
        Assert.Equal(codePage == 1252 ? ["f, line 2: it is not UTF-8, so it is read as Windows-1252, in which this line has 'é'."] : [], warnings);
    }

    [Fact]
    public void AWorkbookGivesItsValuesAndNotTheirFormats() => Assert.Equal(Expected, Json(Read(Book(sheet =>
    {
        sheet.Workbook.AddWorksheet("Read me", position: 1).Cell("A1").Value = "Send by 11:00";
        sheet.Cell("D4").Style.NumberFormat.Format = "0";
        sheet.Cell("F5").FormulaA1 = "1200.4+0.1";
    }))));

    [Fact]
    public void WhatAWorkbookLeavesInDoubtIsRefused()
    {
        Assert.Contains("f, sheet 'Bids', row 4: 'fixed_mw' is #DIV/0!", ErrorOf(Book(sheet => sheet.Cell("D4").Value = XLError.DivisionByZero)));
        Assert.Contains("row 4: 'fixed_mw' is a formula with no saved value", ErrorOf(Book(sheet => sheet.Cell("D4").FormulaA1 = "80+0.5", calculated: false)));
        Assert.Contains("row 5: it is hidden", ErrorOf(Book(sheet => sheet.Row(5).Hide())));
        Assert.Contains("row 4: the cells D4:D5 are merged", ErrorOf(Book(sheet => sheet.Range("D4:D5").Merge())));
        Assert.Contains("not a workbook that can be read", ErrorOf(Book(_ => { })[..200]));

        var two = Book(sheet => sheet.CopyTo("Draft").Cell("D4").Value = 1);
        Assert.Contains("'Bids', 'Draft' each hold submissions. Choose one with --sheet", ErrorOf(two));
        Assert.Equal(Expected, Json(Read(two, sheet: "bids")));

        static string ErrorOf(byte[] book) => Assert.Throws<CaseException>(() => Read(book)).Message;
    }

    [Theory]
    [InlineData("2026-11-01,10,2,", "11/1/2026,10,2,", "row 2: 'day' is '11/1/2026', which may be 2026-11-01 or 2026-01-11")]
    [InlineData(",2,", ",25,", "row 2: 'hour' is '25', but hours ending run from 1 to 24. The hour that comes twice is 02*")]
    [InlineData(",2,", ",0,", "row 2: 'hour' is '0', but hours ending run from 1 to 24")]
    [InlineData(",2,", ",02:00,", "row 2: 'hour' is '02:00', which may be the hour's beginning or its end")]
    [InlineData(",2,", ",22-7,", "row 2: 'hour' is '22-7', which ends before it begins")]
    [InlineData(",2,", ",1-3,", "row 3: HE02* is in row 2 too")]
    [InlineData("2026-11-01,10,2*", "2026-11-02,10,2*", "row 3: 'hour' is '2*', but HE02 does not come twice on 2026-11-02")]
    [InlineData("2026-11-01,10,2,", "2026-03-08,10,HE03,", "row 2: 'hour' is 'HE03', but the clocks skip HE03 on 2026-03-08")]
    [InlineData("80.5", "\"80,5\"", "row 2: 'fixed_mw' is '80,5'; write it with a decimal point")]
    [InlineData("80.5", "#N/A", "row 2: 'fixed_mw' is #N/A")]
    [InlineData("80.5", "NAN", "row 2: 'fixed_mw' is NAN")]
    [InlineData("1100,10,1200.5,", "1,100,10,1200.5,", "row 3: it has 8 cells, and the header has 7")]
    [InlineData("2026-11-01,10,2,", "26/11/01,10,2,", "row 2: 'day' is '26/11/01', which may be 2001-11-26 or 2026-11-01")]
    [InlineData("80.5", "", "row 2: it bids no MW")]
    [InlineData("1200.5", "", "row 3: 'price1' has no value")]
    [InlineData("price1", "prize1", "row 1: demand-bids have no column 'prize1'")]
    [InlineData("note", "Date", "row 1: 'day' and 'Date' are the same column")]
    [InlineData("fixed_mw", "# fixed", "row 1: its columns do not show what it holds")]
    [InlineData("1200.5,\n", "1200.5,\n2026-11-01,10,02*,,10,1200.50,\n", "row 4: its block of 10 MW at 1200.5 is in row 3 too")]
    public void WhatIsAmbiguousIsRefusedWithItsRowAndCause(string old, string with, string expected) => Assert.Contains($"f, {expected}", ErrorIn(Plain.Replace(old, with)));

    [Theory]
    [InlineData(',', "\"1,200\"")]
    [InlineData(';', "1,200")]
    [InlineData(';', "1.200")]
    [InlineData('\t', "1.200")]
    public void ASeparatorThatNoOtherAmountExplainsIsNotGuessed(char delimiter, string mw) =>
        Assert.Contains("may show thousands or decimals", ErrorIn("day,pnode_id,hour,note,fixed_mw\n2026-07-15,10,1.0,1.5,".Replace(',', delimiter) + mw));

    [Fact]
    public void AnOptionSettlesADate()
    {
        var text = Plain.Replace("2026-11-01", "11/1/2026");

        Assert.Equal(Expected, Json(Read(text, order: DateOrder.MonthFirst)));
        Assert.Equal(Expected, Json(Read(Plain.Replace("2026-11-01", "1/11/26"), order: DateOrder.DayFirst)));
    }

    [Theory]
    [InlineData("<SubmitRequest>\n<UTCBid/></SubmitRequest>", "line 2: <UTCBid>: only Header, Body, SubmitRequest, DemandBid, VirtualBid can be read there")]
    [InlineData("<DemandBid location='10' day='2026-07-15'/>", "line 1: <DemandBid>: it is empty")]
    [InlineData("<DemandBid location='10' day='2026-07-15'>\n<DemandBidHourly hour='2' isDuplicateHour='true'><FixedDemand>1</FixedDemand></DemandBidHourly></DemandBid>", "line 2: 'hour' is '2*', but HE02 does not")]
    [InlineData("<DemandBid location='10' day='2026-11-01'><DemandBidHourly hour='2' isDuplicated='true'><FixedDemand>1</FixedDemand></DemandBidHourly></DemandBid>", "line 1: <DemandBidHourly>: it has the attribute 'isDuplicated'")]
    [InlineData("<DemandBid location='1' day='2026-11-01'><DemandBidHourly hour='2'><FixedDemand>1</FixedDemand></DemandBidHourly>\n<DemandBidHourly hour='02'/></DemandBid>", "line 2: <DemandBidHourly>: line 1 is of the same")]
    [InlineData("<!DOCTYPE a [<!ENTITY e 'x'>]>\n<DemandBid>&e;</DemandBid>", "line 2: this is not XML that can be read")]
    [InlineData("""[{"command": "submit-offer", "resource": 5}]""", "command 1: operatingDay: It is required.")]
    [InlineData("{\n\"commands\": [}", "line 2: this is not JSON")]
    public void XmlAndJsonNameThePlace(string text, string expected) => Assert.Contains($"f, {expected}", ErrorIn(text));

    private static byte[] Book(Action<IXLWorksheet> change, bool calculated = true)
    {
        using var book = new XLWorkbook();
        var sheet = book.AddWorksheet("Bids");
        sheet.Cell("A1").Value = "Bids for Sunday";
        sheet.Cell("A3").InsertData(new object?[][]
        {
            ["day", "pnode_id", "hour", "fixed_mw", "mw1", "price1"], [new DateTime(2026, 11, 1), 10, 2, 80.5], [new DateTime(2026, 11, 1), 10, "02*", 1100, 10, 1200.5],
        });
        change(sheet);
        using var file = new MemoryStream();
        book.SaveAs(file, validate: false, evaluateFormulae: calculated);
        return file.ToArray();
    }
}
