using MarketOps.Tests;

namespace MarketOps.Market.Tests;

/// <summary>Each rule is tried just beyond its limit, and where it has one, at it.</summary>
public sealed class RuleTests(TestDatabase database)
{
    [Fact]
    public async Task OffersAndBidsAreHeldToTheirLimits()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.ConnectAsync("unit", West, 100);
        var offer = Flat(100, 20);
        GenerationOffer Points(int count) => offer with { Schedules = [new() { Curve = [.. Enumerable.Range(1, count).Select(mw => new OfferPoint(mw, 1_000))] }] };

        foreach (var (refused, code, field) in new[]
        {
            (Points(21), FaultCodes.TooManySegments, "offer.schedules[0].curve"),
            (Flat(100, -2_000.01m), FaultCodes.PriceOutOfRange, "offer.schedules[0].curve[0].price"),
            (Flat(50, 20, minMw: 50.001m), FaultCodes.LimitsOutOfOrder, "offer.economicMinMw"),
            (offer with { Schedules = [new() { HotStart = new(10), WarmStart = new(9) }] }, FaultCodes.LimitsOutOfOrder, "offer.schedules[0].warmStart.cost"),
            (offer with { Hours = [new() { HourBeginning = At(24) }] }, FaultCodes.BadPeriod, "offer.hours[0].hourBeginning"),
            (offer with { Hours = [new() { HourBeginning = At(3, 30) }] }, FaultCodes.BadPeriod, "offer.hours[0].hourBeginning"),
            (offer with { Hours = [new() { HourBeginning = At(3) }, new() { HourBeginning = At(3) }] }, FaultCodes.Duplicate, "offer.hours[1].hourBeginning"),
        })
        {
            AssertRefused(await market.TryAsync("gen", Offer("unit", refused)), code, field);
        }

        var bid = new SubmitDemandBid { OperatingDay = Day, PnodeId = Zone, Revision = 1, Hours = [new() { HourBeginning = At(0), PriceSensitive = [new(5, 3_700)] }] };
        AssertRefused(await market.TryAsync("gen", bid), FaultCodes.IneligibleLocation, "pnodeId");
        AssertRefused(await market.TryAsync("lse", bid with { PnodeId = Hub }), FaultCodes.IneligibleLocation, "pnodeId");
        AssertRefused(await market.TryAsync("lse", bid with { PnodeId = 99 }), FaultCodes.NotFound, "pnodeId");
        await market.SendAsync("lse", bid);
        await market.SendAsync("gen", Offer("unit", Points(20) with { Status = CommitStatus.MustRun }));

