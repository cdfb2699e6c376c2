using MarketOps.Tests;

namespace MarketOps.Market.Tests;

/// <summary>Each kind of bid, from its command to its award and its bill.</summary>
public sealed class BidTests(TestDatabase database)
{
    private const long Border = 40;
    private const string DayAheadEnergy = "Day-ahead Spot Market Energy", BalancingEnergy = "Balancing Spot Market Energy";

    [Fact]
    public async Task BidsOnAPathClearOnThePriceDifferenceAndCanSetIt()
    {
        await using var market = await TestMarket.OpenAsync(database, TwoBuses(Line(limitMw: 100)) with { Interfaces = [new(Border, "Border", [new(East, 1)])] });
        await market.AdmitAsync("trader");
        await market.AddUnitAsync("cheap", West, Flat(300, 20));
        await market.AddUnitAsync("dear", East, Flat(300, 50));
        await market.DemandAsync(_ => 80);
        await market.OrderAsync(new PostEligiblePaths { Paths = [new(West, East)] });
        await market.OrderAsync(new PostEligibleLocations { Use = LocationUse.Virtual, PnodeIds = [Hub] });
        await market.OrderAsync(new LimitBidCounts { Virtual = false, UpToCongestion = true, Reason = "Slow clearing" });
        await market.OrderAsync(new RegisterPseudoTie { Resource = "cheap", InterfacePnodeId = Border, ReservationMw = 40 });
        await market.SendAsync("trader", UpTo(new BidHour(At(0), [new(50, 12)])));
        await market.SendAsync("gen", new SubmitPseudoTieBid { OperatingDay = Day, Resource = "cheap", Revision = 1, Hours = [new(At(1), [new(40, 35)])] });

        Assert.Equal([new(West, East)], await market.AskAsync(new EligiblePathsQuery(), "lse"));
        Assert.Equal([Hub], (await market.AskAsync(new EligibleLocationsQuery { Use = LocationUse.Virtual }, "lse")).Select(node => node.PnodeId));
        Assert.Equal([new(false, true, true, false, true)], await market.AskAsync(new BiddingTermsQuery(), "lse"));
        Assert.Equal("trader", Assert.Single(await market.AskAsync(new UpToCongestionBidsQuery { Day = Day })).Participant);
        Assert.Equal(Border, Assert.Single(await market.AskAsync(new PseudoTieBidsQuery { Day = Day }, "gen")).SinkPnodeId);
        Assert.Empty(await market.AskAsync(new UpToCongestionBidsQuery { Day = Day }, "gen"));
        Assert.Empty(await market.AskAsync(new PseudoTiesQuery(), "trader"));
        await market.AdvanceToAsync(Settled);

        Assert.Equal(new(At(0), "trader", AwardKind.UpToCongestion, null, West, 20, 0, East), (await market.AskAsync(new AwardsQuery { Day = Day }, "trader"))[0]);
        Assert.Equal(20, (await market.PriceAsync(MarketKind.DayAhead, At(0), West)).Lmp);
        Assert.Equal(32, (await market.PriceAsync(MarketKind.DayAhead, At(0), East)).Lmp);
        Assert.Equal([0, 40], (await MwAsync(market, AwardKind.PseudoTie))[..2]);
        Assert.Equal(50, (await market.PriceAsync(MarketKind.DayAhead, At(1), Border)).Lmp);

        // It pays for 20 MW of the $12 spread, and real time has none to sell back.
        var statement = await StatementAsync(market, "trader");
        Assert.Equal((240, 240), (statement["Day-ahead Transmission Congestion"], statement.Sum(line => line.Value)));
        Assert.Equal([0], (await market.AskAsync(new PositionsQuery { Day = Day, Market = MarketKind.RealTime }, "trader")).Select(row => row.Mw).Distinct());
    }

