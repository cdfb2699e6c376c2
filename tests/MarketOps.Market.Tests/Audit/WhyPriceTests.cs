using MarketOps.Market.Tests.Scheduling;
using MarketOps.Tests;
using Npgsql;

namespace MarketOps.Market.Tests.Audit;

public sealed class WhyPriceTests(TestDatabase database)
{
    private const long North = 3;

    private static readonly IssueDirective Directive = new() { OperatingDay = Day, Name = "d", Start = At(0, 5), End = At(0, 15), Reason = "A test" };

    // Three equal lines, and all 150 MW of load in the east. Two thirds of a MW from the west take the 80 MW tie, and a third of one from the north.
    // So west 90 and north 60. One more MW of load takes 2 from the north and 1 less from the west: 2 × 50 - 20 = 80. The tie is worth (80 - 20) / (2/3) = 90.
    [Fact]
    public async Task OnThreeBusesTheShadowPriceTimesTheFactorIsTheCongestion()
    {
        var network = TwoBuses(Line(limitMw: 80), Line("a") with { ToBus = North }, Line("b") with { FromBus = North });
        await using var market = await TestMarket.OpenAsync(database, network with { Buses = [.. network.Buses, new() { PnodeId = North, Name = "North", Zone = "Z" }] });
        await market.AddUnitAsync("west", West, Flat(200, 20));
        await market.AddUnitAsync("north", North, Flat(200, 50));
        await market.AddUnitAsync("idle", East, Flat(200, 81));
        await market.DemandAsync(_ => 150);
        var query = new WhyPriceQuery { Market = MarketKind.DayAhead, At = At(7, 59), PnodeId = West };
        Assert.Empty(await market.AskAsync(query));
        await market.AdvanceToAsync(Eve(11, 1));
        Assert.Empty(await market.AskAsync(query, "lse"));
        Assert.Equal((At(7), "run/day-ahead/2026-07-15"), (await market.AskAsync(query)).Select(row => (row.Start, row.Run!.Cause)).Single());
        await market.DispatchAsync(At(0), 150);

        // The hub is a quarter west.
        foreach (var kind in Enum.GetValues<MarketKind>())
        {
            foreach (var (node, factor, lmp) in new[] { (West, 0.6666666667m, 20), (North, 0.3333333333m, 50), (East, 0, 80), (Zone, 0, 80), (Hub, 0.1666666667m, 65) })
            {
                var why = await WhyAsync(market, kind, At(0), node);
                Assert.Equal((lmp, 80, 0, PriceSource.Run), (why.Lmp, why.Energy, why.Rounding, why.Source));
                Assert.Equal([new("tie", null, 80, 80, 90, factor, lmp - 80)], why.Constraints);
                Assert.Equal([Unit("north", North, 60, 50), Unit("west", West, 90, 20)], why.Marginal);
            }
        }

        var rivals = Assert.Single(await market.AskAsync(query, "lse"));
        Assert.Equal((20, -60, null, null), (rivals.Lmp, rivals.Constraints[0].Contribution, rivals.Marginal, rivals.Run));
        Assert.Equal("pnodeId", (await RefusalAsync(market, query with { PnodeId = 99 })).Field);
        Assert.Equal("version", (await RefusalAsync(market, query with { Version = 2 })).Field);
    }

