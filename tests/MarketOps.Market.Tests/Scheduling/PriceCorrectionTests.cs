using MarketOps.Cli.Export;
using MarketOps.Tests;

namespace MarketOps.Market.Tests.Scheduling;

public sealed class PriceCorrectionTests(TestDatabase database)
{
    private static readonly CorrectPrices Correction = new()
    {
        OperatingDay = Day,
        Market = MarketKind.DayAhead,
        Start = At(3),
        Version = 2,
        Nodes = [new(East, 20, Congestion: 8)],
        Reason = "Wrong rating",
    };

    [Fact]
    public async Task ACorrectionIsANewVersionAndTheOldOneStaysVisible()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Lossless with { MaxPriceCorrections = 2 });
        await market.AddUnitAsync("unit", West, Flat(100, 20));
        await market.DemandAsync(_ => 60);
        await market.AdvanceToAsync(Eve(12));
        AssertRefused(await market.TryOrderAsync(Correction), FaultCodes.GateNotOpen, "start");
        await market.AdvanceToAsync(Eve(13, 31));
        AssertRefused(await market.TryOrderAsync(Correction with { Start = At(3, 5) }), FaultCodes.BadPeriod, "start");
        AssertRefused(await market.TryOrderAsync(Correction with { Market = MarketKind.RealTime }), FaultCodes.GateNotOpen, "start");
        AssertRefused(await market.TryOrderAsync(Correction with { Nodes = [new(99, 1)] }), FaultCodes.NotFound, "nodes[0].pnodeId");
        AssertRefused(await market.TryOrderAsync(Correction with { Nodes = [new(East, 3_700.01m)] }), FaultCodes.PriceOutOfRange, "nodes[0].energy");
        AssertRefused(await market.TryOrderAsync(Correction with { Nodes = [] }), FaultCodes.MissingField, "nodes");
        AssertRefused(await market.TryOrderAsync(Correction with { Version = 3 }), FaultCodes.OutOfRange, "version");

        await market.OrderAsync(new Batch { Commands = [Correction with { Start = At(3).ToOffset(TimeSpan.FromHours(-4)) }, Correction with { Version = 3, Nodes = [], SchedulingReservePrice = 4 }] });
        AssertRefused(await market.TryOrderAsync(Correction), FaultCodes.StaleRevision, "version");
        AssertRefused(await market.TryOrderAsync(Correction with { Version = 4 }), FaultCodes.OutOfRange, "version");

        // The zone is all at the east bus, and the hub three quarters.
        var hour = new PricesQuery { Day = Day, Market = MarketKind.DayAhead, Start = At(3) };
        Assert.Equal([(West, 20), (East, 28), (Zone, 28), (Hub, 26)], (await market.AskAsync(hour, "lse")).Select(row => (row.PnodeId, row.Lmp)));
        Assert.Equal(
            [(20, 1, false), (28, 2, false), (28, 3, true)],
            (await market.AskAsync(hour with { PnodeId = East, AllVersions = true, Limit = 1 }, "lse")).Select(row => (row.Lmp, row.Version, row.IsCurrent)));
        Assert.Equal([new(At(3), East, 20, 20, 0, 0, 1, false)], await market.AskAsync(hour with { PnodeId = East, Version = 1 }));
        Assert.Equal([20, 28, 20], (await market.LmpsAsync(East))[2..5]);
        Assert.Equal(4, (await market.AskAsync(new SchedulingReserveQuery { Day = Day }, "gen"))[3].Price);

        PriceCorrectionRow[] corrections = [new(At(3), 2, Eve(13, 31), "Wrong rating", 3, null, null), new(At(3), 3, Eve(13, 31), "Wrong rating", 0, 4, 0)];
        await market.Host.RebuildProjectionsAsync(Cancellation);
        Assert.Equal(corrections, await market.AskAsync(new PriceCorrectionsQuery { Day = Day, Market = MarketKind.DayAhead }, "lse"));
        var (topic, notice) = (await market.NoticesOfAsync<PriceCorrectionNotice>())[0];
        Assert.Equal((Topics.DayAheadPrices, corrections[0]), (topic, notice.Correction));
        Assert.Equal([East, Zone, Hub], notice.Prices.Select(row => row.PnodeId));

        var folder = Directory.CreateTempSubdirectory();
        await ResultFiles.In(folder.FullName).WriteAsync(market.Operator, Day, 1, Cancellation);
        var rows = (await File.ReadAllLinesAsync(Path.Combine(folder.FullName, "da_hrl_lmps.csv"), Cancellation)).Select(line => line.Split(','));
        folder.Delete(recursive: true);
        Assert.Equal(["False 1", "False 2", "True 3"], rows.Where(row => row[0] == "7/15/2026 7:00:00 AM" && row[3] == "East").Select(row => $"{row[^2]} {row[^1]}"));
    }

    [Fact]
    public async Task ADayWithNoDayAheadResultSettlesInRealTimeAtCurrentPrices()
    {
        var isBroken = true;
        await using var market = await TestMarket.OpenAsync(database, configure: Setup.Failing(_ => isBroken));
        await market.AddUnitAsync("unit", West, Flat(100, 20));
        await market.DemandAsync(_ => 60);
        await market.SendAsync("gen", new ReportBilateral
        {
            OperatingDay = Day,
            Bilateral = "b",
            Seller = "gen",
            Buyer = "lse",
            Market = MarketKind.DayAhead,
            SourcePnodeId = West,
            SinkPnodeId = Zone,
            Hours = [new(At(3), 10), new(At(4), 40)],
        });
        await market.SendAsync("lse", new ConfirmBilateral { OperatingDay = Day, ReportedBy = "gen", Bilateral = "b" });
        await market.AdvanceToAsync(Eve(13, 31));
        isBroken = false;

        AssertRefused(await market.TryOrderAsync(Correction), FaultCodes.MissingField, "nodes");
        await market.OrderAsync(Correction with { Nodes = [new(West, 30), new(East, 34)] });
        Assert.Equal(new(At(3), Hub, 33, 33, 0, 0, 2, true), await market.PriceAsync(MarketKind.DayAhead, At(3), Hub));
        await market.AdvanceToAsync(At(0, 5));
        var interval = Correction with { Market = MarketKind.RealTime, Start = At(0), Nodes = [new(West, 32), new(East, 32)] };
        await market.OrderAsync(interval);
        await market.AdvanceToAsync(Settled);

        // The bilateral's hour with supplied prices settles at them, and its other hour in real time. One interval of 60 MW earns $12 more.
        var seller = (await market.AskAsync(new LedgerQuery { Day = Day }, "gen")).ToDictionary(row => row.LineItem, row => row.Amount);
        Assert.Equal(10 * 30, seller["Day-ahead Spot Market Energy"]);
        Assert.InRange(seller["Balancing Spot Market Energy"] + (((24 * 60) - 40) * 20) + (60 * 12 / 12), -0.06m, 0.06m);
        Assert.Equal(FaultCodes.Resettles, Assert.Single((await market.TryOrderAsync(interval with { Version = 3 })).Warnings).Code);
    }
}
