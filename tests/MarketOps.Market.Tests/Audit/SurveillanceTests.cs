using MarketOps.Market.Tests.Reserves;
using MarketOps.Market.Tests.Scheduling;
using MarketOps.Tests;

namespace MarketOps.Market.Tests.Audit;

public sealed class SurveillanceTests(TestDatabase database)
{
    private static readonly WithholdingScreenQuery Withholding = new() { Day = Day };

    [Fact]
    public async Task CapacityThatIsNeitherOfferedNorTicketedIsWithheld()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AddUnitAsync("base", West, Flat(100, 20));

        // Each has 200 MW, so the screen begins at 10.
        foreach (var (resource, offer) in new[] { ("at", Flat(190, 30)), ("under", Flat(190.1m, 30)), ("ticketed", Flat(150, 30)), ("late", Flat(150, 30)), ("emergency", Flat(150, 30) with { EmergencyMaxMw = 200 }) })
        {
            await market.ConnectAsync(resource, West, 200);
            await market.SendAsync("gen", Offer(resource, offer));
        }

        await market.ConnectAsync("silent", West, 200, owner: "lse");
        await market.OrderAsync(new RegisterResource { Resource = "wind", Owner = "gen", Bus = West, Technology = Technology.Wind, CapacityMw = 200 });
        await market.SendAsync("gen", Derate("ticketed", 30, At(0)));
        await market.DemandAsync(_ => 80);
        Assert.Empty(await market.AskAsync(Withholding));
        await market.AdvanceToAsync(Eve(20));
        await market.SendAsync("gen", Derate("late", 50, At(0, 5)));
        await market.AdvanceToAsync(At(0, 6));
        await market.ConnectAsync("new", West, 200);