    // After the loss of the second line, the first may carry 120 MW. At 60 MW on each, a further MW from the west loses 2 × 0.0001 × 60 of itself.
    [Fact]
    public async Task AContingencyAndLossesAreBothInThePrice()
    {
        var line = Line("one", 100) with { EmergencyMw = 120, Resistance = 0.01 };
        await using var market = await TestMarket.OpenAsync(database, TwoBuses(line, line with { Name = "two", NormalMw = null, EmergencyMw = null, IsContingency = true }), Lossless with { MarginalLosses = true });
        await market.AddUnitAsync("west", West, Flat(500, 20));
        await market.AddUnitAsync("east", East, Flat(500, 50));
        await market.DemandAsync(_ => 200);
        await market.AdvanceToAsync(Eve(11, 1));

        var why = await WhyAsync(market, MarketKind.DayAhead, At(0), West);

        var limit = Assert.Single(why.Constraints);
        Assert.Equal((50, "one", "two", 1), (why.Energy, limit.Facility, limit.Contingency, limit.DistributionFactor));
        Assert.Equal(-50 * 0.012m, why.Loss, 2);
        Assert.Equal(20 - 50 + 0.6m, limit.Contribution, 2);
        Assert.Equal(["east", "west"], why.Marginal!.Select(offer => offer.Resource));
    }

    [Fact]
    public async Task ABidOfAnyKindCanBeMarginal()
    {
        await using var market = await TestMarket.OpenAsync(database, TwoBuses(Line(limitMw: 100)));
        await market.AddUnitAsync("west", West, Flat(500, 20));
        await market.AddUnitAsync("east", East, Flat(500, 50));
        await market.DemandAsync(hour => hour is 2 or 3 ? 110 : 80);
        await market.SendAsync("lse", new SubmitUpToCongestionBid { OperatingDay = Day, SourcePnodeId = West, SinkPnodeId = East, Revision = 1, Hours = [new(At(0), [new(50, 12)])] });
        await market.SendAsync("lse", new SubmitVirtualBid { OperatingDay = Day, Kind = VirtualKind.Decrement, PnodeId = East, Revision = 1, Hours = [new(At(1), [new(5, 45), new(30, 40)])] });
        await market.SendAsync("gen", new SubmitVirtualBid { OperatingDay = Day, Kind = VirtualKind.Increment, PnodeId = East, Revision = 1, Hours = [new(At(2), [new(30, 35)])] });
        await market.OrderAsync(new RegisterLoadResponse { Resource = "mill", Participant = "lse", Bus = East, CapabilityMw = 30 });
        await market.SendAsync("lse", new SubmitLoadResponseBid { OperatingDay = Day, Resource = "mill", Revision = 1, Hours = [new(At(3), [new(30, 44)])] });
        await market.AdvanceToAsync(Eve(11, 1));

        // The tie has 20 MW to spare in the first two hours, and lacks 10 in the next two. The bid on the path brings its own 20 MW.
        MarginalOffer[] setters =
        [
            new("lse", AwardKind.UpToCongestion, null, West, 20, 12) { SinkPnodeId = East, DispatchedMw = 20 },
            new("lse", AwardKind.Decrement, null, East, 15, 40) { DispatchedMw = 15 },
            new("gen", AwardKind.Increment, null, East, 10, 35) { DispatchedMw = 10 },
            new("lse", AwardKind.LoadResponse, "mill", East, 10, 44) { DispatchedMw = 10 },
        ];
        foreach (var (hour, setter) in setters.Index())
            Assert.Equal([Unit("west", West, hour == 0 ? 80 : 100, 20), setter], (await WhyAsync(market, MarketKind.DayAhead, At(hour), East)).Marginal);
    }

    // A MW more in the first hour lets the slow unit make one more in the second, which saves 60 - 18.
    [Fact]
    public async Task AUnitThatItsRampHoldsSetsThePriceOnlyWhereNoOfferDoes()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AddUnitAsync("slow", West, Flat(400, 18) with { RampMwPerMinute = 0.5m }, status: new(true, Eve(0), 190));
        await market.AddUnitAsync("fast", West, Flat(400, 60));
        await market.DemandAsync(hour => hour == 0 ? 200 : 300);
        await market.AdvanceToAsync(Eve(11, 1));

        var first = await WhyAsync(market, MarketKind.DayAhead, At(0), East);

