using MarketOps.Market.Settlement;
using MarketOps.Tests;
using Npgsql;

namespace MarketOps.Market.Tests.Settlement;

public sealed class EnergyTests(TestDatabase database)
{
    [Fact]
    public async Task ADeviationSettlesAtTheRealTimePriceOfItsInterval()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AdmitAsync("rival");
        await market.AddUnitAsync("seller", West, Flat(110, 0) with { Hours = [new() { HourBeginning = At(0), EconomicMaxMw = 100 }] });
        await market.AddUnitAsync("setter", East, Flat(300, 0) with { Schedules = [new() { Curve = [new(100, 30), new(200, 40), new(300, 100)] }] }, "rival");
        await market.DemandAsync(hour => hour == 0 ? 150 : 0, _ => 0);
        for (var interval = 0; interval < 12; interval++)
            await market.DispatchAsync(At(0, 5 * interval), interval < 6 ? 250 : 350);
        await market.AdvanceToAsync(At(24));
        await market.SendAsync("gen", Metered(interval => interval < 6 ? 110 : interval < 12 ? 90 : 0));
        await market.AdvanceToAsync(Settled);

        // Six times 10 MW at $40 / 12, paid to it; six times 10 MW at $100 / 12, paid by it.
        var statement = await market.LinesAsync("gen");
        Assert.Equal(-3_000, statement["Day-ahead Spot Market Energy"]);
        Assert.Equal((6 * -33.33m) + (6 * 83.33m), statement["Balancing Spot Market Energy"]);
        await market.AssertBalancedAndExplainedAsync();
        AssertRefused(await market.TryAsync("gen", Metered(_ => 1)), FaultCodes.StaleRevision, "revision");

