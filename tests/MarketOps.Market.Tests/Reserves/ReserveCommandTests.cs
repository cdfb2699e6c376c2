using MarketOps.Tests;
using static MarketOps.Market.Tests.Reserves.ReserveDesk;

namespace MarketOps.Market.Tests.Reserves;

public sealed class ReserveCommandTests(TestDatabase database)
{
    [Fact]
    public async Task OffersKeepToTheirCapAndDeadlinesAndTheMustOfferRuleIsChecked()
    {
        await using var market = await TestMarket.OpenAsync(database);
        foreach (var unit in new[] { "enough", "little", "silent" })
        {
            await market.OrderAsync(new RegisterResource { Resource = unit, Owner = "gen", Bus = West, Technology = Technology.Steam, CapacityMw = 100, IsCapacityResource = true });
            await market.SendAsync("gen", Offer(unit, Flat(100, 20) with { RampSegments = [new(50, 5), new(100, 2)] }));
        }

        await market.DemandAsync(_ => 50);
        await market.OrderAsync(Terms("enough") with { OperatingCost = 2 });

        AssertRefused(await market.TryAsync("gen", Tier2("enough", 18, 9.51m)), FaultCodes.PriceOutOfRange, "price");
        AssertRefused(await market.TryAsync("gen", Tier2("enough", 0.09m)), FaultCodes.OutOfRange, "offerMw");
        AssertRefused(await market.TryAsync("gen", Tier2("enough", 18) with { Condenser = new() }), FaultCodes.NotForResource, "condenser");
        AssertRefused(await market.TryAsync("lse", Tier2("enough", 18)), FaultCodes.Forbidden, "resource");
        await market.AdvanceToAsync(Eve(18).AddMilliseconds(-1));

        // 90% of ten minutes at the top segment's 2 MW a minute is 18 MW.
        Assert.True(await market.TryAsync("gen", Tier2("enough", 18, 9.5m)) is { Accepted: true, Warnings: [] });
        Assert.Equal(FaultCodes.ReserveUnderOffered, Assert.Single((await market.TryAsync("gen", Tier2("little", 17.9m))).Warnings).Code);
        await market.AdvanceToAsync(Eve(18));
        AssertRefused(await market.TryAsync("gen", Tier2("silent", 18)), FaultCodes.GateClosed, "operatingDay");
        await market.AdvanceToAsync(Eve(18, 1));
        Assert.Equal([new("gen", "little", 17.9m, 18), new("gen", "silent", null, 18)], await market.AskAsync(new ReserveMustOfferBreachesQuery { Day = Day }, "gen"));
        Assert.Empty(await market.AskAsync(new ReserveMustOfferBreachesQuery { Day = Day }, "lse"));
        Assert.Empty(await market.AskAsync(new ReserveOffersQuery { Day = Day }, "lse"));
        Assert.Empty(await market.AskAsync(new ReserveTermsQuery(), "lse"));

        await market.AdvanceToAsync(At(1).AddMilliseconds(-1));
        AssertRefused(await market.TryAsync("gen", Update("little", 1, new() { HourBeginning = At(0), OfferMw = 5 })), FaultCodes.StaleRevision, "revision");
        await market.SendAsync("gen", Update("little", 2, new() { HourBeginning = At(0), OfferMw = 5 }));
        await market.AdvanceToAsync(At(1));
        AssertRefused(await market.TryAsync("gen", Update("little", 3, new() { HourBeginning = At(0), OfferMw = 6 })), FaultCodes.GateClosed, "hours[0].hourBeginning");
    }

    [Fact]
    public async Task AnOfferIsCarriedOverWithoutItsUpdatesAndWithinItsCap()
    {
        await using var market = await TestMarket.OpenAsync(database, days: 2);
        var tomorrow = Day.AddDays(1);
        await market.OrderAsync(new AdoptRulebook { EffectiveDay = tomorrow, Rules = Lossless with { ReserveOfferClose = new(0, 1), ReserveOfferMargin = 5 } });
        await market.ConnectAsync("unit", West, 100);
        await market.SendAsync("gen", Tier2("unit", 20, 7));
        await market.SendAsync("gen", Update("unit", 2, new() { HourBeginning = At(3), OfferMw = 5 }));

        await market.AdvanceToAsync(At(0, 2));

        Assert.True(await market.AskAsync(new ReserveOffersQuery { Day = Day }, "gen") is [{ Offer.Price: 7, Updates: [{ OfferMw: 5 }] }]);
        Assert.True(await market.AskAsync(new ReserveOffersQuery { Day = tomorrow }, "gen") is [{ Offer: { OfferMw: 20, Price: 5 }, Updates: [] }]);
    }

