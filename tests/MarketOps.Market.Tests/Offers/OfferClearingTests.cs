using MarketOps.Tests;

namespace MarketOps.Market.Tests.Offers;

/// <summary>What the rules about offers do to awards, instructions and prices.</summary>
public sealed class OfferClearingTests(TestDatabase database)
{
    [Fact]
    public async Task AScreenedOfferSetsThePriceAtItsCapAndIsCarriedForwardAtAThousand()
    {
        await using var market = await TestMarket.OpenAsync(database, days: 2);
        await market.OrderAsync(Desk.Steam with { IsCapacityResource = true });
        await market.OrderAsync(Desk.Steam with { Resource = "silent", IsCapacityResource = true });
        await market.SendAsync("gen", ScreenTests.Heat);
        var reply = await market.TryAsync("gen", Offer("unit", Flat(200, 0) with { Schedules = [ScreenTests.Cost] }));
        await market.DemandAsync(_ => 180);
        await market.DemandAsync(_ => 180, date: Day.AddDays(1));
        await market.AdvanceToAsync(At(11, 1));

        Assert.Equal([FaultCodes.OfferCapped, FaultCodes.OfferCapped], reply.Warnings.Select(warning => warning.Code));
        var screen = Assert.Single(await market.AskAsync(new OfferScreensQuery { Day = Day }, "gen"));
        Assert.Equal([900, 1_200, 1_200, 1_200], screen.Segments.Select(segment => segment.UsedPrice));
        Assert.Equal(1_200, (await market.PriceAsync(MarketKind.DayAhead, At(0), East)).Lmp);
        Assert.Equal([new(Day, "gen", "silent")], await market.AskAsync(new MustOfferBreachesQuery { Day = Day }, "gen"));

        Assert.Equal(OfferSource.CarriedForward, Assert.Single(await market.AskAsync(new OffersQuery { Day = Day.AddDays(1) })).Source);
        Assert.All(await market.AskAsync(new PricesQuery { Day = Day.AddDays(1), Market = MarketKind.DayAhead }), price => Assert.Equal(1_000, price.Lmp));
    }

    [Fact]
    public async Task WithholdingYieldsADerateAndAnUpdateChangesDispatchFromItsHour()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.OrderAsync(Desk.Steam);
        await market.SendAsync("gen", Offer("unit", Flat(180, 20)));
        await market.AddUnitAsync("dear", East, Flat(300, 50));
        await market.DemandAsync(_ => 250);
        await market.AdvanceToAsync(Eve(14));
        var rebid = await market.TryAsync("gen", Offer("unit", Flat(200, 20), revision: 2));
        await market.AdvanceToAsync(Eve(20));
        var stepped = Flat(300, 15) with { RampSegments = [new(80, 10), new(300, 2)] };
        await market.SendAsync("gen", new UpdateOffer { OperatingDay = Day, Resource = "dear", Revision = 2, From = At(1), Offer = stepped });
        await market.AdvanceToAsync(At(1, 6));

        Assert.Equal(FaultCodes.CapacityWithheld, Assert.Single(rebid.Warnings).Code);
        var ticket = Assert.Single(await market.AskAsync(new GeneratorOutagesQuery { Day = Day }, "gen")).Ticket;
        Assert.Equal((At(0), At(24), 20m), (ticket.Start, ticket.End, ticket.ReductionMw));

        // One minute takes it from 70 MW to 80, and then it climbs at 2 MW a minute.
        Assert.Equal([70, 88, 98], await market.BasePointsAsync("dear", At(0, 55), 3));
    }

    [Fact]
    public async Task StorageChargesBelowItsPriceAndPumpedStorageIsScheduledForTheDay()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AddUnitAsync("system", West, Flat(900, 0).With(schedule => schedule with { Curve = [new(400, 10), new(900, 60)] }));
        await market.OrderAsync(Desk.Steam with { Resource = "battery", Technology = Technology.Storage, UsesStorageModel = true });
        await market.OrderAsync(Desk.Steam with { Resource = "pumped", Technology = Technology.PumpedStorage });
        await market.SendAsync("gen", Offer("battery", Flat(20, 0, minMw: -20).With(schedule => schedule with { Curve = [new(0, 25), new(20, 40)] }) with
        {
            Status = CommitStatus.MustRun,
            StorageMode = StorageMode.Continuous,
            Hours = [new() { HourBeginning = At(1), StorageMode = StorageMode.Unavailable }],
        }));
        await market.SendAsync("gen", Offer("pumped", Flat(100, 0) with
        {
            PumpedStorage = new() { PumpMinMw = 50, PumpMaxMw = 50, Efficiency = 0.8m, MaxMwh = 500, InitialMwh = 0, FinalMwh = 0 },
        }));
        await market.DemandAsync(hour => hour < 2 ? 200 : hour == 2 ? 700 : 0);
        await market.AdvanceToAsync(At(0, 31));

        // Two hours of pumping store 80 MWh, all of it for the dear hour.
        Assert.Equal([-50, -50, 80], (await market.AwardedMwAsync("pumped"))[..3]);
        Assert.Equal([-20, 0, 20], (await market.AwardedMwAsync("battery"))[..3]);
        Assert.Equal([-50], await market.BasePointsAsync("pumped", At(0, 30), 1));
        Assert.Equal([-20], await market.BasePointsAsync("battery", At(0, 30), 1));
    }

    [Fact]
    public async Task StartLimitsAndHourlyCurvesShapeTheAwards()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AddUnitAsync("dear", East, Flat(300, 50).With(schedule => schedule with { Hours = [new() { HourBeginning = At(8), Curve = [new(300, 45)] }] }));
        await market.AddUnitAsync("once", West, Flat(100, 20, minMw: 100).With(schedule => schedule with { MaxDailyStarts = 1 }));
        await market.AddUnitAsync("brief", West, Flat(10, 5, minMw: 10).With(schedule => schedule with { MaxRunHours = 1 }));
        await market.DemandAsync(hour => hour is 8 or 17 or 18 ? 200 : 0);
        await market.AdvanceToAsync(Eve(11, 1));

        var once = await market.AwardedMwAsync("once");
        Assert.Equal([0, 100, 100], [once[8], once[17], once[18]]);
        Assert.Equal(10, (await market.AwardedMwAsync("brief")).Sum());
        Assert.Equal(45, (await market.PriceAsync(MarketKind.DayAhead, At(8), East)).Lmp);
        Assert.Equal(45, (await market.AskAsync(new OfferHoursQuery { Day = Day, Resource = "dear" }, "gen"))[8].Schedule.Curve[0].Price);
    }
}