    [Fact]
    public async Task ABlockAboveTheCapIsAFixedTransactionWhereTheRulebookSaysSo()
    {
        var rules = Lossless with { UpToCongestionCap = 25, UpToCongestionFixedAboveCap = true };
        await using var market = await TestMarket.OpenAsync(database, TwoBuses(Line(limitMw: 100)), rules);
        await market.AddUnitAsync("cheap", West, Flat(300, 20));
        await market.AddUnitAsync("dear", East, Flat(300, 50));
        await market.DemandAsync(_ => 80);
        await market.SendAsync("lse", UpTo(new(At(0), [new(50, 25)]), new(At(1), [new(50, 25.01m)])));
        await market.AdvanceToAsync(Eve(11, 1));

        Assert.Equal([20, 50], (await MwAsync(market, AwardKind.UpToCongestion))[..2]);
        Assert.Equal([0, 30], (await market.AwardedMwAsync("dear"))[..2]);
    }

    [Fact]
    public async Task VirtualBidsAndLoadResponseSetPricesAndAreBoughtBackInRealTime()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AdmitAsync("trader");
        await market.AdmitAsync("buyer");
        await market.AdmitAsync("csp");
        await market.AddUnitAsync("base", West, Flat(100, 28));
        await market.AddUnitAsync("middle", West, Flat(100, 35));
        await market.AddUnitAsync("peak", West, Flat(100, 90));
        await market.DemandAsync(hour => hour switch { 0 => 180, 3 => 215, 8 => 202, _ => 90 }, _ => 90);
        var bid = new SubmitVirtualBid { OperatingDay = Day, Kind = VirtualKind.Increment, PnodeId = Hub, Revision = 1, Hours = [new(At(0), [new(50, 30), new(10, 36)])] };
        await market.SendAsync("trader", bid);
        await market.SendAsync("buyer", bid with { Kind = VirtualKind.Decrement, Hours = [new(At(1), [new(40, 31)])] });
        await market.OrderAsync(new RegisterLoadResponse { Resource = "mill", Participant = "csp", Bus = East, CapabilityMw = 20 });
        await market.SendAsync("csp", new SubmitLoadResponseBid
        {
            OperatingDay = Day,
            Resource = "mill",
            Revision = 1,
            ShutdownCost = 100,
            MinDownHours = 2,
            MinReductionMw = 2,
            Hours = [new(At(3), [new(10, 60), new(10, 50)]), new(At(4), [new(20, 50)]), new(At(8), [new(20, 50)])],
        });
        await market.AdvanceToAsync(Eve(13));
        Assert.Empty(await market.AskAsync(new DemandBidTotalsQuery { Day = Day }, "lse"));
        Assert.Equal(VirtualKind.Decrement, Assert.Single(await market.AskAsync(new VirtualBidsQuery { Day = Day }, "buyer")).Kind);

        var report = new ReportLoadReduction { OperatingDay = Day, Resource = "mill", Revision = 1, Hours = [new(At(3), 12), new(At(4), 9)] };
        await market.AdvanceToAsync(At(4, 59));
        AssertRefused(await market.TryAsync("csp", report), FaultCodes.BadPeriod, "hours[1].hourBeginning");
        await market.AdvanceToAsync(At(5));
        await market.SendAsync("csp", report);
        await market.AdvanceToAsync(Settled);

        // Sold at $35 and bought back at $28, each interval to the cent: 12 × $116.67.
        var statement = await StatementAsync(market, "trader");
        Assert.Equal((-1_750, 1_400.04m), (statement[DayAheadEnergy], statement[BalancingEnergy]));
        Assert.Equal([0, 10], (await MwAsync(market, AwardKind.Decrement))[..2]);
        Assert.Equal(31, (await market.PriceAsync(MarketKind.DayAhead, At(1), East)).Lmp);
        Assert.Equal(310, (await StatementAsync(market, "buyer"))[DayAheadEnergy]);
        Assert.Equal(new(At(1), 90, 0, 40, 130), (await market.AskAsync(new DemandBidTotalsQuery { Day = Day }, "lse"))[1]);
        Assert.Equal(180, (await market.AskAsync(new SystemTotalsQuery { Day = Day, Market = MarketKind.DayAhead }))[0].GenerationMw);

