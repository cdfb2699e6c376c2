using MarketOps.Cli.Submit;
using MarketOps.Contracts;
using static MarketOps.Cli.Tests.Submit.Files;

namespace MarketOps.Cli.Tests.Submit;

/// <summary>Each kind of sheet against the commands that it stands for. Eastern time is four hours behind UTC in July.</summary>
public sealed class LayoutTests
{
    private const string Offers = """
        day,resource,schedule,kind,hour,status,eco_min,eco_max,ramp,no_load_cost,hot_start_cost,cold_start_cost,notification_hours,mw1,price1,mw2,price2
        2026-07-15,u,gas,cost,,Must Run,50,200,5,400,"$1,200.50",2500,1,100,(5.00),200,30
        2026-07-15,u,market,price,,,,190,,,,,,190,35,,
        2026-07-15,u,,,HE15,unavailable,,,,,,,,,,,
        2026-07-15,u,market,price,16,,,,,,,,,180,40,,
        2026-07-15,u,,,16,,,180,,,,,,,,,
        """;

    private static readonly DateOnly Day = new(2026, 7, 15);

    [Fact]
    public void AnOfferHasASchedulePerRowAndWhatDiffersByTheHour()
    {
        StartTerms hot = new(1200.5m, 1);
        OfferSchedule[] schedules =
        [
            new() { Id = "gas", Curve = [new(100, -5), new(200, 30)], NoLoadCost = 400, HotStart = hot, WarmStart = hot, ColdStart = new(2500, 1) },
            new() { Id = "market", Kind = ScheduleKind.Price, EconomicMaxMw = 190, Curve = [new(190, 35)], Hours = [new() { HourBeginning = Utc(7, 15, 19), Curve = [new(180, 40)] }] },
        ];
        OfferHour[] hours = [new() { HourBeginning = Utc(7, 15, 18), Status = CommitStatus.Unavailable }, new() { HourBeginning = Utc(7, 15, 19), EconomicMaxMw = 180 }];
        var offer = new GenerationOffer { Status = CommitStatus.MustRun, EconomicMinMw = 50, EconomicMaxMw = 200, RampMwPerMinute = 5, Schedules = schedules, Hours = hours };

        Assert.Equal(Json(new SubmitOffer { OperatingDay = Day, Resource = "u", Revision = 1, Offer = offer }), Json(Read(Offers)));
    }

    [Theory]
    [InlineData("market,price,,,,190,,", "market,price,,,,190,6,", "row 3: 'ramp_mw_per_minute' is not as in row 2")]
    [InlineData("market,price,,", "gas,price,,", "row 3: the schedule 'gas' of u is in row 2 too")]
    [InlineData("market,price,16", ",,16", "row 5: it must name its schedule")]
    [InlineData("16,,,,", "16,,,100,", "row 6: 'economic_max_mw' is not as in row 5")]
    [InlineData("u,,,HE15", "u,gas,,HE15", "row 4: an hour's limits and status hold for all")]
    [InlineData("16,,,,,,", "16,,,,,,9", "row 5: 'hot_start_cost' cannot differ by the hour")]
    [InlineData("190,35", ",", "row 3: it has no curve")]
    [InlineData("u,,,HE15", "v,,,HE15", "row 4: v needs a row with no hour")]
    public void AnOfferThatContradictsItselfIsRefused(string old, string with, string expected) => Assert.Contains(expected, ErrorIn(Offers.Replace(old, with)));

    [Fact]
    public void RowsAddBlocksToAnHourInXmlAsInASheet()
    {
        var expected = Json(
            new SubmitVirtualBid { OperatingDay = Day, Kind = VirtualKind.Increment, PnodeId = 7, Revision = 1, Hours = [new(Utc(7, 16, 3), [new(5, 40), new(6, 55)])] },
            new SubmitVirtualBid { OperatingDay = Day, Kind = VirtualKind.Decrement, PnodeId = 7, Revision = 1, Hours = [new(Utc(7, 15, 4), [new(1.5m, -2)])] });

        Assert.Equal(expected, Json(Read("day,type,node,hour,mw,price\n7/15/2026,INC,7,24,5,40\n7/15/2026,dec,7,1,1.5,-$2\n7/15/2026,INC,7,HE24,6,55")));
        Assert.Equal(expected, Json(Read("""
            <VirtualBid location="7" day="2026-07-15">
              <Increment><VirtualBidHourly hour="24"><BidSegment><MW>5</MW><Price>40</Price></BidSegment><BidSegment><Price>55</Price><MW>6</MW></BidSegment></VirtualBidHourly></Increment>
              <Decrement><VirtualBidHourly hour="1"><BidSegment><MW>1.5</MW><Price>-2</Price></BidSegment></VirtualBidHourly></Decrement>
            </VirtualBid>
            """)));
    }