        // A ticket sent after the close does not excuse the day-ahead offer. In real time it covers one of the two intervals.
        var rows = await market.AskAsync(Withholding);
        Assert.Equal([("at", 200, 10), ("late", 200, 50), ("silent", 200, 200), ("ticketed", 170, 20)], FirstHour(rows, MarketKind.DayAhead));
        Assert.Equal([("at", 200, 10), ("late", 175, 25), ("silent", 200, 200), ("ticketed", 170, 20)], FirstHour(rows, MarketKind.RealTime));
        Assert.Equal(4 * (24 + 1), rows.Length);
        Assert.Equal(rows, await market.AskAsync(Withholding with { Day = Day.AddDays(-1), LastDay = Day.AddDays(1), Limit = 7 }));
        Assert.Equal(rows.Where(row => row.Resource == "silent"), await market.AskAsync(Withholding with { Participant = "lse" }));
        Assert.Single(await market.AskAsync(Withholding with { Resource = "at", Market = MarketKind.RealTime }));
        Assert.Empty(await market.AskAsync(Withholding with { Kind = WithholdingKind.Economic }));
    }

    // The unit that asks $60 sets the price with 30 of its 100 MW. The screen takes $5 off that, and 50 MW at 55 - 40 earn $750 an hour.
    [Fact]
    public async Task TheOutputGapIsWhatCostsWouldHaveRunAtTheLmp()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AddUnitAsync("base", West, Flat(100, 20));
        await market.AddPricedUnitAsync("setter", West, Flat(100, 0).With(cost => cost with { Curve = [new(80, 30), new(100, 55)] }), price: 60);
        await market.AddPricedUnitAsync("running", West, Flat(20, 10), price: 59);
        await market.AddPricedUnitAsync("worth-starting", West, Flat(50, 40, minMw: 10).Starting(1_298, noLoadCost: 100, minRunHours: 2), price: 300);
        await market.AddPricedUnitAsync("not-worth-it", West, Flat(50, 40, minMw: 10).Starting(1_300, noLoadCost: 100, minRunHours: 2), price: 300);
        await market.AddUnitAsync("on-cost", West, Flat(50, 70));
        await market.DemandAsync(_ => 150);
        await market.DispatchAsync(At(0), 150);
        await market.DispatchAsync(At(0, 5), 90);

        // In the second interval the price is $20, and only the unit that costs $10 is missed.
        var rows = await market.AskAsync(Withholding);
        Assert.Equal([("setter", 80, 50), ("worth-starting", 50, 50)], FirstHour(rows, MarketKind.DayAhead));
        Assert.Equal([("running", 20, 10), ("setter", 40, 25), ("worth-starting", 25, 25)], FirstHour(rows, MarketKind.RealTime));
        Assert.All(rows, row => Assert.Equal((WithholdingKind.Economic, row.Market == MarketKind.DayAhead ? 60 : 40), (row.Kind, row.Lmp)));
    }

    [Fact]
    public async Task APivotalSupplierIsCountedAndWhileCappedWithholdsNothing()
    {
        await using var market = await TestMarket.OpenAsync(database, TwoBuses(Line(limitMw: 100)), RegulationDesk.Requiring(10));
        await market.AdmitAsync("rival");
        await market.AddUnitAsync("base", West, Flat(200, 20), owner: "rival");
        await market.AddUnitAsync("dear", East, Flat(50, 500));
        await market.AddPricedUnitAsync("pocket", East, Flat(50, 60, minMw: 10).Starting(100), price: 400);
        await market.OfferRegulationAsync("base", RegulationDesk.Regulating(20, 5), owner: "rival");
        await market.DemandAsync(hour => hour is >= 10 and < 13 ? 160 : 80);
        await market.AdvanceToAsync(Eve(23, 1));

        // Each is the only supplier, so nothing is left without it.
        var (query, rows) = (new PivotalScreenQuery { Day = Day }, await market.AskAsync(new PivotalScreenQuery { Day = Day }));
        Assert.Equal(
            [("gen", ScreenedProduct.Energy, RunKind.DayAhead, "tie", 3, 3, 0m, "dear pocket"), ("rival", ScreenedProduct.Regulation, RunKind.Aso, null, 1, 1, 0m, "base")],
            rows.Select(row => (row.Participant, row.Product, row.Run, row.Facility, row.Tests, row.Failures, row.LowestIndex, string.Join(' ', row.Resources))));
        Assert.Equal("rival", Assert.Single(await market.AskAsync(query with { Resource = "base" })).Participant);
        Assert.Equal([new(Day, "gen", "pocket", 3, 3, 3)], await market.AskAsync(new CappedHoursScreenQuery { Day = Day }));
        Assert.Empty(await market.AskAsync(new CappedHoursScreenQuery { Day = Day, Participant = "rival" }));
        Assert.Empty(await market.AskAsync(Withholding));
    }

    // 90% of ten minutes at 2 MW a minute.
    [Fact]
    public async Task BothDutiesToOfferAreInOneScreen()
    {
        await using var market = await TestMarket.OpenAsync(database);
        foreach (var resource in new[] { "silent", "little" })
            await market.OrderAsync(new RegisterResource { Resource = resource, Owner = "gen", Bus = West, Technology = Technology.Steam, CapacityMw = 100, IsCapacityResource = true });
        await market.SendAsync("gen", Offer("little", Flat(100, 20) with { RampMwPerMinute = 2 }));
        await market.SendAsync("gen", ReserveDesk.Tier2("little", 17));
        await market.AdvanceToAsync(Eve(18, 1));
        var query = new MustOfferScreenQuery { Day = Day };

        Assert.Equal([new(Day, "gen", "silent", ScreenedProduct.Energy, null, null), new(Day, "gen", "little", ScreenedProduct.Reserve, 17, 18)], await market.AskAsync(query));
        Assert.Single(await market.AskAsync(query with { Day = Day.AddDays(-365), LastDay = Day, Resource = "little" }));
        foreach (var backwardOrLong in new[] { -1, 366 })
            Assert.Equal("lastDay", (await Assert.ThrowsAsync<QueryRefusedException>(() => market.AskAsync(query with { LastDay = Day.AddDays(backwardOrLong) }))).Faults[0].Field);
        AssertRefused(await market.TryOrderAsync(new AdoptRulebook { EffectiveDay = Day.AddDays(5), Rules = new() { WithholdingScreenPercent = 101 } }), FaultCodes.OutOfRange, "rules.withholdingScreenPercent");
    }

    [Fact]
    public async Task InterventionsHaveTheirActorAndReasonAndLeaveOutTheMarketsOwnSteps()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AddUnitAsync("base", West, Flat(100, 20, minMw: 10).Starting(100));
        await market.AddUnitAsync("spare", East, Flat(50, 60, minMw: 10).Starting(100), owner: "lse");
        await market.DemandAsync(_ => 80);
        await market.OrderAsync(new ExtendGate { OperatingDay = Day, Window = Window.DayAhead, Until = Eve(11, 30), Reason = "Portal down" });
        await market.AdvanceToAsync(Eve(20));
        var commit = new CommitResource { OperatingDay = Day, Resource = "spare", Start = At(2), End = At(3), Reason = "Voltage" };
        await market.OrderAsync(new Batch { Commands = [commit, commit with { Start = At(5), End = At(6) }] });
        await market.AdvanceToAsync(Eve(21));
        await market.SendAsync("gen", Derate("base", 5, Eve(21)));
        await market.SendAsync("gen", Derate("base", 5, Eve(21)) with { Ticket = "own" });
        await market.SendAsync("gen", new EndOutageTicket { Ticket = "own" });
        await market.OrderAsync(new EndOutageTicket { Participant = "gen", Ticket = "base" });
        var manual = new IssueDirective { OperatingDay = Day, Name = "d", Start = At(0), End = At(1), Reason = "Testing", ManualDispatch = new("base", 80.5m) };
        await market.Host.ClientFor(Role.Operator, "night").SendAsync("n1", manual, Cancellation);
        Assert.False((await market.TryOrderAsync(manual with { Name = "refused" })).Accepted);
        await market.AdvanceToAsync(At(0, 6));
        await market.OrderAsync(new CorrectPrices { OperatingDay = Day, Market = MarketKind.RealTime, Start = At(0), Version = 2, Nodes = [new(East, 30)], Reason = "Bad meter" });
        await market.Host.RebuildProjectionsAsync(Cancellation);
        var query = new InterventionsQuery { Day = Day };

        Assert.Equal(
            [
                (Eve(8), InterventionKind.GateExtension, "operator/desk", "Portal down", ""),
                (Eve(20), InterventionKind.Commitment, "operator/desk", "Voltage", "lse"),
                (Eve(20), InterventionKind.Commitment, "operator/desk", "Voltage", "lse"),
                (Eve(21), InterventionKind.Directive, "operator/night", "Testing", "gen"),
                (At(0, 6), InterventionKind.PriceCorrection, "operator/desk", "Bad meter", ""),
            ],
            (await market.AskAsync(query)).Select(row => (row.At, row.Kind, row.Actor, row.Reason, string.Concat(row.Participants))));
        Assert.Equal(
            [("n1", "Issued d: manual dispatch to 80.5 MW from 2026-07-15T04:00:00Z to 2026-07-15T05:00:00Z")],
            (await market.AskAsync(query with { Actor = "operator/night" })).Select(row => (row.CommandId, row.Action)));

        // The end of a ticket names no day, so it is under the one on which it was done.
        Assert.Equal(
            [(Day.AddDays(-1), InterventionKind.Review), (Day, InterventionKind.Directive)],
            (await market.AskAsync(query with { Day = Day.AddDays(-1), LastDay = Day, Resource = "base" })).Select(row => (row.OperatingDay, row.Kind)));
    }

    private static SubmitOutageTicket Derate(string resource, decimal mw, DateTimeOffset start) =>
        new() { Ticket = resource, Revision = 1, Resource = resource, Kind = OutageKind.Unplanned, Start = start, End = At(24), ReductionMw = mw };

    private static IEnumerable<(string, decimal, decimal)> FirstHour(WithholdingRow[] rows, MarketKind market) =>
        rows.Where(row => row.Market == market && row.HourBeginning == At(0)).Select(row => (row.Resource, row.ExpectedMw, row.WithheldMw));
}