        // The rival sent no reading, so its base points stand in.
        var estimated = await market.AskAsync(new PositionsQuery { Day = Day, Market = MarketKind.RealTime }, "rival");
        Assert.Equal(new PositionRow(At(0), "rival", East, 150, Estimated: true), estimated[0]);
    }

    [Fact]
    public async Task ABilateralMovesEnergyAtItsSourceAndARebuildGivesTheSameBooks()
    {
        await using var market = await TestMarket.OpenAsync(database, TwoBuses(Line(limitMw: 100)));
        await market.AddUnitAsync("cheap", West, Flat(300, 20));
        await market.AddUnitAsync("dear", East, Flat(300, 50));
        await market.DemandAsync(_ => 150);
        var sale = new ReportBilateral
        {
            OperatingDay = Day,
            Bilateral = "b",
            Seller = "gen",
            Buyer = "lse",
            Market = MarketKind.DayAhead,
            SourcePnodeId = West,
            SinkPnodeId = Zone,
            Hours = [new(At(3), 40)],
        };
        await market.SendAsync("gen", sale);
        await market.SendAsync("gen", sale with { Bilateral = "unconfirmed" });
        AssertRefused(await market.TryAsync("gen", new ConfirmBilateral { OperatingDay = Day, ReportedBy = "gen", Bilateral = "b" }), FaultCodes.Forbidden, "reportedBy");
        await market.SendAsync("lse", new ConfirmBilateral { OperatingDay = Day, ReportedBy = "gen", Bilateral = "b" });
        await market.AdvanceToAsync(Settled);

        // The buyer pays for 40 MWh less energy at $50, and bears the $30 of congestion from the source.
        var buyer = await market.LinesAsync("lse");
        Assert.Equal(((24 * 150) - 40) * 50, buyer["Day-ahead Spot Market Energy"]);
        Assert.Equal(40 * 30, buyer["Day-ahead Transmission Congestion"]);
        Assert.Equal(0, buyer.GetValueOrDefault("Balancing Spot Market Energy"));
        Assert.Equal(-24 * 100 * 30, (await market.LinesAsync("market:congestion"))["Transmission Congestion Credit"]);

        var before = await EverythingAsync(market);
        await using var source = NpgsqlDataSource.Create(market.ConnectionString);
        await source.CreateCommand("delete from market.mt_doc_pricesview; update market.instructions set base_point_mw = 0").ExecuteNonQueryAsync(Cancellation);
        Assert.NotEqual(before, await EverythingAsync(market));
        await market.Host.RebuildProjectionsAsync(Cancellation);
        Assert.Equal(before, await EverythingAsync(market));
    }

    [Theory]
    [InlineData(3, 8, 23)]
    [InlineData(11, 1, 25)]
    public async Task TheDaysOnWhichClocksChangeSettleAllTheirHours(int month, int dayOfMonth, int hours)
    {
        var day = new DateOnly(2026, month, dayOfMonth);
        await using var market = await TestMarket.OpenAsync(database, day: day);
        await market.AddUnitAsync("unit", West, Flat(100, 20));
        await market.DemandAsync(_ => 60);
        await market.AdvanceToAsync(market.Host.Now.AddDays(3));

        var timeline = await market.AskAsync(new TimelineQuery { Day = day });
        Assert.Equal(12 * hours, timeline.Count(row => row.Step == TimelineStep.ScedRun));
        Assert.Equal(hours, timeline.Count(row => row.Step == TimelineStep.AsoRun));
        Assert.Equal(hours * 60 * 20, (await market.AskAsync(new LedgerQuery { Day = day }, "lse")).Sum(row => row.Amount));
    }

    [Theory]
    [InlineData(Zone, 0, 62, 60)] // The zone's purchase fills the gap, and the bus's last reading is not added to it.
    [InlineData(East, 15, 62 + 15, 60 + 15)] // The bus with no meter is not read as zero.
    public async Task MissingLoadReadingsAreEstimatedOnce(long boughtAt, int westMw, int firstMw, int secondMw)
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AddUnitAsync("unit", West, Flat(100, 20));
        foreach (var (node, mw) in new[] { (boughtAt, 60), (West, westMw) }.Where(bid => bid.Item2 > 0))
            await market.SendAsync("lse", new SubmitDemandBid { OperatingDay = Day, PnodeId = node, Revision = 1, Hours = [new() { HourBeginning = At(0), FixedMw = mw }] });
        await market.AdvanceToAsync(At(0, 5));
        await market.SendAsync("lse", new SubmitMeterReadings { Start = At(0), Revision = 1, Loads = [new(East, [62])] });
        await market.AdvanceToAsync(Settled);

        var positions = (await market.AskAsync(new PositionsQuery { Day = Day, Market = MarketKind.RealTime }, "lse")).ToLookup(row => row.Start, row => -row.Mw);
        Assert.Equal([firstMw, secondMw], new[] { positions[At(0)].Sum(), positions[At(0, 5)].Sum() });
    }

    [Fact]
    public void APoolIsPaidOutExactlyByLargestRemainder()
    {
        Assert.Equal([33.34m, 33.33m, 33.33m], Money.Share(100, [1, 1, 1]));
        Assert.Equal([-0.01m, -0.03m, -0.06m], Money.Share(-0.10m, [1, 2, 4]));
    }

    private static SubmitMeterReadings Metered(Func<int, decimal> mw) =>
        new() { Start = At(0), Revision = 1, Resources = [new("seller", [.. Enumerable.Range(0, 288).Select(mw)])] };

    private static async Task<string> EverythingAsync(TestMarket market) => System.Text.Json.JsonSerializer.Serialize(new object[]
    {
        await market.AskAsync(new TimelineQuery { Day = Day }),
        await market.AskAsync(new OffersQuery { Day = Day }),
        await market.AskAsync(new DemandBidsQuery { Day = Day }),
        await market.AskAsync(new BilateralsQuery { Day = Day }),
        await market.AskAsync(new RunsQuery { Day = Day }),
        await market.AskAsync(new AwardsQuery { Day = Day }),
        await market.AskAsync(new CommitmentsQuery { Day = Day }),
        await market.AskAsync(new PricesQuery { Day = Day, Market = MarketKind.RealTime }),
        await market.AskAsync(new ConstraintsQuery { Day = Day, Market = MarketKind.RealTime }),
        await market.AskAsync(new InstructionsQuery { Day = Day }),
        await market.AskAsync(new PositionsQuery { Day = Day, Market = MarketKind.RealTime }),
        await market.AskAsync(new LedgerQuery { Day = Day }),
    });
}
