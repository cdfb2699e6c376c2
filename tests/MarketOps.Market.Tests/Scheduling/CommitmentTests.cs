using MarketOps.Market.Tests.Audit;
using MarketOps.Tests;

namespace MarketOps.Market.Tests.Scheduling;

public sealed class CommitmentTests(TestDatabase database)
{
    private static readonly CancelCommitment Cancel = new() { OperatingDay = Day, Resource = "peaker", Reason = "Load fell" };

    [Fact]
    public async Task APreCommittedUnitIsCappedAndTheMarketMayAddHours()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AddUnitAsync("base", West, Flat(100, 20));
        await market.AddUnitAsync("dear", West, Flat(100, 90));

        // Called at the posting, it could not be on before 09:30.
        await market.AddPricedUnitAsync("peaker", East, Flat(50, 40, minMw: 10).Starting(0, leadHours: 20), price: 400);
        await market.DemandAsync(hour => hour == 8 ? 130 : 90);
        AssertRefused(await market.TryOrderAsync(Commit(At(3), At(8))), FaultCodes.CannotCommit, "start");
        AssertRefused(await market.TryOrderAsync(Commit(At(4, 5), At(8))), FaultCodes.BadPeriod, "start");
        await market.OrderAsync(Commit(At(4), At(8)));
        await market.OrderAsync(Cancel with { End = At(6) });
        CommitmentRow ordered = new("gen", "peaker", At(6), At(8), RunKind.Operator, "Voltage");

        await market.AdvanceToAsync(Eve(12));
        Assert.Equal([ordered], await market.CommitmentsAsync("peaker"));
        AssertRefused(await market.TryOrderAsync(Commit(At(20), At(21))), FaultCodes.GateClosed, "operatingDay");
        await market.AdvanceToAsync(Eve(13, 31));

