using MarketOps.Cli.Export;
using MarketOps.Market.Tests.Reserves;
using MarketOps.Market.Tests.Settlement;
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
    public async Task AnIntervalsReserveAndRegulationPricesAreCorrectedAndTheOldOnesStayVisible()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: RegulationDesk.Requiring(10));
        await market.AddUnitAsync("unit", West, Flat(100, 20));
        await market.AddRegulatorAsync("regulator", RegulationDesk.Regulating(10, 6));
        await market.OrderAsync(new DefineReserveZone { ReserveZone = "East", Buses = [East], SynchronizedMw = 5 });
        await market.DemandAsync(_ => 60);
        await market.AdvanceToAsync(At(0, 6));

        var interval = Correction with { Market = MarketKind.RealTime, Start = At(0), Nodes = [] };
        AssertRefused(await market.TryOrderAsync(Correction with { RegulationPrices = new(1, 1) }), FaultCodes.NotFound, "regulationPrices");
        AssertRefused(await market.TryOrderAsync(interval with { RegulationPrices = new(-1, 1) }), FaultCodes.PriceOutOfRange, "regulationPrices.capabilityPrice");
        AssertRefused(await market.TryOrderAsync(interval with { ReservePrices = [new("None", 1, 1)] }), FaultCodes.NotFound, "reservePrices[0].reserveZone");
        AssertRefused(await market.TryOrderAsync(interval with { ReservePrices = [new("RTO", 1, 2)] }), FaultCodes.PriceOutOfRange, "reservePrices[0].synchronizedPrice");
        AssertRefused(await market.TryOrderAsync(interval with { ReservePrices = [new("RTO", 900, 851)] }), FaultCodes.PriceOutOfRange, "reservePrices[0].nonSynchronizedPrice");
        AssertRefused(await market.TryOrderAsync(interval with { ReservePrices = [new("East", 5, 0), new("RTO", 6, 0)] }), FaultCodes.PriceOutOfRange, "reservePrices[0].synchronizedPrice");

        await market.OrderAsync(interval with { ReservePrices = [new("RTO", 30, 10)] });
        await market.OrderAsync(interval with { Version = 3, RegulationPrices = new(9, 1) });

        // Nothing in the east holds reserve, so its price was the penalty, and it stays that far above the whole market's.
        Assert.Equal([(30, 10), (880, 10), (0, 0), (850, 0)], (await market.AskAsync(new ReservePricesQuery { Day = Day }, "lse")).Select(row => (row.SynchronizedPrice, row.NonSynchronizedPrice)));
        Assert.Equal([15, 865], (await market.AskAsync(new HourlyReservePricesQuery { Day = Day })).Select(row => row.SynchronizedPrice));
        Assert.Equal([30, 0], (await market.AskAsync(new SystemTotalsQuery { Day = Day, Market = MarketKind.RealTime })).Select(row => row.ReservePrice));
        Assert.Equal([(10, 9), (6, 6)], (await market.AskAsync(new RegulationPricesQuery { Day = Day }, "lse")).Select(row => (row.ClearingPrice, row.CapabilityPrice)));

        var corrections = await market.AskAsync(new PriceCorrectionsQuery { Day = Day, Market = MarketKind.RealTime }, "lse");
        Assert.Equal([new("RTO", 0, 0), new("East", 850, 0)], corrections[0].ReplacedReservePrices!);
        Assert.Equal(new(6, 0), corrections[1].ReplacedRegulationPrices);
    }

    [Fact]
    public async Task ADayWithNoDayAheadResultSettlesInRealTimeAtCurrentPrices()
    {
        var isBroken = true;
        await using var market = await TestMarket.OpenAsync(database, rules: RegulationDesk.Requiring(20) with { SynchronizedReserveMw = 40 }, configure: Setup.Failing(_ => isBroken));
        await market.AddLoadAsync("mill", 10, price: 0);
        await market.SendAsync("lse", ReserveDesk.Tier2("mill", 10) with { Revision = 2, Status = ReserveOfferStatus.SelfScheduled });
        await market.OrderAsync(new RegisterLoadResponse { Resource = "heaters", Participant = "lse", Bus = East, CapabilityMw = 10 });
        await market.OfferRegulationAsync("heaters", RegulationDesk.Regulating(5, 12), owner: "lse");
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
        await market.OrderAsync(interval with { ReservePrices = [new("RTO", 120, 0)], RegulationPrices = new(36, 0) });
        await market.AdvanceToAsync(Settled);

        // The bilateral's hour with supplied prices settles at them, and its other hour in real time. One interval of 60 MW earns $12 more.
        var seller = (await market.AskAsync(new LedgerQuery { Day = Day }, "gen")).ToDictionary(row => row.LineItem, row => row.Amount);
        Assert.Equal(10 * 30, seller["Day-ahead Spot Market Energy"]);
        Assert.InRange(seller["Balancing Spot Market Energy"] + (((24 * 60) - 40) * 20) + (60 * 12 / 12), -0.06m, 0.06m);

        // In that interval 10 MW of reserve earn $120 where it is otherwise free, and 5 MW of regulation $36 in place of $12.
        Assert.Equal(-10 * 120 / 12, await market.PartAsync("lse", "Synchronized Reserve", "tier2Credit"));
        Assert.Equal(-5 * ((287 * 12) + 36) / 12, await market.PartAsync("lse", "Regulation", "clearingCredit"));
        Assert.Equal(FaultCodes.Resettles, Assert.Single((await market.TryOrderAsync(interval with { Version = 3 })).Warnings).Code);
    }
}