    [Theory]
    [InlineData("2026-03-08", "all", 23)]
    [InlineData("2026-11-01", "1-24", 25)]
    [InlineData("2026-03-08", "HE03-HE24", 21)]
    [InlineData("2026-03-08", "HE02 to HE04", 2)]
    public void ARangeHasTheDaysOwnHours(string day, string hours, int count) =>
        Assert.Equal(count, ((SubmitUpToCongestionBid)Read($"day,source,sink,hour,mw,price\n{day},1,2,{hours},5,1")[0]).Hours.Count);

    [Theory]
    [InlineData("day,pnode_id,hour,fixed_mw\n2026-11-01,1,2,5")]
    [InlineData("day,unit,hour,eco_min,eco_max,mw,price\n2026-11-01,u,2,,0,,\n2026-11-01,u,,0,200,200,20")]
    public void LeavingOutTheRepeatedHourIsWarnedOf(string text)
    {
        List<string> warnings = [];
        Read(text, warnings);

        Assert.Equal("f, row 2: the clocks go back on 2026-11-01, and nothing is given for HE02*, the hour that comes twice.", Assert.Single(warnings));
    }

    [Fact]
    public void ABilateralNeedsItsTermsOnce() => Assert.Equal(
        Json(new ReportBilateral
        {
            OperatingDay = Day,
            Bilateral = "b",
            Seller = "gen",
            Buyer = "lse",
            Market = MarketKind.RealTime,
            SourcePnodeId = 1,
            SinkPnodeId = 2,
            Hours = [new(Utc(7, 15, 4), 7), new(Utc(7, 15, 11), 25), new(Utc(7, 15, 12), 25)],
        }),
        Json(Read("day,bilateral,seller,buyer,market,source,sink,hour,mw\n2026-07-15,b,gen,lse,RT,1,2,8-9,25\n2026-07-15,b,,,,,,1,7")));

    [Theory]
    [InlineData("2026-11-01 00:30", 4)]
    [InlineData("2026-11-01T01:30-05:00", 6)]
    [InlineData("2026-11-01 1:30 AM EDT", 5)]
    [InlineData("2026-11-01 07:30:00Z", 7)]
    public void ATicketsTimesAreOnTheMarketsClockUnlessTheySayOtherwise(string start, int utcHour) => Assert.Equal(
        new SubmitOutageTicket { Ticket = "t", Revision = 3, Resource = "u", Kind = OutageKind.Unplanned, Start = Utc(11, 1, utcHour, 30), End = Utc(11, 2, 5), Reason = "=1+1, tube" },
        Read($"ticket,revision,unit,kind,start,end,reason\nt,3,u,forced,{start},2026-11-01 24:00,\"=1+1, tube\"")[0]);

    [Theory]
    [InlineData("2026-11-01 01:30", "which comes twice")]
    [InlineData("2026-03-08 02:30", "which the clocks skip")]
    [InlineData("2026-07-15 08:00 EST", "but the market's clock is not on EST then")]
    [InlineData("2026-07-15", "which has no time of day")]
    public void ATicketsTimeMustBeOneInstant(string start, string expected) =>
        Assert.Contains($"row 2: 'start' is '{start}', {expected}", ErrorIn($"ticket,branches,kind,start,end\nt,a;b,planned,{start},2026-12-01 00:00"));

    [Fact]
    public void MeterReadingsAreSentInUnbrokenRuns() => Assert.Equal(
        Json(
            new SubmitMeterReadings { Start = Utc(7, 15, 4, 55), Revision = 1, Resources = [new("u", [9, .. Enumerable.Repeat(10m, 12)])] },
            new SubmitMeterReadings { Start = Utc(7, 15, 6, 5), Revision = 1, Resources = [new("u", [11])] },
            new SubmitMeterReadings { Start = Utc(7, 15, 4), Revision = 1, Loads = [new(10, [70])] }),
        Json(Read("day,resource,pnode_id,hour,interval,metered_mw\n2026-07-15,u,,2,,10\n2026-07-15,u,,3,2,11\n2026-07-15,u,,1,12,9\n2026-07-15,,10,1,1,70")));

    [Fact]
    public void EachTemplateSaysTheSameInEveryFormat() => Assert.All(Layout.All, layout =>
    {
        // The day when the clocks go back, so that XML must mark the repeated hour. JSON keeps a number's own digits, which are the sheet's.
        byte[][] files = [.. "csv xlsx json xml".Split(' ').Select(format => Templates.Of(layout, format, new(2026, 11, 1))).OfType<byte[]>()];

        Assert.Equal(layout.Name is "demand-bids" or "virtual-bids" ? 4 : 3, files.Length);
        Assert.Single(files.Select(file => Json(Read(file))).Distinct());
    });
}
