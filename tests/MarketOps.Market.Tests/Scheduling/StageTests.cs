using MarketOps.Tests;

namespace MarketOps.Market.Tests.Scheduling;

public sealed class StageTests(TestDatabase database)
{
    private static readonly GenerationOffer Turbine = Flat(20, 50, minMw: 10).Starting(200, noLoadCost: 100, minRunHours: 1);

    [Fact]
    public async Task TheFiveBusCaseHasItsKnownDispatchAndPrices()
    {
        decimal[] loadMw = [0, 300, 300, 400, 0];
        (long From, long To, double Reactance, decimal LimitMw)[] lines = [(1, 2, 0.0281, 400), (1, 4, 0.0304, 426), (1, 5, 0.0064, 426), (2, 3, 0.0108, 426), (3, 4, 0.0297, 426), (4, 5, 0.0297, 240)];
        await using var market = await TestMarket.OpenAsync(database, new()
        {
            Buses = [.. loadMw.Select((mw, i) => new NetworkBus { PnodeId = i + 1, Name = $"Bus {i + 1}", Zone = "Z", LoadWeight = mw })],
            Branches = [.. lines.Select(line => new NetworkBranch { Name = $"{line.From}-{line.To}", FromBus = line.From, ToBus = line.To, Reactance = line.Reactance, NormalMw = line.LimitMw })],
            Zones = [new(Zone, "Z")],
        });
        foreach (var (i, (bus, mw, price)) in new (long, decimal, decimal)[] { (1, 40, 14), (1, 170, 15), (3, 520, 30), (4, 200, 40), (5, 600, 10) }.Index())
            await market.AddUnitAsync($"unit{i}", bus, Flat(mw, price));
        await market.DemandAsync(_ => 1_000);
        await market.AdvanceToAsync(Eve(11, 1));

        var awards = (await market.AskAsync(new AwardsQuery { Day = Day, Participant = "gen" })).Where(row => row.HourBeginning == At(0)).ToArray();
        var prices = (await market.AskAsync(new PricesQuery { Day = Day, Market = MarketKind.DayAhead, Start = At(0) })).ToDictionary(row => row.PnodeId);
        var limit = (await market.AskAsync(new ConstraintsQuery { Day = Day, Market = MarketKind.DayAhead }))[0];
        Assert.Equal([40, 170, 323.495m, 0, 466.505m], awards.Select(row => row.Mw));
        Assert.Equal([16.9774m, 26.3845m, 30, 39.9427m, 10], Enumerable.Range(1, 5).Select(bus => Math.Round(prices[bus].Lmp, 4)));
        Assert.Equal((32.8924m, "4-5", 62.3220m), (Math.Round(prices[1].Energy, 4), limit.Facility, Math.Round(limit.ShadowPrice, 4)));
        Assert.InRange((1_000 * prices[Zone].Lmp) - 32_892.43m, -0.05m, 0.05m);
        Assert.InRange(awards.Sum(row => row.Mw * prices[row.PnodeId].Lmp) - 17_935.14m, -0.05m, 0.05m);
    }