    [Fact]
    public async Task SubZonesNestAndRequirementsFollowTheOperator()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Lossless with { SynchronizedReserveMw = 100, PrimaryReserveMw = 150 });
        var (outer, inner) = (new DefineReserveZone { ReserveZone = "MAD", Zones = ["Z"], SynchronizedMw = 40 }, new DefineReserveZone { ReserveZone = "BC", Parent = "MAD", Buses = [East] });
        var bilateral = new ReportAncillaryBilateral
        {
            OperatingDay = Day,
            Bilateral = "cover",
            Service = AncillaryService.SynchronizedReserve,
            Seller = "gen",
            Start = At(0),
            End = At(1),
            Mw = 5,
            ReserveZone = "MAD",
        };

        AssertRefused(await market.TryAsync("lse", bilateral), FaultCodes.BadBilateralTerms, "reserveZone");
        AssertRefused(await market.TryOrderAsync(inner), FaultCodes.NotFound, "parent");
        await market.OrderAsync(outer);
        await market.OrderAsync(inner);
        await market.SendAsync("lse", bilateral);
        AssertRefused(await market.TryOrderAsync(inner with { ReserveZone = "Twin" }), FaultCodes.ReserveZoneNotNested, "buses");
        AssertRefused(await market.TryOrderAsync(outer with { Zones = [], Buses = [West] }), FaultCodes.ReserveZoneNotNested, "buses");
        AssertRefused(await market.TryOrderAsync(Requirement(new() { HourBeginning = At(4), PrimaryMw = 0.5m })), FaultCodes.OutOfRange, "hours[0].primaryMw");
        await market.OrderAsync(new DeclareAlert { OperatingDay = Day, Kind = AlertKind.HotWeatherAlert, Hours = [At(15)], Reason = "Heat" });
        AssertRefused(await market.TryOrderAsync(Requirement(new() { HourBeginning = At(4), ExtendedMw = 7 })), FaultCodes.ExtensionNotAllowed, "hours[0].extendedMw");
        await market.OrderAsync(Requirement(new() { HourBeginning = At(4), LargestContingencyMw = 200 }));
        await market.OrderAsync(Requirement(new() { HourBeginning = At(5), LargestContingencyMw = 200, ExtendedMw = 7 }));
        await market.OrderAsync(Requirement(new() { HourBeginning = At(5), ExtendedMw = 20 }, "MAD"));

        Assert.Equal(["MAD", "BC"], (await market.AskAsync(new ReserveZonesQuery(), "lse")).Select(zone => zone.ReserveZone));
        Assert.Equal(
            [(Rto, 150, 150, 0), ("MAD", 40, 0, 0), ("BC", 0, 0, 0), (Rto, 200, 150, 27), ("MAD", 40, 0, 20), ("BC", 0, 0, 0)],
            (await market.AskAsync(new ReserveRequirementsQuery { Day = Day }, "lse"))[12..18].Select(row => (row.ReserveZone, row.SynchronizedMw, row.PrimaryMw, row.ExtendedMw)));
    }

    [Fact]
    public async Task AReserveCheckAddsUpTheOwnersReportsByZone()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Lossless with { SynchronizedReserveMw = 30, PrimaryReserveMw = 45 });
        await market.AddRunningAsync("west", West, price: 20, mw: 60, rampMwPerMinute: 4);
        await market.ConnectAsync("east", East, 50);
        await market.OrderAsync(new DefineReserveZone { ReserveZone = "MAD", Buses = [East], PrimaryMw = 20 });
        await market.DemandAsync(_ => 60);
        await market.DispatchAsync(At(0), 60);
        var report = new ReportReserveCheck
        {
            OperatingDay = Day,
            Check = "peak",
            Resources = [new() { Resource = "west", RegulatingMw = 5, SynchronizedMw = 28 }, new() { Resource = "east", QuickStartMw = 20, SecondaryMw = 30 }],
        };

        AssertRefused(await market.TryAsync("gen", report), FaultCodes.NotFound, "check");
        await market.OrderAsync(new RequestReserveCheck { Check = "peak" });
        AssertRefused(await market.TryAsync("gen", report with { Resources = [new() { Resource = "east", QuickStartMw = 51 }] }), FaultCodes.OutOfRange, "resources[0]");
        await market.SendAsync("gen", report);
        await market.OrderAsync(new CloseReserveCheck { OperatingDay = Day, Check = "peak", NetTieDeviationMw = -4 });
        AssertRefused(await market.TryAsync("gen", report), FaultCodes.WrongState, "check");

        Assert.Equal([new(Rto, 29, 30, 49, 45, 79, true), new("MAD", 0, 0, 20, 20, 50, false)], Assert.Single(await market.AskAsync(new ReserveChecksQuery { Day = Day }, "lse")).Zones);
        Assert.Equal([0, 40], (await market.AskAsync(new ReserveCheckReportsQuery { Day = Day }, "gen")).Select(row => row.MarketSynchronizedMw));
        Assert.Empty(await market.AskAsync(new ReserveCheckReportsQuery { Day = Day }, "lse"));
    }
}
