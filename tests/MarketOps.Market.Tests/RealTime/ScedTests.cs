using MarketOps.Tests;

namespace MarketOps.Market.Tests.RealTime;

public sealed class ScedTests(TestDatabase database)
{
    [Fact]
    public async Task ScedPricesPerMwhAndRampsFromTheMeasuredOutput()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AddUnitAsync("slow", West, Flat(200, 24) with { RampMwPerMinute = 2 }, status: new(true, Eve(0), 100));
        await market.AddUnitAsync("fast", East, Flat(200, 70));
        await market.DemandAsync(_ => 100);
        await market.DispatchAsync(At(0), 104);
        await market.DispatchAsync(At(0, 5), 130, new ResourceTelemetry("slow", 101));

        Assert.Equal([104, 111], await market.BasePointsAsync("slow", At(0), 2));
        Assert.Equal([0, 19], await market.BasePointsAsync("fast", At(0), 2));
        Assert.Equal(24, (await market.PriceAsync(MarketKind.RealTime, At(0), East)).Lmp);
        Assert.Equal(70, (await market.PriceAsync(MarketKind.RealTime, At(0, 5), East)).Lmp);
        Assert.Equal(4, (await market.AskAsync(new AuditTrailQuery { Type = "instruction_issued_v1", Limit = 3 })).Length);
        Assert.Equal(4, (await market.AskAsync(new InstructionsQuery { Day = Day, Limit = 3 }, "gen")).Distinct().Count());
        Assert.Empty(await market.AskAsync(new InstructionsQuery { Day = Day }, "lse"));
    }

    [Fact]
    public async Task AUnitClimbsToItsMinimumOnTimeAndBacksDownAfterItsCommitment()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AddUnitAsync("base", West, Flat(300, 10));
        var selfScheduled = Flat(60, 40, minMw: 30).Starting(100) with { RampMwPerMinute = 2, Hours = [new() { HourBeginning = At(1), Status = CommitStatus.MustRun }] };
        await market.AddUnitAsync("steam", East, selfScheduled);
        await market.DemandAsync(_ => 100);
        await market.AdvanceToAsync(At(2, 20));

        Assert.Equal([0, 10, 20, 30, 30], await market.BasePointsAsync("steam", At(0, 40), 5));
        Assert.Equal([30, 20, 10, 0], await market.BasePointsAsync("steam", At(1, 55), 4));
    }

    [Fact]
    public async Task AUnitClimbsBackFromAnOutageAtItsRamp()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AddUnitAsync("base", West, Flat(300, 10));
        await market.AddUnitAsync("steam", East, Flat(60, 40, minMw: 35) with { RampMwPerMinute = 2, Status = CommitStatus.MustRun });
        await market.DemandAsync(_ => 100);
        await market.AdvanceToAsync(At(0, 2));
        await market.SendAsync("gen", new SubmitOutageTicket { Ticket = "trip", Revision = 1, Resource = "steam", Kind = OutageKind.Unplanned, Start = At(0, 2), End = At(0, 10) });
        await market.AdvanceToAsync(At(0, 26));

        Assert.Equal([35, 0, 10, 20, 30, 35], await market.BasePointsAsync("steam", At(0), 6));
    }

    [Fact]
    public async Task ATripIsMetByAQuickStartThatThenRunsItsMinimumTime()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AddUnitAsync("base", West, Flat(100, 20));
        await market.AddUnitAsync("turbine", East, Flat(100, 80, minMw: 10).Starting(50, leadHours: 0.1m, minRunHours: 0.5m));
        await market.AddUnitAsync("unready", East, Flat(100, 30, minMw: 10).Starting(50, leadHours: 3));
        await market.DemandAsync(_ => 60);
        await market.AdvanceToAsync(At(0, 7));
        await market.SendAsync("gen", new SubmitOutageTicket { Ticket = "trip", Revision = 1, Resource = "base", Kind = OutageKind.Unplanned, Start = At(0, 7), End = At(0, 20) });
        await market.AdvanceToAsync(At(0, 50));

        Assert.Equal([0, 0, 60, 60, 10, 10, 10, 10, 0], await market.BasePointsAsync("turbine", At(0), 9));
        Assert.Equal(80, (await market.PriceAsync(MarketKind.RealTime, At(0, 10), East)).Lmp);
        Assert.Contains(new CommitmentRow("gen", "turbine", At(0, 10), At(0, 40), RunKind.Sced), await market.AskAsync(new CommitmentsQuery { Day = Day }));
    }

    [Fact]
    public async Task ItScedStartsAUnitForReserveThatWillBeShort()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Lossless with { SynchronizedReserveMw = 30 });
        await market.AddUnitAsync("base", West, Flat(100, 20));
        await market.AddUnitAsync("spare", East, Flat(100, 45, minMw: 5).Starting(50, leadHours: 1, noLoadCost: 5));
        await market.DemandAsync(_ => 60);
        await market.DispatchAsync(At(0), 90);

        Assert.Equal([new("gen", "spare", At(1), At(1, 15), RunKind.ItSced)], await market.AskAsync(new CommitmentsQuery { Day = Day, Resource = "spare" }));

        // Until then 20 MW of reserve are short, and one more MW of load would cost its energy and the penalty.
        Assert.Equal(20 + 850, (await market.PriceAsync(MarketKind.RealTime, At(0), East)).Lmp);
    }

    [Fact]
    public async Task TomorrowClearsDuringTodayAndAMinimumRunCarriesOverMidnight()
    {
        var tomorrow = Day.AddDays(1);
        var (cheap, steam) = (Flat(100, 20), Flat(50, 60, minMw: 20).Starting(100, noLoadCost: 10, minRunHours: 4) with { RampMwPerMinute = 10 });
        await using var market = await TestMarket.OpenAsync(database, days: 2);
        await market.AddUnitAsync("cheap", West, cheap);
        await market.AddUnitAsync("steam", East, steam);
        await market.DemandAsync(hour => hour == 23 ? 110 : 50);
        await market.AdvanceToAsync(At(9));
        await market.SendAsync("gen", Offer("cheap", cheap, day: tomorrow));
        await market.SendAsync("gen", Offer("steam", steam, day: tomorrow));
        await market.DemandAsync(_ => 50, date: tomorrow);
        await market.AdvanceToAsync(At(11, 1));

        Assert.Equal([0, 20], (await market.AwardedMwAsync("steam"))[22..]);
        Assert.Equal([20, 20, 20, 0], (await market.AwardedMwAsync("steam", tomorrow))[..4]);
    }
}
