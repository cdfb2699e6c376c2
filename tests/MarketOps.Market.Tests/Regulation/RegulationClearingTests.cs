using MarketOps.Market.Platform;
using MarketOps.Tests;
using static MarketOps.Market.Tests.RegulationDesk;

namespace MarketOps.Market.Tests;

public sealed class RegulationClearingTests(TestDatabase database)
{
    [Fact]
    public async Task ALoneResourceRanksAtItsCostOverItsScoreAndIsPricedAtEachIntervalsLmp()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Requiring(8));
        await market.AddUnitAsync("steam", West, Flat(100, 20));
        await market.AddUnitAsync("marginal", East, Flat(100, 24));
        await market.AddUnitAsync("peaker", East, Flat(100, 40));
        await market.OfferRegulationAsync("steam", Regulating(10, 6, 0.5m), score: 0.8m);
        await market.DemandAsync(_ => 150);

        await market.AdvanceToAsync(Eve(23, 30).AddMilliseconds(-1));
        Assert.Equal("steam 10", await market.RegulatingAsync(At(0)));
        Assert.Equal("", await market.RegulatingAsync(At(0), "gen"));
        Assert.Empty(await market.AskAsync(new RegulationResultsQuery { Day = Day }, "lse"));
        Assert.Empty(await market.AskAsync(new RegulationRanksQuery { Day = Day }, "gen"));
        await market.AdvanceToAsync(Eve(23, 31));

        // Each MW held back loses $24 − $20, so the rank is (6 + 0.5 × 4 + 4) ÷ 0.8.
        var rank = Assert.Single(await market.AskAsync(new RegulationRanksQuery { Day = Day }, "gen"));
        Assert.Equal((4, 1, 0.8m, 15), (rank.LostOpportunity, rank.BenefitsFactor, rank.Score, rank.RankPrice));
        Assert.Equal([new(At(0), 8, 8, 10, 0, 0, 0, 0, 15, 12.5m, 2.5m, false)], await market.AskAsync(new RegulationResultsQuery { Day = Day }, "lse"));
        Assert.Equal([new(At(0), At(1), "gen", "steam", RegulationSignal.RegA, 10, false, Eve(23, 30))], await market.AskAsync(new RegulationAssignmentsQuery { Day = Day }, "gen"));

        // At the peaker's $40 it loses $20 a MW: (8 + 20) ÷ 0.8 = 35.
        await market.DispatchAsync(At(0), 150);
        await market.DispatchAsync(At(0, 5), 250);
        Assert.Equal([90, 90], await market.BasePointsAsync("steam", At(0), 2));
        Assert.Equal([new(At(0), 15, 12.5m, 2.5m, 8, 8), new(At(0, 5), 35, 32.5m, 2.5m, 8, 8)], await market.AskAsync(new RegulationPricesQuery { Day = Day }, "lse"));
        Assert.Equal([new(At(0), 25, 22.5m, 2.5m, 8, 8, 2)], await market.AskAsync(new HourlyRegulationPricesQuery { Day = Day }, "lse"));
        Assert.Equal([(24, 40), (40, 200)], (await market.AskAsync(new RegulationCostsQuery { Day = Day }, "gen")).Select(row => (row.Lmp, row.LostOpportunityPerHour)));
        Assert.Empty(await market.AskAsync(new RegulationCostsQuery { Day = Day }, "lse"));
        Assert.Empty(await market.AskAsync(new RegulationAssignmentsQuery { Day = Day }, "lse"));
        Assert.Empty(await market.AskAsync(new RegulationRanksQuery { Day = Day }, "lse"));
        Assert.Empty(await market.AskAsync(new RegulationOffersQuery { Day = Day }, "lse"));
        Assert.Empty(await market.AskAsync(new RegulationDeficienciesQuery { Day = Day }));
    }

    [Fact]
    public async Task TheFourLargestOfSevenSuppliersArePivotalAndAreCappedAtCost()
    {
        decimal[] supplies = [400, 300, 200, 150, 100, 100, 50];
        await using var market = await TestMarket.OpenAsync(database, rules: Requiring(450));
        foreach (var (i, mw) in supplies.Index())
        {
            await market.AdmitAsync($"s{i}");
            await market.AddRegulatorAsync($"u{i}", Regulating(mw, 10, priceBased: i == 6 ? 5 : 30), $"s{i}");
        }

        // At over one and a half times the price at cost, this one restrains nobody.
        await market.AddUnitAsync("dear", West, Unpriced(1_000));
        await market.OfferRegulationAsync("dear", Regulating(500, 12), score: 0.75m);
        await market.DemandAsync(_ => 1_000);
        await market.AdvanceToAsync(Eve(23, 31));

        var tests = await market.AskAsync(new RegulationPivotalTestsQuery { Day = Day });
        Assert.Equal(supplies, tests.Select(row => row.SupplyMw));
        Assert.Equal([0.889m, 0.889m, 0.889m, 1, 1.111m, 1.111m, 1.222m], tests.Select(row => Math.Round(row.ResidualSupplyIndex, 3)));
        Assert.Equal([false, false, false, false, true, true, true], tests.Select(row => row.Passed));
        Assert.Equal([tests[3]], await market.AskAsync(new RegulationPivotalTestsQuery { Day = Day }, "s3"));
        Assert.Equal([10, 10, 10, 10, 30, 30, 5], (await market.AskAsync(new RegulationRanksQuery { Day = Day })).Where(row => row.Resource != "dear").OrderBy(row => row.Resource).Select(row => row.RankPrice));

        // After the 50 MW at $5, the capped 1,050 MW share 400.
        Assert.Equal("u0 152.381, u1 114.286, u2 76.191, u3 57.143, u6 50", await market.RegulatingAsync(At(0)));
        Assert.Equal(10, Assert.Single(await market.AskAsync(new RegulationResultsQuery { Day = Day })).ClearingPrice);
    }

    [Fact]
    public async Task RegDIsWorthLessAsItIsStackedAndDemandResourcesGiveAQuarterAtMost()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Requiring(100));
        await market.OrderAsync(new RegisterLoadResponse { Resource = "mill", Participant = "lse", Bus = East, CapabilityMw = 80 });
        await market.OfferRegulationAsync("mill", Regulating(40, 1), owner: "lse");
        await market.AddRegulatorAsync("own", Regulating(5, 12) with { Status = RegulationStatus.SelfScheduled });
        await market.AddRegulatorAsync("fast", Regulating(20, 1.9m, 0.1m, RegulationSignal.RegD));
        await market.AddRegulatorAsync("later", Regulating(30, 5, signal: RegulationSignal.RegD));
        await market.AddRegulatorAsync("late", Regulating(20, 7, signal: RegulationSignal.RegD));
        await market.AddRegulatorAsync("dual", Regulating(20, 11) with { Signals = [.. Regulating(20, 11).Signals, .. Regulating(20, 8, signal: RegulationSignal.RegD).Signals] });
        await market.AddUnitAsync("untested", West, Unpriced(100));
        await market.SendAsync("gen", Submit("untested", Regulating(50, 0)));
        await market.DemandAsync(_ => 150);
        await market.AdvanceToAsync(Eve(23, 1));

        // The factor is 1.95 at 20% of the requirement, 0.5 at 50%, and nothing at 70%.
        Assert.Equal(
            [("own", 1, 0), ("mill", 1, 1), ("fast", 1.95m, 2), ("later", 0.5m, 10), ("dual", 1, 11)],
            (await market.AskAsync(new RegulationRanksQuery { Day = Day })).Select(row => (row.Resource, row.BenefitsFactor, row.RankPrice)));

        // 5 + 25 + 39 + 15 effective MW leave 16. The performance price is 0.1 × 20 ÷ 1.95.
        Assert.Equal("dual 16, fast 20, later 30, mill 25, own 5", await market.RegulatingAsync(At(0)));
        Assert.Equal([new(At(0), 100, 100, 46, 50, 5, 25, 0, 11, 9.974359m, 1.025641m, false)], await market.AskAsync(new RegulationResultsQuery { Day = Day }));
    }

    [Fact]
    public async Task LostOpportunityFollowsTheLesserScheduleTheShouldersAndTheWater()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Requiring(40));
        await market.AddUnitAsync("marginal", East, Flat(1_000, 30) with { Hours = [new() { HourBeginning = At(1), EconomicMaxMw = 0 }] });
        await market.AddUnitAsync("peaker", East, Flat(1_000, 70));
        await market.OrderAsync(new RegisterResource { Resource = "slow", Owner = "gen", Bus = West, Technology = Technology.Steam, CapacityMw = 100, PriceBased = true, InitialStatus = new(true, Eve(0), 100) });
        await market.SendAsync("gen", Offer("slow", Flat(100, 10) with
        {
            RampMwPerMinute = 1,
            Schedules = [new() { Curve = [new(100, 10)] }, new() { Id = "oil", Curve = [new(100, 18)] }, new() { Id = "price", Kind = ScheduleKind.Price, Curve = [new(100, 25)] }],
        }));
        await market.OfferRegulationAsync("slow", Regulating(10, 0));
        foreach (var (id, price) in new[] { ("running", 0m), ("idle", 500m), ("spilling", 0m) })
        {
            await market.OrderAsync(new RegisterResource { Resource = id, Owner = "gen", Bus = West, Technology = Technology.Hydro, CapacityMw = 50 });
            await market.SendAsync("gen", Offer(id, Flat(50, price)));
            await market.OfferRegulationAsync(id, Regulating(10, 0) with { Hours = [new() { HourBeginning = At(0), Spilling = id == "spilling" }, new() { HourBeginning = At(1), Spilling = id == "spilling" }] });
        }

        await market.DemandAsync(_ => 500);
        await market.AdvanceToAsync(At(0, 1));
        var lost = (await market.AskAsync(new RegulationRanksQuery { Day = Day })).ToDictionary(row => (row.HourBeginning, row.Resource), row => Math.Round(row.LostOpportunity, 2));

        // On the $18 schedule it loses $12 a MW, and for ten minutes of each shoulder $12 and $52. Once regulating, it has no shoulders.
        Assert.Equal(12 + 2 + 8.67m, lost[(At(0), "slow")]);
        Assert.Equal(52, lost[(At(1), "slow")]);

        // Seven off-peak hours at $30 and one at $70 make the water worth $35.
        Assert.Equal([0, 35], new[] { lost[(At(0), "running")], lost[(At(1), "running")] });
        Assert.Equal([5, 0], new[] { lost[(At(0), "idle")], lost[(At(1), "idle")] });
        Assert.Equal([30, 70], new[] { lost[(At(0), "spilling")], lost[(At(1), "spilling")] });
    }

    [Theory]
    [InlineData(0, 55)]
    [InlineData(60, 62)]
    public async Task RegulationTakesItsShareOfTheRampButNotTheOffersMinimum(int minRampPercent, int basePointMw)
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Requiring(15));
        await market.AddUnitAsync("cheap", West, Flat(200, 20) with { RampMwPerMinute = 4 }, status: new(true, Eve(0), 50));
        await market.AddUnitAsync("dear", East, Flat(500, 50));
        await market.OfferRegulationAsync("cheap", Regulating(15, 1) with { MinRampPercent = minRampPercent });
        await market.DemandAsync(_ => 300);
        await market.DispatchAsync(At(0), 300, new ResourceTelemetry("cheap", 50));

        // It can move 20 MW in an interval. Regulation leaves 5 of them, unless 60% are kept.
        Assert.Equal([basePointMw], await market.BasePointsAsync("cheap", At(0), 1));
    }

    [Fact]
    public async Task AUnitIsStartedOnlyForWhatTheRunningOnesCannotGive()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Requiring(15));
        await market.AddUnitAsync("base", West, Flat(200, 20));
        await market.AddUnitAsync("turbine", East, Flat(50, 22, minMw: 10).Starting(500, leadHours: 0.5m));
        await market.AddUnitAsync("unready", East, Flat(50, 22, minMw: 10).Starting(1, leadHours: 3));
        await market.OfferRegulationAsync("base", Regulating(10, 9));
        await market.OfferRegulationAsync("turbine", Regulating(10, 1));
        await market.OfferRegulationAsync("unready", Regulating(10, 0));
        await market.DemandAsync(_ => 100);
        await market.DispatchAsync(At(0), 100);

        Assert.Equal("base 10, turbine 5", await market.RegulatingAsync(At(0)));
        Assert.Contains(new CommitmentRow("gen", "turbine", At(0), At(1), RunKind.Aso), await market.AskAsync(new CommitmentsQuery { Day = Day }));
        Assert.Equal([15], await market.BasePointsAsync("turbine", At(0), 1));
        Assert.Equal(9, Assert.Single(await market.AskAsync(new RegulationPricesQuery { Day = Day })).ClearingPrice);
    }

    [Fact]
    public async Task ADeficiencyIsMadeUpOrLoggedAndAnExcessIsShedWithoutMovingThePrice()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Requiring(50));
        await market.AdmitAsync("rival");
        await market.AddRegulatorAsync("a", Regulating(30, 2));
        await market.AddRegulatorAsync("b", Regulating(30, 5));
        await market.AddRegulatorAsync("c", Regulating(30, 9), "rival");
        await market.AddUnitAsync("base", East, Flat(500, 20));
        await market.DemandAsync(_ => 300);
        var suspension = new SuspendRegulation { OperatingDay = Day, Suspension = "link", Participant = "rival", Start = At(0, 10), End = At(0, 15), Reason = "No data link" };
        var byHand = new ReassignRegulation { OperatingDay = Day, HourBeginning = At(0), Resource = "c", Mw = 20, Reason = "Voltage" };

        await AfterAsync(0, () => Task.CompletedTask, "a 30, b 20");
        await AfterAsync(5, () => market.SendAsync("gen", Update("a", 2, new RegulationHour { HourBeginning = At(0), CapabilityMw = 10 })), "a 10, b 30, c 10");
        await AfterAsync(10, () => market.OrderAsync(suspension), "a 10, b 30");
        await AfterAsync(15, () => RequireAsync(70), "a 10, b 30, c 30");
        await AfterAsync(20, () => RequireAsync(56), "a 10, b 30, c 30");
        await AfterAsync(25, () => RequireAsync(55), "a 10, b 30, c 15");
        await AfterAsync(30, () => RequireAsync(35), "a 10, b 25");
        await AfterAsync(35, () => market.OrderAsync(byHand), "a 10, b 5, c 20");
        await AfterAsync(40, () => market.SendAsync("rival", new SubmitOutageTicket { Ticket = "trip", Revision = 1, Resource = "c", Kind = OutageKind.Unplanned, Start = At(0, 39), End = At(2) }), "a 10, b 25");

        Assert.Equal([new(At(0, 10), 50, 10)], await market.AskAsync(new RegulationDeficienciesQuery { Day = Day }, "lse"));
        Assert.Equal(Enumerable.Repeat(5m, 9), (await market.AskAsync(new RegulationPricesQuery { Day = Day })).Select(row => row.ClearingPrice));
        Assert.Equal(
            [(At(0), At(0, 5), Eve(23, 30)), (At(0, 5), At(1), At(0, 5))],
            (await market.AskAsync(new RegulationAssignmentsQuery { Day = Day, Resource = "a" })).Take(2).Select(row => (row.Start, row.End, row.NotifiedAt)));
        Assert.Equal(["Voltage", "No data link"], (await market.AskAsync(new RegulationOrdersQuery { Day = Day }, "rival")).Select(row => row.Reason));
        Assert.Empty(await market.AskAsync(new RegulationOrdersQuery { Day = Day }, "gen"));
        AssertRefused(await market.TryOrderAsync(byHand with { Mw = 30.001m }), FaultCodes.OutOfRange, "mw");
        AssertRefused(await market.TryOrderAsync(byHand with { HourBeginning = At(2) }), FaultCodes.WrongState, "hourBeginning");
        AssertRefused(await market.TryOrderAsync(byHand with { Resource = "base" }), FaultCodes.NotFound, "resource");
        AssertRefused(await market.TryOrderAsync(suspension with { Resources = ["a"] }), FaultCodes.Forbidden, "resources[0]");
        AssertRefused(await market.TryOrderAsync(suspension with { End = At(0, 10) }), FaultCodes.BadPeriod, "end");

        Task RequireAsync(decimal mw) => market.OrderAsync(new SetRegulationRequirement { OperatingDay = Day, Hours = [new(At(0), mw)], Reason = "Wind" });

        async Task AfterAsync(int minute, Func<Task> change, string regulating)
        {
            await market.AdvanceToAsync(At(0, minute - 1));
            await change();
            await market.DispatchAsync(At(0, minute), 300);
            Assert.Equal(regulating, await market.RegulatingAsync(At(0, minute)));
        }
    }

    [Fact]
    public async Task AUnitThatWasOutWhenItsHourClearedMayComeBackOnNewTerms()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Requiring(20));
        await market.AddRegulatorAsync("steady", Regulating(15, 5));
        await market.AddRegulatorAsync("back", Regulating(10, 2) with { Status = RegulationStatus.Unavailable });
        await market.DemandAsync(_ => 25);
        await market.AdvanceToAsync(Eve(22));
        await market.SendAsync("gen", new SubmitOutageTicket { Ticket = "leak", Revision = 1, Resource = "back", Kind = OutageKind.Unplanned, Start = Eve(22), End = At(0, 5) });
        await market.DispatchAsync(At(0), 25);
        await market.SendAsync("gen", Update("back", 2, new RegulationHour { HourBeginning = At(0), Status = RegulationStatus.Available, Signals = Regulating(10, 8).Signals }));
        await market.DispatchAsync(At(0, 5), 25);

        Assert.Equal("back 5, steady 15", await market.RegulatingAsync(At(0, 5)));
        Assert.Equal(new(8), Assert.Single(await market.AskAsync(new RegulationCostsQuery { Day = Day, Resource = "back" })).Offer);
    }

    [Fact]
    public async Task AssignmentsGoOnIntoAnHourWhoseAsoFailed()
    {
        var isBroken = false;
        var engine = EngineLink.Direct with
        {
            Solve = (problem, options, cancellation) => isBroken && problem.PeriodHours is [1] ? throw new IOException("No solver") : EngineLink.Direct.Solve(problem, options, cancellation),
        };
        await using var market = await TestMarket.OpenAsync(database, rules: Requiring(20), configure: options => options with { Engine = engine });
        await market.AddRegulatorAsync("cheap", Regulating(20, 1) with { Hours = [new() { HourBeginning = At(0), Status = RegulationStatus.Unavailable }] });
        await market.AddRegulatorAsync("dear", Regulating(20, 7) with { Hours = [new() { HourBeginning = At(1), CapabilityMw = 15 }] });
        await market.DemandAsync(_ => 50);
        await market.AdvanceToAsync(Eve(23, 1));
        isBroken = true;

        // Had the hour cleared, the cheap unit would have had it all.
        await market.AdvanceToAsync(At(0, 31));
        Assert.Equal("dear 15", await market.RegulatingAsync(At(1), "gen"));
        await market.AdvanceToAsync(At(1, 1));
        Assert.Equal("cheap 5, dear 15", await market.RegulatingAsync(At(1), "gen"));
        Assert.Equal([false, true], (await market.AskAsync(new RegulationResultsQuery { Day = Day }, "lse")).Select(row => row.Continued));
        Assert.Equal(new(At(1), 7, 7, 0, 20, 20), (await market.AskAsync(new RegulationPricesQuery { Day = Day }))[^1]);
    }
}