    [Theory]
    [InlineData(true, 65)]
    [InlineData(false, 20)]
    public async Task AFastStartUnitAtItsMinimumSetsThePriceAndKeepsItsAward(bool fastStartPricing, int lmp)
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Lossless with { FastStartPricing = fastStartPricing });
        await market.AddUnitAsync("base", West, Flat(100, 20));
        await market.AddUnitAsync("turbine", East, Turbine);
        await market.DemandAsync(hour => hour is 5 or 6 ? 105 : 90);
        await market.AdvanceToAsync(Eve(11, 1));

        // 50 + (200 + 100) / 20, and after the minimum run 50 + 100 / 20.
        Assert.Equal([20, lmp, fastStartPricing ? 55 : 20, 20], (await market.LmpsAsync(East))[4..8]);
        Assert.Equal([90, 95, 95, 90], (await market.AwardedMwAsync("base"))[4..8]);
        var awards = (await market.AskAsync(new AwardsQuery { Day = Day, Resource = "turbine" }))[4..8];
        Assert.Equal([(0, null), (10, 200), (10, 0), (0, null)], awards.Select(row => (row.Mw, row.Offer?.StartCost)));
        Assert.Equivalent(
            new AwardedOffer { Schedule = "cost", Kind = ScheduleKind.Cost, Curve = [new(20, 50)], NoLoadCost = 100, StartCost = 200, MinMw = 10, MaxMw = 20 }, awards[1].Offer, strict: true);
    }

    [Fact]
    public async Task OnlyFastLoadResponseSetsThePriceWithItsShutdownCost()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Setup.FastStart);
        await market.AddUnitAsync("base", West, Flat(100, 20) with { Status = CommitStatus.MustRun });
        await market.DemandAsync(hour => hour is 5 or 9 or 10 ? 105 : 90);
        foreach (var (resource, hours) in new (string, int[])[] { ("fast", [5]), ("slow", [9, 10]) })
        {
            await market.OrderAsync(new RegisterLoadResponse { Resource = resource, Participant = "lse", Bus = East, CapabilityMw = 20 });
            await market.SendAsync("lse", new SubmitLoadResponseBid
            {
                OperatingDay = Day,
                Resource = resource,
                Revision = 1,
                ShutdownCost = 400,
                MinDownHours = hours.Length,
                MinReductionMw = 10,
                Hours = [.. hours.Select(hour => new BidHour(At(hour), [new(20, 70)]))],
            });
        }

        await market.AdvanceToAsync(Eve(11, 1));

        var lmps = await market.LmpsAsync(East);
        Assert.Equal((70 + (400 / 20), 20), (lmps[5], lmps[9]));
        var award = (await market.AskAsync(new AwardsQuery { Day = Day, Resource = "fast" }))[5];
        Assert.Equal((10, 400, new OfferPoint(20, 70)), (award.Mw, award.Offer!.StartCost, Assert.Single(award.Offer.Curve)));
        Assert.True((await market.AskAsync(new AwardsQuery { Day = Day, Resource = "base" }))[5].Offer!.SelfScheduled);
    }

    [Fact]
    public async Task APivotalUnitIsCappedForTheHoursThatItIsScheduled()
    {
        await using var market = await TestMarket.OpenAsync(database, TwoBuses(Line(limitMw: 100)));
        await market.AddPricedUnitAsync("far", West, Flat(300, 15), price: 20);
        await market.AddPricedUnitAsync("near", East, Flat(100, 40, minMw: 10), price: 400);
        await market.DemandAsync(hour => hour is 17 or 18 ? 150 : 80);
        await market.AdvanceToAsync(Eve(13, 31));

        Assert.Equal(["commitment", "capped commitment"], await market.StagesAsync());
        Assert.Equal([20, 40, 40, 20], (await market.LmpsAsync(East))[16..20]);
        Assert.Equal([new("gen", "near", At(17), At(19), RunKind.DayAhead, OnCost: true)], await market.AskAsync(new CappedOffersQuery { Day = Day }, "gen"));
        Assert.Equal([(At(17), true), (At(18), true)], (await market.AskAsync(new EnergyPivotalTestsQuery { Day = Day })).Select(row => (row.Start, !row.Passed)));
        var awards = (await market.AskAsync(new AwardsQuery { Day = Day }, "gen")).Where(row => row.HourBeginning == At(17));
        Assert.Equal([(100, "price", false), (50, "cost", true)], awards.Select(row => (row.Mw, row.Offer!.Schedule, row.Offer.OfferCapped)));
    }

    [Fact]
    public async Task AFailedPricingRunPostsTheDispatchRunsPrices()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Setup.FastStart, configure: Setup.Failing(problem => problem.Units.Any(unit => unit.Relaxed)));
        await market.AddUnitAsync("base", West, Flat(100, 20));
        await market.AddUnitAsync("turbine", East, Turbine);
        await market.DemandAsync(_ => 105);
        await market.AdvanceToAsync(Eve(11, 1));

        Assert.Equal((20, 10), ((await market.LmpsAsync(East))[0], (await market.AwardedMwAsync("turbine"))[0]));
        var fallback = Assert.Single(await market.AskAsync(new FallbacksQuery { Day = Day }));
        Assert.Equal((RunKind.DayAhead, "Out of order."), (fallback.Run, fallback.Reason));
    }

    [Fact]
    public async Task ReserveOffersSetTheSchedulingReservePrice()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Lossless with { SchedulingReservePercent = 25 });
        await market.AddUnitAsync("cheap", West, Flat(200, 20));
        await market.AddUnitAsync("dear", East, Flat(100, 50));
        await market.DemandAsync(_ => 120);
        var offer = new SubmitSchedulingReserveOffer { OperatingDay = Day, Resource = "cheap", Revision = 1, Price = 2, MaxMw = 18 };
        await market.SendAsync("gen", offer);
        await market.SendAsync("gen", offer with { Resource = "dear", Price = 7, MaxMw = null });
        AssertRefused(await market.TryAsync("gen", offer), FaultCodes.StaleRevision, "revision");
        AssertRefused(await market.TryAsync("gen", offer with { Revision = 2, Price = 1_000.01m }), FaultCodes.PriceOutOfRange, "price");
        AssertRefused(await market.TryAsync("lse", offer), FaultCodes.Forbidden, "resource");
        Assert.Equal([new("gen", "cheap", 1, 2, 18), new("gen", "dear", 1, 7, null)], await market.AskAsync(new SchedulingReserveOffersQuery { Day = Day }, "gen"));
        Assert.Empty(await market.AskAsync(new SchedulingReserveOffersQuery { Day = Day }, "lse"));

        await market.AdvanceToAsync(Eve(13));
        AssertRefused(await market.TryAsync("gen", offer with { Revision = 2 }), FaultCodes.GateClosed, "operatingDay");
        Assert.Equal(new(At(0), 120, 30, null, null), (await market.AskAsync(new SchedulingReserveQuery { Day = Day }, "lse"))[0]);
        await market.AdvanceToAsync(Eve(13, 31));

        Assert.Equal(new(At(0), 120, 30, 0, 7), (await market.AskAsync(new SchedulingReserveQuery { Day = Day }, "lse"))[0]);
        Assert.Equal([18, 12], (await market.AskAsync(new AwardsQuery { Day = Day }, "gen")).Where(row => row.HourBeginning == At(0)).Select(row => row.ReserveMw));
    }
}
