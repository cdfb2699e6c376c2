using MarketOps.Tests;

namespace MarketOps.Market.Tests.RealTime;

public sealed class LookAheadTests(TestDatabase database)
{
    [Fact]
    public async Task AUnitIsCalledAsLateAsItsStartAllowsKeptOnWhileItPaysAndThenStopped()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AddUnitAsync("base", West, Flat(100, 20));
        await market.AddUnitAsync("dear", West, Flat(100, 300));
        await market.AddUnitAsync("turbine", East, Flat(50, 60, minMw: 10).Starting(100, leadHours: 0.5m, noLoadCost: 50, minRunHours: 0.5m));
        await market.DemandAsync(_ => 80);

        await market.AdvanceToAsync(At(0, 1));
        await market.OrderAsync(Forecast(2, 130));
        await market.AdvanceToAsync(At(1, 16));
        await market.OrderAsync(Forecast(3, 80));
        await market.AdvanceToAsync(At(1, 36));

        Assert.Equal(
            [(At(0, 45), At(1, 15)), (At(1, 15), At(1, 30))],
            (await market.AskAsync(new CommitmentsQuery { Day = Day, Resource = "turbine" })).Select(row => (row.Start, row.End)));
        Assert.Equal([0, 10, 30], await market.BasePointsAsync("turbine", At(0, 35), 3));
        Assert.Equal([10, 0], await market.BasePointsAsync("turbine", At(1, 25), 2));