        await market.AdvanceToAsync(Eve(14));
        AssertRefused(await market.TryAsync("gen", Offer("unit", offer, revision: 2)), FaultCodes.SelfScheduleLocked, "offer.status");
        AssertRefused(await market.TryAsync("lse", bid with { Revision = 2 }), FaultCodes.GateClosed, "operatingDay");
    }

    [Fact]
    public async Task TheRegistryAndTheRulebookKeepWhatIsInUse()
    {
        await using var market = await TestMarket.OpenAsync(database, days: 5);
        var capacitor = Line("capacitor") with { Reactance = -0.1 };
        foreach (var (command, code, field) in new (ICommand, string, string)[]
        {
            (new LoadNetwork { Network = TwoBuses(Line() with { Reactance = 0 }) }, FaultCodes.OutOfRange, "network.branches[0].reactance"),
            (new LoadNetwork { Network = TwoBuses(Line() with { ToBus = 7 }) }, FaultCodes.NotFound, "network.branches[0].toBus"),
            (new LoadNetwork { Network = TwoBuses(Line() with { Reactance = 1e10 }) }, FaultCodes.OutOfRange, "network.branches[0].reactance"),
            (new LoadNetwork { Network = TwoBuses(Line(limitMw: 0.099m)) }, FaultCodes.OutOfRange, "network.branches[0].normalMw"),
            (new LoadNetwork { Network = TwoBuses(Line(), capacitor) }, FaultCodes.OutOfRange, "network.branches"),
            (new LoadNetwork { Network = TwoBuses(Line(), capacitor, Line("spare", 50) with { IsContingency = true }) }, FaultCodes.OutOfRange, "network.branches"),
            (new AdoptRulebook { EffectiveDay = Day.AddDays(1), Rules = Lossless with { OverloadPenalty = 0 } }, FaultCodes.OutOfRange, "rules.overloadPenalty"),
            (new LoadNetwork { Network = TwoBuses() with { Hubs = [] } }, FaultCodes.WrongState, "network"),
            (new RegisterParticipant { Participant = "market:losses", Name = "x" }, FaultCodes.BadName, "participant"),
            (new RegisterParticipant { Participant = "gen", Name = "x" }, FaultCodes.Duplicate, "participant"),
            (new RegisterResource { Resource = "u", Owner = "gen", Bus = Zone, Technology = Technology.Wind, CapacityMw = 1 }, FaultCodes.NotFound, "bus"),
            (new AdoptRulebook { EffectiveDay = Day, Rules = Lossless }, FaultCodes.GateClosed, "effectiveDay"),
            (new AdoptRulebook { EffectiveDay = Day.AddDays(3), Rules = new() { TimeZone = "Australia/Lord_Howe" } }, FaultCodes.OutOfRange, "rules.timeZone"),
            (new OpenMarket { FirstDay = Day }, FaultCodes.WrongState, ""),
            (new SubmitLoadForecast { OperatingDay = Day, Revision = 1, Zones = [new("Z", [1, 2])] }, FaultCodes.BadPeriod, "zones[0].hourlyMw"),
        })
        {
            AssertRefused(await market.TryOrderAsync(command), code, field);
        }

        await market.OrderAsync(new LoadNetwork { Network = TwoBuses(Line(), capacitor with { Reactance = -0.3 }) });
        await market.ConnectAsync("unit", West, 100);
        await market.OrderAsync(new AdoptRulebook { EffectiveDay = Day.AddDays(1), Rules = Lossless with { OfferCap = 500, VerifiedOfferCap = 500 } });
        await market.SendAsync("gen", Offer("unit", Flat(100, 600)));
        AssertRefused(await market.TryAsync("gen", Offer("unit", Flat(100, 600), day: Day.AddDays(1))), FaultCodes.PriceOutOfRange, "offer.schedules[0].curve[0].price");
    }

    [Fact]
    public async Task ATicketGoesThroughItsStatesAndReadingsMustBeOfThePast()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AddUnitAsync("unit", West, Flat(100, 20));
        var ticket = new SubmitOutageTicket { Ticket = "t", Revision = 1, Resource = "unit", Kind = OutageKind.Planned, Start = At(0), End = At(9) };
        var review = new DecideOutageTicket { Participant = "gen", Ticket = "t", Revision = 1, Approve = true };
        async Task<OutageStatus> StatusAsync() => Assert.Single(await market.AskAsync(new GeneratorOutagesQuery { Day = Day }, "gen")).Status;

        await market.SendAsync("gen", ticket);
        await market.SendAsync("gen", ticket with { Revision = 2, End = At(8) });
        Assert.Equal(OutageStatus.Revised, await StatusAsync());
        AssertRefused(await market.TryOrderAsync(review), FaultCodes.StaleRevision, "revision");
        await market.OrderAsync(review with { Revision = 2 });
        await market.AdvanceToAsync(At(0, 12));
        Assert.Equal(OutageStatus.Active, await StatusAsync());
        await market.SendAsync("gen", new EndOutageTicket { Ticket = "t" });
        Assert.Equal(OutageStatus.Completed, await StatusAsync());
        Assert.Empty(await market.AskAsync(new GeneratorOutagesQuery { Day = Day }, "lse"));

        var readings = new SubmitMeterReadings { Start = At(0), Revision = 1, Resources = [new("unit", [0, 0])] };
        AssertRefused(await market.TryAsync("gen", readings with { Resources = [new("unit", [0, 0, 0])] }), FaultCodes.BadPeriod, "resources[0].mw");
        AssertRefused(await market.TryAsync("gen", readings with { Resources = [new("unit", [90_000])] }), FaultCodes.OutOfRange, "resources[0].mw[0]");
        await market.SendAsync("gen", readings);
        AssertRefused(await market.TryAsync("gen", readings), FaultCodes.StaleRevision, "revision");
        AssertRefused(await market.TryAsync("gen", new ReportTelemetry { At = At(0, 10), Zones = [new("Z", 5)] }), FaultCodes.Forbidden, "zones");
    }
}
