using MarketOps.Tests;

namespace MarketOps.Market.Tests;

public sealed class DayAheadTests(TestDatabase database)
{
    [Fact]
    public async Task AContingencyLimitsTheImportAndSplitsThePrice()
    {
        var line = Line(limitMw: 100) with { EmergencyMw = 120, IsContingency = true };
        await using var market = await TestMarket.OpenAsync(database, TwoBuses(line with { Name = "a" }, line with { Name = "b" }));
        await market.AddUnitAsync("cheap", West, Flat(300, 20));
        await market.AddUnitAsync("dear", East, Flat(300, 50));
        await market.DemandAsync(_ => 200);
        await market.AdvanceToAsync(Eve(11, 1));

        Assert.Equal(Enumerable.Repeat(120m, 24), await market.AwardedMwAsync("cheap"));
        Assert.Equal(new PriceRow(At(0), West, 20, 50, -30, 0), await market.PriceAsync(MarketKind.DayAhead, At(0), West));
        Assert.Equal(50, (await market.PriceAsync(MarketKind.DayAhead, At(0), Zone)).Lmp);
        Assert.Equal((20 + (3 * 50)) / 4m, (await market.PriceAsync(MarketKind.DayAhead, At(0), Hub)).Lmp);
        var constraints = await market.AskAsync(new ConstraintsQuery { Day = Day, Market = MarketKind.DayAhead });
        Assert.All(constraints, row => Assert.Equal((120, 120, true), (row.FlowMw, row.LimitMw, row.Contingency is not null)));
        Assert.Equal(30, constraints.Where(row => row.Start == At(0)).Sum(row => row.ShadowPrice));
    }

    [Fact]
    public async Task LossesAreGeneratedForAndPricedAtTheMargin()
    {
        await using var market = await TestMarket.OpenAsync(database, TwoBuses(Line() with { Resistance = 0.02 }), Lossless with { MarginalLosses = true });
        await market.AddUnitAsync("unit", West, Flat(300, 20));
        await market.DemandAsync(_ => 100);
        await market.AdvanceToAsync(Eve(11, 1));

        Assert.InRange((await market.AwardedMwAsync("unit"))[0], 102.0m, 102.1m);
        Assert.Equal(20, (await market.PriceAsync(MarketKind.DayAhead, At(0), West)).Lmp, 5);
        Assert.InRange((await market.PriceAsync(MarketKind.DayAhead, At(0), East)).Lmp, 20.80m, 20.86m);
    }

    [Fact]
    public async Task ARampLimitGivesANegativePriceFromPositiveOffers()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AddUnitAsync("slow", West, Flat(400, 18) with { RampMwPerMinute = 25m / 60 }, status: new(true, Eve(0), 190));
        await market.AddUnitAsync("fast", East, Flat(400, 60));
        await market.DemandAsync(hour => hour == 0 ? 200 : hour == 1 ? 300 : 240);
        await market.AdvanceToAsync(Eve(11, 1));