        Assert.Equal([0, 10, 10, 30, 0], (await market.AwardedMwAsync("peaker"))[5..10]);
        Assert.Equal(40, (await market.LmpsAsync(East))[8]);
        Assert.Equal([new("gen", "peaker", At(8), At(9), RunKind.DayAhead), ordered], await market.CommitmentsAsync("peaker"));
        Assert.Equal([new("gen", "peaker", At(6), At(9), RunKind.DayAhead, OnCost: true)], await market.AskAsync(new CappedOffersQuery { Day = Day }, "gen"));
    }

    [Fact]
    public async Task RacReplacesVirtualSupplyWithTheUnitThatCostsLeastToHaveOn()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AddUnitAsync("base", West, Flat(100, 20));

        // For 30 MW in one hour the first costs 500 + 1,200, and the second 100 + 2,700.
        await market.AddUnitAsync("efficient", East, Flat(50, 40, minMw: 10).Starting(400, noLoadCost: 100));
        await market.AddUnitAsync("peaker", East, Flat(50, 90, minMw: 10).Starting(50, noLoadCost: 50));
        await market.DemandAsync(hour => hour == 17 ? 130 : 90);
        await market.SendAsync("lse", new SubmitVirtualBid { OperatingDay = Day, Kind = VirtualKind.Increment, PnodeId = Hub, Revision = 1, Hours = [new(At(17), [new(40, 25)])] });
        await market.AdvanceToAsync(Eve(14, 16));

        Assert.Equal(25, (await market.LmpsAsync(East))[17]);
        Assert.Empty(await market.CommitmentsAsync("efficient"));
        Assert.Equal([new("gen", "peaker", At(17), At(18), RunKind.Rac)], await market.CommitmentsAsync("peaker"));
    }

    [Fact]
    public async Task WithNoDayAheadResultRacCountsEnergyCosts()
    {
        var isBroken = true;
        await using var market = await TestMarket.OpenAsync(database, configure: Setup.Failing(_ => isBroken));
        await market.AddUnitAsync("base", West, Flat(100, 20));
        await market.AddUnitAsync("efficient", East, Flat(50, 40, minMw: 10).Starting(400, noLoadCost: 100));
        await market.AddUnitAsync("peaker", East, Flat(50, 90, minMw: 10).Starting(50, noLoadCost: 50));
        await market.DemandAsync(hour => hour == 17 ? 130 : 90);
        await market.AddPricedUnitAsync("called", East, Flat(50, 95, minMw: 10), price: 400);
        await market.OrderAsync(Commit(At(6), At(8)) with { Resource = "called" });
        await market.AdvanceToAsync(Eve(12));
        isBroken = false;
        await market.AdvanceToAsync(Eve(14, 16));

        Assert.Empty(await market.LmpsAsync(East));
        Assert.Equal([("called", At(6), At(8))], (await market.AskAsync(new CappedOffersQuery { Day = Day })).Select(cap => (cap.Resource, cap.Start, cap.End)));
        Assert.Empty(await market.CommitmentsAsync("peaker"));
        Assert.Equal([new("gen", "efficient", At(17), At(18), RunKind.Rac)], await market.CommitmentsAsync("efficient"));
    }

    [Fact]
    public async Task TheOperatorOrdersFurtherRunsBeforeAndDuringTheDay()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Lossless with { MaxFurtherRacRuns = 2 });
        await market.AddUnitAsync("base", West, Flat(100, 20));
        await market.AddUnitAsync("slow", East, Flat(50, 40, minMw: 10).Starting(100, leadHours: 6, noLoadCost: 10));
        await market.AddUnitAsync("peaker", East, Flat(50, 90, minMw: 10).Starting(900, leadHours: 3, noLoadCost: 10));
        await market.DemandAsync(_ => 90);
        var order = new OrderRacRun { OperatingDay = Day, Reason = "Heat" };
        await market.AdvanceToAsync(Eve(14));
        AssertRefused(await market.TryOrderAsync(order), FaultCodes.GateNotOpen, "operatingDay");

        await market.AdvanceToAsync(Eve(20));
        await market.OrderAsync(Forecast(revision: 2, 17));
        await market.OrderAsync(order);
        await market.AdvanceToAsync(At(0, 2));

        // By now only the quicker unit can be on at 05:00.
        await market.OrderAsync(Forecast(revision: 3, 5, 17));
        await market.OrderAsync(order with { Reason = "Cold morning" });
        AssertRefused(await market.TryOrderAsync(order), FaultCodes.OutOfRange, "operatingDay");
        await market.AdvanceToAsync(At(0, 3));

        CommitmentRow[] added = [new("gen", "slow", At(17), At(18), RunKind.Rac, "Heat"), new("gen", "peaker", At(5), At(6), RunKind.Rac, "Cold morning")];
        Assert.Equal(added, (await market.CommitmentsAsync("slow")).Concat(await market.CommitmentsAsync("peaker")));
        Assert.Equal([At(0), At(0), At(1)], (await market.AskAsync(new RunsQuery { Day = Day, Kind = RunKind.Rac })).Select(run => run.Start));
        var told = (await market.NoticesOfAsync<CommitmentNotice>()).Where(notice => notice.To == "gen").SelectMany(notice => notice.Body.Commitments);
        Assert.Equal(added, told.Where(row => row.Run == RunKind.Rac));
        await market.AssertVerifiesAsync();

        static SubmitLoadForecast Forecast(int revision, params int[] peaks) =>
            new() { OperatingDay = Day, Revision = revision, Zones = [new("Z", [.. Enumerable.Range(0, 24).Select(hour => peaks.Contains(hour) ? 130m : 90m)])] };
    }

    [Fact]
    public async Task ACommitmentByHandIsDispatchedAndACancellationRecordsHowFarTheStartHadCome()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AddUnitAsync("base", West, Flat(100, 20));
        await market.AddUnitAsync("peaker", East, Flat(50, 90, minMw: 10).Starting(900, leadHours: 2));
        await market.AddUnitAsync("other", East, Flat(50, 95, minMw: 10).Starting(300));
        await market.DemandAsync(_ => 90);
        await market.AdvanceToAsync(Eve(22));
        await market.OrderAsync(Commit(At(0), At(3)));
        await market.OrderAsync(Commit(At(0, 5), At(3)) with { Resource = "other" });
        AssertRefused(await market.TryOrderAsync(Commit(At(1), At(2))), FaultCodes.WrongState, "start");
        AssertRefused(await market.TryOrderAsync(Commit(At(23), At(25)) with { Reason = " " }), FaultCodes.BadPeriod, "end");
        AssertRefused(await market.TryOrderAsync(Cancel with { Resource = "base" }), FaultCodes.NothingToCancel, "resource");
        AssertRefused(await market.TryOrderAsync(Cancel with { Start = At(3) }), FaultCodes.NothingToCancel, "resource");

        await market.AdvanceToAsync(Eve(23, 15));
        await market.OrderAsync(Cancel);
        await market.AdvanceToAsync(At(0, 11));
        AssertRefused(await market.TryOrderAsync(Cancel with { Resource = "other", Start = At(0, 10) }), FaultCodes.BadPeriod, "start");
        await market.OrderAsync(Cancel with { Resource = "other" });
        await market.AdvanceToAsync(At(0, 16));

        Assert.Empty(await market.CommitmentsAsync("peaker"));
        Assert.Equal([0, 0, 0, 0], await market.BasePointsAsync("peaker", At(0), 4));
        Assert.Equal([10, 10, 0], await market.BasePointsAsync("other", At(0, 5), 3));
        var cancellations = await market.AskAsync(new CommitmentCancellationsQuery { Day = Day }, "gen");
        Assert.Equal([(Eve(23, 15), "peaker"), (At(0, 11), "other")], cancellations.Select(row => (row.At, row.Resource)));
        Assert.Equal([new("gen", "peaker", At(0), At(3), RunKind.Operator, "Voltage")], cancellations[0].Commitments);
        Assert.Equal([new(At(0), 900, LeadMinutes: 120, ElapsedMinutes: 75)], cancellations[0].Starts);
        Assert.Equal((At(0, 15), 0), (cancellations[1].Commitments[0].Start, cancellations[1].Starts.Count));
        Assert.Empty(await market.AskAsync(new CommitmentCancellationsQuery { Day = Day }, "lse"));
        Assert.Equal([("gen", "Load fell"), ("gen", "Load fell")], (await market.NoticesOfAsync<CommitmentCancellationNotice>()).Select(notice => (notice.To, notice.Body.Cancellation.Reason)));
    }

    [Fact]
    public async Task CommitmentsBeyondAUnitsOwnLimitsDoNotStopTheRuns()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AddUnitAsync("base", West, Flat(100, 20));
        await market.DemandAsync(_ => 90);
        await market.ConnectAsync("peaker", East, 50);

        // The offer comes after the commitments, and allows neither their length, their number nor the rest between them.
        foreach (var (start, end) in new[] { (2, 8), (9, 10), (20, 21) })
            Assert.Equal(FaultCodes.CannotCommit, Assert.Single((await market.TryOrderAsync(Commit(At(start), At(end)))).Warnings).Code);
        await market.SendAsync("gen", Offer("peaker", Flat(50, 90, minMw: 10).Starting(900, minDownHours: 4).With(schedule => schedule with { MaxRunHours = 3, MaxDailyStarts = 1 })));
        await market.AdvanceToAsync(Eve(14, 16));

        Assert.Empty(await market.AskAsync(new FallbacksQuery { Day = Day }));
        var awarded = await market.AwardedMwAsync("peaker");
        Assert.Equal((0, 10, 10, 10), (awarded[1], awarded[7], awarded[9], awarded[20]));
    }

    private static CommitResource Commit(DateTimeOffset start, DateTimeOffset end) => new() { OperatingDay = Day, Resource = "peaker", Start = start, End = end, Reason = "Voltage" };
}