        // Its minimum time holds it at 04:00. At 08:00 it would save $80, less than its shutdown cost.
        Assert.Equal([0, 0, 0, 15, 2, 0, 0, 0, 0], (await MwAsync(market, AwardKind.LoadResponse))[..9]);
        Assert.Equal(60, (await market.PriceAsync(MarketKind.DayAhead, At(3), East)).Lmp);
        statement = await StatementAsync(market, "csp");
        Assert.Equal((-((15 * 60) + (2 * 28)), 3 * 28), (statement[DayAheadEnergy], statement[BalancingEnergy]));
        Assert.Equal(2, Assert.Single(await market.AskAsync(new LoadResponseBidsQuery { Day = Day }, "csp")).Reductions.Count);
        Assert.Empty(await market.AskAsync(new LoadResponseResourcesQuery(), "lse"));
        Assert.Equal(0, (await market.AskAsync(new LedgerQuery { Day = Day })).Sum(row => row.Amount));
    }

    [Fact]
    public async Task SettledLoadSetsLaterDemandBidLimitsAndTheDefaultDistribution()
    {
        await using var market = await TestMarket.OpenAsync(database, days: 8);
        var later = Day.AddDays(7);
        await market.AdmitAsync("small", "Z");
        await market.AdmitAsync("large", "Z");
        await market.AdvanceToAsync(At(9));
        foreach (var (participant, bus, mw) in new[] { ("small", West, 2m), ("lse", East, 25m), ("large", East, 73m) })
            await market.SendAsync(participant, new SubmitMeterReadings { Start = At(8), Revision = 1, Loads = [new(bus, [.. Enumerable.Repeat(mw, 12)])] });
        await market.AdvanceToAsync(At(48));
        await market.OrderAsync(new SubmitLoadForecast { OperatingDay = later, Revision = 1, Zones = [new("Z", [.. Enumerable.Range(0, 24).Select(hour => hour == 17 ? 1_000m : 600)])] });
        await market.AdmitAsync("new", "Z");
        await market.OrderAsync(new AssignLoadShare { Participant = "new", Zone = "Z", Share = 0.1m });

        Assert.Equal([949, 325, 130, 30], (await market.AskAsync(new DemandBidLimitsQuery { Day = later })).Select(row => row.LimitMw));
        Assert.Equal([new(later, "small", "Z", 0.02m, LoadShareBasis.Metered, 1_000, 0, 30)], await market.AskAsync(new DemandBidLimitsQuery { Day = later }, "small"));
        await market.SendAsync("small", Bid(Zone, 20));
        AssertRefused(await market.TryAsync("small", Bid(West, 0.001m)), FaultCodes.DemandBidLimitExceeded, "hours[0]");
        await market.SendAsync("lse", Bid(Zone, 315));
        AssertRefused(await market.TryAsync("lse", Bid(Zone, 315.001m) with { Revision = 2 }), FaultCodes.DemandBidLimitExceeded, "hours[0]");
        await market.OrderAsync(new AllowDemandAboveLimit { OperatingDay = later, Participant = "lse", Zone = "Z", AllowanceMw = 50, Reason = "Load won at auction" });
        await market.SendAsync("lse", Bid(Zone, 365) with { Revision = 2 });

        Assert.Equal(
            [new(Zone, West, 0.02, DistributionSource.WeekBefore), new(Zone, East, 0.98, DistributionSource.WeekBefore)],
            await market.AskAsync(new BusDistributionsQuery { Day = later }));
        Assert.Equal([new(Zone, East, 1, DistributionSource.Model)], await market.AskAsync(new BusDistributionsQuery { Day = later.AddDays(-1) }));

        SubmitDemandBid Bid(long node, decimal fixedMw) => new()
        {
            OperatingDay = later,
            PnodeId = node,
            Revision = 1,
            Hours = [new() { HourBeginning = At(7 * 24), FixedMw = fixedMw, PriceSensitive = node == Zone ? [new(10, 40)] : [] }],
        };
    }

    [Fact]
    public async Task ADistributionCompanyMovesZonalLoadAndPricesAndRaisesWhatRacCommits()
    {
        await using var market = await TestMarket.OpenAsync(database, TwoBuses(Line(limitMw: 100)));
        await market.OrderAsync(new RegisterParticipant { Participant = "edc", Name = "edc", DistributionZones = ["Z"] });
        await market.AddUnitAsync("cheap", West, Flat(300, 20));
        await market.AddUnitAsync("dear", East, Flat(100, 50));
        await market.AddUnitAsync("spare", East, Flat(100, 90, minMw: 10).Starting(500, noLoadCost: 10));
        await market.DemandAsync(_ => 200);
        await market.SendAsync("edc", new SubmitBusDistribution { OperatingDay = Day, PnodeId = Zone, Revision = 1, Buses = [new(West, 1), new(East, 3)] });
        await market.SendAsync("edc", new SubmitDistributionForecast
        {
            OperatingDay = Day,
            Zone = "Z",
            Revision = 1,
            HourlyMw = [.. Enumerable.Range(0, 24).Select(hour => hour == 17 ? 320m : 100)],
        });
        await market.AdvanceToAsync(Eve(14, 16));

        // 150 MW is in the east, 50 more than the line brings. The zone is a quarter at $20 and the rest at $50.
        Assert.Equal(50, (await market.AwardedMwAsync("dear"))[17]);
        Assert.Equal(42.5m, (await market.PriceAsync(MarketKind.DayAhead, At(17), Zone)).Lmp);
        Assert.Equal([new("gen", "spare", At(17), At(18), RunKind.Rac)], await market.AskAsync(new CommitmentsQuery { Day = Day, Resource = "spare" }));
        Assert.Equal(320, (await market.AskAsync(new DistributionForecastsQuery { Day = Day }, "edc"))[17].Mw);
        Assert.Empty(await market.AskAsync(new DistributionForecastsQuery { Day = Day }, "gen"));
    }

    [Fact]
    public async Task AShortageCutsOnlyTheDemandInItsIsland()
    {
        await using var market = await TestMarket.OpenAsync(database, TwoBuses() with { Branches = [] });
        await market.AdmitAsync("west", "Z");
        await market.AdmitAsync("east", "Z");
        await market.AddUnitAsync("ample", West, Flat(100, 20));
        await market.AddUnitAsync("scarce", East, Flat(60, 20));
        foreach (var (participant, node, mw) in new[] { ("west", West, 50), ("east", East, 20), ("lse", Zone, 60) })
            await market.SendAsync(participant, new SubmitDemandBid { OperatingDay = Day, PnodeId = node, Revision = 1, Hours = [new() { HourBeginning = At(0), FixedMw = mw }] });
        await market.AdvanceToAsync(Eve(11, 1));

        var awards = (await market.AskAsync(new AwardsQuery { Day = Day })).Where(award => award.Kind == AwardKind.Demand && award.HourBeginning == At(0));
        Assert.Equal([("east", 15), ("lse", 45), ("west", 50)], awards.Select(award => (award.Participant, award.Mw)));
    }

    private static SubmitUpToCongestionBid UpTo(params BidHour[] hours) => new() { OperatingDay = Day, SourcePnodeId = West, SinkPnodeId = East, Revision = 1, Hours = hours };

    private static async Task<decimal[]> MwAsync(TestMarket market, AwardKind kind) =>
        [.. (await market.AskAsync(new AwardsQuery { Day = Day })).Where(award => award.Kind == kind).Select(award => award.Mw)];

    private static async Task<Dictionary<string, decimal>> StatementAsync(TestMarket market, string account) =>
        (await market.AskAsync(new LedgerQuery { Day = Day }, account)).ToDictionary(row => row.LineItem, row => row.Amount);
}