        Assert.Equal([200, 225], (await market.AwardedMwAsync("slow"))[..2]);
        Assert.Equal(-24, (await market.PriceAsync(MarketKind.DayAhead, At(0), East)).Lmp);
        Assert.Equal(60, (await market.PriceAsync(MarketKind.DayAhead, At(1), East)).Lmp);
    }

    [Fact]
    public async Task ReserveIsPaidTheEnergyProfitThatItForgoes()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Lossless with { SchedulingReservePercent = 25 });
        await market.AddUnitAsync("cheap", West, Flat(100, 20) with { RampMwPerMinute = 1 }, status: new(true, Eve(0), 80));
        await market.AddUnitAsync("dear", East, Flat(100, 50) with { RampMwPerMinute = 1m / 3 }, status: new(true, Eve(0), 40));
        await market.DemandAsync(_ => 120);
        await market.AdvanceToAsync(Eve(11, 1));

        var awards = await market.AskAsync(new AwardsQuery { Day = Day, Participant = "gen" });
        Assert.Equal([(80, 20), (40, 10)], awards.Where(award => award.HourBeginning == At(5)).Select(award => (award.Mw, award.ReserveMw)));
        Assert.Equal(50, (await market.PriceAsync(MarketKind.DayAhead, At(5), East)).Lmp);
        Assert.Equal(30, (await market.AskAsync(new SystemTotalsQuery { Day = Day, Market = MarketKind.DayAhead }))[5].ReservePrice);
    }

    [Fact]
    public async Task PriceSensitiveDemandSetsThePriceAndFixedDemandIsCutAtTheCap()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AddUnitAsync("unit", West, Flat(100, 20));
        await market.SendAsync("lse", new SubmitDemandBid
        {
            OperatingDay = Day,
            PnodeId = East,
            Revision = 1,
            Hours = [new() { HourBeginning = At(0), FixedMw = 70, PriceSensitive = [new(20, 90), new(40, 45), new(5, 10)] }, new() { HourBeginning = At(1), FixedMw = 130 }],
        });
        await market.AdvanceToAsync(Eve(11, 1));

        Assert.Equal([100, 100, 0], (await market.AskAsync(new AwardsQuery { Day = Day, Participant = "lse" }))[..3].Select(award => award.Mw));
        Assert.Equal(45, (await market.PriceAsync(MarketKind.DayAhead, At(0), East)).Lmp);
        Assert.Equal(3_700, (await market.PriceAsync(MarketKind.DayAhead, At(1), East)).Lmp);
        Assert.Equal(30, (await market.AskAsync(new SystemTotalsQuery { Day = Day, Market = MarketKind.DayAhead }))[1].UnservedMw);
    }

    [Fact]
    public async Task ApprovedOutagesAndLeadTimesHoldAUnitBack()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AddUnitAsync("cheap", West, Flat(100, 20, minMw: 50).Starting(100, leadHours: 12));
        await market.AddUnitAsync("dear", East, Flat(200, 50));
        await market.DemandAsync(_ => 150);
        var ticket = new SubmitOutageTicket { Ticket = "t", Revision = 1, Resource = "cheap", Kind = OutageKind.Maintenance, Start = At(4), End = At(5), ReductionMw = 70 };
        await market.SendAsync("gen", ticket);
        await market.SendAsync("gen", ticket with { Ticket = "unapproved", Start = At(3), ReductionMw = null });
        await market.OrderAsync(new DecideOutageTicket { Participant = "gen", Ticket = "t", Revision = 1, Approve = true });
        await market.AdvanceToAsync(Eve(11, 1));

        // Called at 13:30, it is ready at 01:30. The derate takes it below its minimum.
        Assert.Equal([0, 0, 100, 100, 30, 100], (await market.AwardedMwAsync("cheap"))[..6]);
        Assert.Equal([OutageStatus.Approved, OutageStatus.Received], (await market.AskAsync(new GeneratorOutagesQuery { Day = Day }, "gen")).Select(row => row.Status));
    }

    [Fact]
    public async Task RacAddsTheUnitThatIsCheapestToHaveOnAfterRebids()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AddUnitAsync("base", West, Flat(100, 20));
        await market.AddUnitAsync("first", East, Flat(50, 40, minMw: 10).Starting(500, noLoadCost: 10));
        await market.AddUnitAsync("second", East, Flat(50, 90, minMw: 10).Starting(900, noLoadCost: 10));
        await market.DemandAsync(_ => 90, hour => hour is 17 or 18 ? 130 : 90);
        await market.AdvanceToAsync(Eve(13, 45));
        await market.SendAsync("gen", Offer("second", Flat(50, 90, minMw: 10).Starting(100, noLoadCost: 10), revision: 2));
        await market.AdvanceToAsync(Eve(14, 16));

        var added = (await market.AskAsync(new CommitmentsQuery { Day = Day }, "gen")).Where(row => row.Resource != "base");
        Assert.Equal([new("gen", "second", At(17), At(19), RunKind.Rac)], added);
    }

    [Fact]
    public async Task ParticipantsSeeResultsOnlyOncePostedAndOnlyTheirOwn()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AddUnitAsync("unit", West, Flat(100, 20));
        await market.DemandAsync(_ => 60);
        var prices = new PricesQuery { Day = Day, Market = MarketKind.DayAhead, Limit = 7 };

        await market.AdvanceToAsync(Eve(13, 30));
        Assert.Empty(await market.AskAsync(prices, "lse"));
        Assert.Empty(await market.AskAsync(new AwardsQuery { Day = Day }, "gen"));
        Assert.Empty(await market.AskAsync(new CommitmentsQuery { Day = Day }, "gen"));

        await market.AdvanceToAsync(Eve(13, 31));
        Assert.Equal(24 * 4, (await market.AskAsync(prices, "lse")).Distinct().Count());
        Assert.Equal(["lse"], (await market.AskAsync(new AwardsQuery { Day = Day }, "lse")).Select(award => award.Participant).Distinct());
        Assert.Empty(await market.AskAsync(new OffersQuery { Day = Day }, "lse"));
        Assert.Empty(await market.AskAsync(new CommitmentsQuery { Day = Day }, "lse"));
        await Assert.ThrowsAsync<QueryRefusedException>(() => market.AskAsync(new AwardsQuery { Day = Day, Participant = "gen" }, "lse"));
        await Assert.ThrowsAsync<QueryRefusedException>(() => market.AskAsync(new AuditTrailQuery { Participant = "gen" }, "lse"));
        await Assert.ThrowsAsync<QueryRefusedException>(() => market.AskAsync(new RunsQuery { Day = Day }, "lse"));
    }
}