        var foreseen = await market.AskAsync(new LookAheadQuery { Day = Day, At = At(0, 15) });
        Assert.Equal([(At(0, 15), 300m), (At(0, 30), 300m), (At(0, 45), 60m), (At(1, 15), 60m)], foreseen.Select(row => (row.Start, row.EnergyPrice)));
        Assert.Equal(["turbine"], foreseen[2].Starts);
        Assert.Equal(["turbine"], (await market.AskAsync(new LookAheadQuery { Day = Day, At = At(1, 30) }))[0].Stops);
    }

    [Fact]
    public async Task AUnitWhoseLeadFallsBetweenTwoPeriodsIsCalledForTheLaterOne()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AddUnitAsync("base", West, Flat(100, 20));
        await market.AddUnitAsync("dear", West, Flat(100, 300));
        await market.AddUnitAsync("turbine", East, Flat(50, 60, minMw: 10).Starting(100, leadHours: 0.75m, minRunHours: 0.5m));
        await market.DemandAsync(_ => 80);

        await market.AdvanceToAsync(At(0, 1));
        await market.OrderAsync(Forecast(2, 130));
        await market.AdvanceToAsync(At(0, 16));

        // The run of 00:30 could start it no sooner than 01:30.
        Assert.Equal([(At(1, 15), At(1, 45))], (await market.AskAsync(new CommitmentsQuery { Day = Day, Resource = "turbine" })).Select(row => (row.Start, row.End)));
    }

    // Both supply and relief are scaled by the same factor, which changes no index.
    [Fact]
    public async Task TheSuppliersThatAreJointlyPivotalFail()
    {
        await using var market = await TestMarket.OpenAsync(database, TwoBuses(Line(limitMw: 900)));
        await market.AddUnitAsync("base", West, Flat(2_000, 20));
        foreach (var (i, mw) in new decimal[] { 400, 300, 200, 150, 100, 100, 50 }.Index())
        {
            await market.AdmitAsync($"s{i}");
            await market.AddUnitAsync($"u{i}", East, Flat(mw, 50 + i), owner: $"s{i}");
        }

        // Relief clears at $51, 31 above the west, so offers count up to 20 + 1.5 × 31.
        await market.AddUnitAsync("too-dear", East, Flat(500, 67));
        await market.DemandAsync(_ => 1_350);
        await market.AdvanceToAsync(At(0, 1));

        var tested = (await market.AskAsync(new EnergyPivotalTestsQuery { Day = Day, Run = RunKind.ItSced })).Where(row => row.Start == At(0)).ToArray();
        Assert.Equal([0.889m, 0.889m, 0.889m, 1, 1.111m, 1.111m, 1.222m], tested.Select(row => row.ResidualSupplyIndex));
        Assert.Equal(["s0", "s1", "s2", "s3"], tested.Where(row => !row.Passed).Select(row => row.Participant));
    }

    [Fact]
    public async Task APivotalUnitIsCappedFromItsCommitmentUntilItsRelease()
    {
        await using var market = await OpenPocketAsync(Flat(50, 60, minMw: 10).Starting(100, leadHours: 0.25m));

        await market.AdvanceToAsync(At(0, 1));
        await market.OrderAsync(Forecast(2, 130));
        await market.AdvanceToAsync(At(0, 46));
        await market.OrderAsync(Forecast(3, 80));
        await market.AdvanceToAsync(At(1, 6));

        Assert.Equal(60, (await market.PriceAsync(MarketKind.RealTime, At(0, 30), East)).Lmp);
        Assert.Equal([new("gen", "pocket", At(0, 30), At(1), RunKind.ItSced, OnCost: true)], await market.AskAsync(new CappedOffersQuery { Day = Day }, "gen"));
        Assert.Empty(await market.AskAsync(new CappedOffersQuery { Day = Day }, "lse"));
    }

    [Fact]
    public async Task AUnitThatPassedDayAheadIsNotCappedDuringThatCommitment()
    {
        await using var market = await OpenPocketAsync(Flat(50, 60, minMw: 10) with { Status = CommitStatus.MustRun });

        await market.AdvanceToAsync(At(0, 1));
        await market.OrderAsync(Forecast(2, 130));
        await market.AdvanceToAsync(At(1, 1));

        // It was scheduled day-ahead, for the whole day, so no later test reaches it.
        Assert.Equal(400, (await market.PriceAsync(MarketKind.RealTime, At(1), East)).Lmp);
        Assert.Contains(await market.AskAsync(new EnergyPivotalTestsQuery { Day = Day }), row => !row.Passed);
        Assert.Empty(await market.AskAsync(new CappedOffersQuery { Day = Day }));
    }

    [Fact]
    public async Task AUnitThatSchedulesItselfInRealTimeIsTestedAfterAnHour()
    {
        var cost = Flat(50, 60, minMw: 10).Starting(100);
        await using var market = await OpenPocketAsync(cost);
        await market.AdvanceToAsync(Eve(20));
        await market.SendAsync("gen", new UpdateOffer { OperatingDay = Day, Resource = "pocket", Revision = 2, From = At(0), Offer = MarkedUp(cost) with { Status = CommitStatus.MustRun } });
        await market.OrderAsync(Forecast(2, 130));
        await market.AdvanceToAsync(At(1, 1));

        Assert.Equal(400, (await market.PriceAsync(MarketKind.RealTime, At(0, 55), East)).Lmp);
        Assert.Equal(60, (await market.PriceAsync(MarketKind.RealTime, At(1), East)).Lmp);
        Assert.Equal([(At(1), At(24))], (await market.AskAsync(new CappedOffersQuery { Day = Day })).Select(cap => (cap.Start, cap.End)));
    }

    private static SubmitLoadForecast Forecast(long revision, decimal mw) => new() { OperatingDay = Day, Revision = revision, Zones = [new("Z", [.. Enumerable.Repeat(mw, 24)])] };

    private static GenerationOffer MarkedUp(GenerationOffer cost) =>
        cost with { Schedules = [cost.Schedules[0], cost.Schedules[0] with { Id = "price", Kind = ScheduleKind.Price, Curve = [new(50, 400)] }] };

    private async Task<TestMarket> OpenPocketAsync(GenerationOffer cost)
    {
        var market = await TestMarket.OpenAsync(database, TwoBuses(Line(limitMw: 100)));
        await market.AddUnitAsync("base", West, Flat(200, 20));
        await market.OrderAsync(new RegisterResource { Resource = "pocket", Owner = "gen", Bus = East, Technology = Technology.CombustionTurbine, CapacityMw = 50, PriceBased = true });
        await market.SendAsync("gen", Offer("pocket", MarkedUp(cost)));
        await market.DemandAsync(_ => 80);
        return market;
    }
}