        // It takes three more hours to reach 300 MW, and each gains the same 42.
        Assert.Equal(18 - (3 * 42), first.Lmp);
        Assert.Equal([Unit("slow", West, 200, 18) with { OpportunityCost = -3 * 42, Opportunity = OpportunityKind.Ramp }], first.Marginal);
        Assert.Equal([Unit("fast", West, 70, 60)], (await WhyAsync(market, MarketKind.DayAhead, At(1), East)).Marginal);
    }

    // 50 + (200 + 100) / 20. The pricing run needs 5 MW of it, and dispatch holds it at its minimum.
    [Fact]
    public async Task AFastStartUnitShowsItsAdder()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Setup.FastStart);
        await market.AddUnitAsync("base", West, Flat(100, 20));
        await market.AddUnitAsync("turbine", East, Flat(20, 50, minMw: 10).Starting(200, noLoadCost: 100, minRunHours: 1));
        await market.DemandAsync(_ => 105);
        await market.AdvanceToAsync(At(0, 1));

        foreach (var kind in Enum.GetValues<MarketKind>())
            Assert.Equal([Unit("turbine", East, 5, 50) with { FastStartAdder = 15, DispatchedMw = 10 }], (await WhyAsync(market, kind, At(0), Zone)).Marginal);
    }

    [Fact]
    public async Task ShortagesAndTheCapAndFloorAreNamed()
    {
        await using var market = await TestMarket.OpenAsync(database, TwoBuses(Line(limitMw: 95)), Lossless with { SynchronizedReserveMw = 20, PrimaryReserveMw = 30 });
        await market.AddUnitAsync("only", West, Flat(100, 30, minMw: 40) with { Status = CommitStatus.MustRun });
        await market.DemandAsync(_ => 90);
        List<WhyPriceRow> rows = [];
        foreach (var (i, loadMw) in new[] { 90, 98, 120, 25 }.Index())
        {
            await market.DispatchAsync(At(0, 5 * i), loadMw);
            rows.Add(await WhyAsync(market, MarketKind.RealTime, At(0, 5 * i), East));
        }

        Assert.Equal([(1_730, 0), (1_730 + 2_000, -30), (10_000, -6_300), (-10_000, 8_000)], rows.Select(row => (row.Energy, row.CapOrFloor)));
        Assert.Equal([Unit("only", West, 90, 30) with { OpportunityCost = 1_700, Opportunity = OpportunityKind.Reserve }], rows[0].Marginal);
        Assert.Equal([new(PenaltyKind.ReserveShortage, "RTO/synchronized", 10, 850), new(PenaltyKind.ReserveShortage, "RTO/primary", 20, 850)], rows[0].Penalties);
        Assert.Equal(new(PenaltyKind.Overload, "tie", 3, 2_000), rows[1].Penalties[0]);
        Assert.Equal([new(PenaltyKind.UnservedLoad, null, 20, 10_000), new(PenaltyKind.Overload, "tie", 5, 2_000)], rows[2].Penalties);
        Assert.Equal([new(PenaltyKind.Surplus, null, 15, -10_000)], rows[3].Penalties);
        Assert.Empty(rows[3].Marginal!);
    }

    [Fact]
    public async Task ADeadBusTakesItsNeighboursPriceAndAnIslandHasItsOwn()
    {
        const long Spur = 4;
        var network = TwoBuses(Line(limitMw: 60), Line("spur") with { ToBus = Spur }, Line("link") with { FromBus = North });
        await using var market = await TestMarket.OpenAsync(database, network with
        {
            Buses = [.. network.Buses, new() { PnodeId = North, Name = "North", Zone = "Z", LoadWeight = 0.25m }, new() { PnodeId = Spur, Name = "Spur", Zone = "Z" }],
        });
        await market.AddUnitAsync("west", West, Flat(100, 20));
        await market.AddUnitAsync("east", East, Flat(100, 50));
        await market.AddUnitAsync("north", North, Flat(100, 70));
        await market.DemandAsync(_ => 100);
        await market.OrderAsync(new SubmitTransmissionTicket { Ticket = "t", Revision = 1, Branches = ["spur", "link"], Kind = OutageKind.Unplanned, Start = Eve(8), End = At(24) });
        await market.AdvanceToAsync(Eve(11, 1));

        var (dead, island, zone) = (await AtAsync(Spur), await AtAsync(North), await AtAsync(Zone));

        Assert.Equal((20, -30), (dead.Lmp, dead.Constraints[0].Contribution));
        Assert.Equal([new(Spur, West)], dead.DeadBuses);
        Assert.Equal([Unit("east", East, 20, 50), Unit("west", West, 60, 20)], dead.Marginal);
        Assert.Equal((70, 0), (island.Energy, island.Constraints[0].Contribution));
        Assert.Equal([Unit("north", North, 20, 70)], island.Marginal);
        Assert.Equal(((0.8m * 50) + (0.2m * 70), 3), (zone.Lmp, zone.Marginal!.Count));
        Assert.Equal([North], zone.IslandedBuses);

        Task<WhyPriceRow> AtAsync(long node) => WhyAsync(market, MarketKind.DayAhead, At(0), node);
    }

    [Fact]
    public async Task ACaseApprovedByHandStandsAfterAFallbackAndThenIsCorrected()
    {
        await using var market = await OpenAsync(Lossless with { ScedLoadBiasPercent = 10 });
        await market.OrderAsync(Directive with { End = At(0, 20), CaseApproval = new() });
        await market.DispatchAsync(At(0, 5), 95);
        await market.OrderAsync(new ApproveScedCase { Start = At(0, 5), Case = LoadCase.High });
        await market.DispatchAsync(At(0, 10), 50);
        await market.AdvanceToAsync(At(0, 21));
        var correction = new CorrectPrices { OperatingDay = Day, Market = MarketKind.RealTime, Start = At(0, 15), Version = 2, Nodes = [new(East, 30)], Reason = "Stale case" };
        await market.OrderAsync(correction);
        await market.OrderAsync(correction with { Version = 3, Nodes = [new(West, 22)], Reason = "The west too" });

        var (approved, standing) = (await WhyAsync(market, MarketKind.RealTime, At(0, 5), East), await WhyAsync(market, MarketKind.RealTime, At(0, 15), East));

        // The high case has 104.5 MW of load.
        Assert.Equal((50, PriceSource.Run, LoadCase.High, "operator/desk"), (approved.Lmp, approved.Source, approved.Run!.Case, approved.Run.ApprovedBy));
        Assert.Equal([Unit("dear", East, 4.5m, 50)], approved.Marginal);
        Assert.Equal(approved.Marginal, standing.Marginal);
        Assert.Equal((PriceSource.StandingCase, At(0, 5), "No case was approved in time."), (standing.Source, standing.Run!.Start, Assert.Single(standing.Run.Fallbacks).Reason));
        Assert.Equal((3, 30, 50, -20, "Stale case"), (standing.Version, standing.Lmp, standing.Energy, standing.Correction, Assert.Single(standing.Corrections).Reason));
        var first = Assert.Single(await market.AskAsync(new WhyPriceQuery { Market = MarketKind.RealTime, At = At(0, 15), PnodeId = East, Version = 1 }));
        Assert.Equal((50, 0, 0), (first.Lmp, first.Correction, first.Corrections.Count));
        Assert.Equal((LoadCase.Base, "market"), (await WhyAsync(market, MarketKind.RealTime, At(0), East)).Run is { } run ? (run.Case, run.ApprovedBy) : default);
    }

    [Fact]
    public async Task APriceThatNoRunMadeIsAllTheOperators()
    {
        await using var market = await TestMarket.OpenAsync(database, configure: Setup.Failing(_ => true));
        await market.AdvanceToAsync(Eve(13, 31));
        await market.OrderAsync(new CorrectPrices { OperatingDay = Day, Market = MarketKind.DayAhead, Start = At(0), Version = 2, Nodes = [new(West, 20), new(East, 40)], Reason = "No result" });

        var why = await WhyAsync(market, MarketKind.DayAhead, At(0), Hub);

        Assert.Equal((PriceSource.Operator, 35, null), (why.Source, why.Correction, why.Run));
    }

    [Fact]
    public async Task AnInterfaceIsAConstraintAndAPriceThatItsRunDidNotGiveIsNotExplained()
    {
        await using var market = await OpenAsync();
        await market.OrderAsync(Directive with { InterfaceLimit = new([new("tie")], 70) });
        await market.DispatchAsync(At(0, 5), 80);
        Assert.Equal([new("d", null, 70, 70, 30, 1, -30)], (await WhyAsync(market, MarketKind.RealTime, At(0, 5), West)).Constraints);

        await using var connection = new NpgsqlConnection(market.ConnectionString);
        await connection.OpenAsync(Cancellation);
        await using var edit = new NpgsqlCommand("update market.mt_doc_pricesview set data = jsonb_set(data, '{prices,energy,0}', '21')", connection);
        await edit.ExecuteNonQueryAsync(Cancellation);

        var fault = await RefusalAsync(market, new() { Market = MarketKind.RealTime, At = At(0), PnodeId = West });
        Assert.Contains("gives 20, but 21 is posted", fault.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task InARandomMarketEveryPriceAddsUpAndHasASetterWhoseOfferIsThePriceAtItsNode(int seed)
    {
        await using var market = await new RandomMarket(seed).OpenAsync(database, orderSeed: 1);
        await market.AdvanceToAsync(At(0, 11));

        foreach (var (kind, start) in Enumerable.Range(0, 24).Select(hour => (MarketKind.DayAhead, At(hour))).Concat([(MarketKind.RealTime, At(0)), (MarketKind.RealTime, At(0, 10))]))
        {
            var why = await WhyAsync(market, kind, start, start.Hour % 2 == 0 ? Zone : 1 + (start.Hour % 4));
            Assert.True(why.Marginal!.Count + why.Penalties.Count > why.Constraints.Count, $"{kind} at {start} has too few setters.");
            foreach (var offer in why.Marginal)
                Assert.InRange(offer.Price + offer.FastStartAdder + offer.OpportunityCost - (await market.PriceAsync(kind, start, offer.PnodeId)).Lmp, -0.01m, 0.01m);
        }
    }

    private static MarginalOffer Unit(string resource, long bus, decimal mw, decimal price) => new("gen", AwardKind.Generation, resource, bus, mw, price) { DispatchedMw = mw };

    private static async Task<Fault> RefusalAsync(TestMarket market, WhyPriceQuery query) => Assert.Single((await Assert.ThrowsAsync<QueryRefusedException>(() => market.AskAsync(query))).Faults);

    /// <summary>The explanation, whose parts must add up to the posted price.</summary>
    private static async Task<WhyPriceRow> WhyAsync(TestMarket market, MarketKind kind, DateTimeOffset start, long pnodeId)
    {
        var why = Assert.Single(await market.AskAsync(new WhyPriceQuery { Market = kind, At = start, PnodeId = pnodeId }));
        var posted = (await market.PriceAsync(kind, start, pnodeId)).Lmp;
        Assert.Equal((posted, posted), (why.Lmp, why.Energy + why.CapOrFloor + why.Constraints.Sum(limit => limit.Contribution) + why.Loss + why.Rounding + why.Correction));
        Assert.InRange(why.Rounding, -0.000005m, 0.000005m);
        return why;
    }

    private async Task<TestMarket> OpenAsync(MarketRules? rules = null)
    {
        var market = await TestMarket.OpenAsync(database, rules: rules);
        await market.AddUnitAsync("cheap", West, Flat(100, 20));
        await market.AddUnitAsync("dear", East, Flat(100, 50));
        await market.DemandAsync(_ => 80);
        return market;
    }
}
