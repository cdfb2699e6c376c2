using MarketOps.Tests;

namespace MarketOps.Market.Tests;

public sealed class StateEstimatorTests(TestDatabase database)
{
    [Fact]
    public async Task DropsABadReadingButNeverATripOrAnImbalance()
    {
        await using var market = await OpenAsync();
        BranchTelemetry[] flows = [new("north", 50), new("south", 50)];

        // Nothing checks these, however far they are from balance.
        await ReportAsync(market, At(0), new() { At = At(0), Zones = [new("Z", 130.1234m)], Resources = [new("west", 100.0005m)] });
        Assert.Equal([new(ReadingKind.ZoneLoad, "Z", ReadingStatus.Used, 130.1234m, 130.1234m), Output(ReadingStatus.Used, 100.0005m, 100.0005m)], await EstimateAsync(market, At(0)));

        // Two flows of 50 MW contradict the output. The unit moves 10 MW an interval, from 100 and not from 190.
        await ReportAsync(market, At(0, 5), new() { At = At(0, 5), Zones = [new("Z", 150)], Resources = [new("west", 190)], Branches = flows });
        var rows = await EstimateAsync(market, At(0, 5));
        Assert.Equal(new(ReadingKind.ZoneLoad, "Z", ReadingStatus.Used, 150, 150), rows[0]);
        Assert.Equal(Output(ReadingStatus.Dropped, 190, 100) with { NormalisedResidual = 36.7m }, rows.Single(row => row.Name == "west")); // 90 / √(2² + 2)
        Assert.Equal([110], await market.BasePointsAsync("west", At(0, 5), 1));

        // The same flows were read ten seconds before the unit tripped.
        await market.AdvanceToAsync(At(0, 10));
        await market.OrderAsync(new ReportTelemetry { At = At(0, 10).AddSeconds(-10), Branches = flows });
        await ReportAsync(market, At(0, 10), new() { At = At(0, 10), Zones = [new("Z", 150)], Resources = [new("west", 0)] });
        Assert.Contains(Output(ReadingStatus.Used, 0, 0), await EstimateAsync(market, At(0, 10)));
        Assert.Equal([10], await market.BasePointsAsync("west", At(0, 10), 1));

        // Fifteen minutes on, the forecast stands in, and the last base points, which shared the 150 MW.
        await market.AdvanceToAsync(At(0, 26));
        Assert.Equal(
            [("Z", ReadingStatus.Stale, 130), ("east", ReadingStatus.Missing, 140), ("west", ReadingStatus.Stale, 10), ("north", ReadingStatus.Stale, null), ("south", ReadingStatus.Stale, null)],
            (await EstimateAsync(market, At(0, 25))).Select(row => (row.Name, row.Status, row.Mw)));
        await Assert.ThrowsAsync<QueryRefusedException>(() => market.AskAsync(new StateEstimateQuery { Start = At(0) }, "gen"));
    }

    [Fact]
    public async Task BusLoadsAndBreakersReachTheDispatch()
    {
        await using var market = await OpenAsync(limitMw: 40);

        // The model has all the load in the east, but 45 MW of it is in the west, so the unit there can make 45 + 2 × 40.
        await ReportAsync(market, At(0), new() { At = At(0), Zones = [new("Z", 130)], Resources = [new("west", 125)], Buses = [new(West, 45), new(East, 85)] });
        Assert.InRange((await market.BasePointsAsync("west", At(0), 1))[0], 124.9m, 125.1m);

        // With one line open, all 80 MW on the other agrees with the model, and the open line's flow is set aside.
        await ReportAsync(market, At(0, 5), new()
        {
            At = At(0, 5),
            Zones = [new("Z", 130)],
            Resources = [new("west", 80), new("east", 50)],
            Buses = [new(West, 0), new(East, 130)],
            Branches = [new("north", 0, Closed: false), new("south", 80)],
        });
        Assert.Equal([("north", ReadingStatus.Unused)], (await EstimateAsync(market, At(0, 5))).Where(row => row.Status != ReadingStatus.Used).Select(row => (row.Name, row.Status)));

        // The line that is left takes 40 MW, so the unit backs down as fast as it can.
        Assert.Equal([70], await market.BasePointsAsync("west", At(0, 5), 1));
    }

    [Fact]
    public async Task OnlyTheOperatorReportsOnTheNetwork()
    {
        await using var market = await TestMarket.OpenAsync(database);
        var report = new ReportTelemetry { At = Eve(8) };

        AssertRefused(await market.TryAsync("gen", report with { Branches = [new("tie", 1)] }), FaultCodes.Forbidden, "branches");
        AssertRefused(await market.TryOrderAsync(report with { Branches = [new("spur", 1)] }), FaultCodes.NotFound, "branches[0].branch");
        AssertRefused(await market.TryOrderAsync(report with { Branches = [new("tie")] }), FaultCodes.MissingField, "branches[0].flowMw");
        AssertRefused(await market.TryOrderAsync(report with { Buses = [new(Zone, 1)] }), FaultCodes.NotFound, "buses[0].bus");
        AssertRefused(await market.TryOrderAsync(report with { Buses = [new(East, -1)] }), FaultCodes.OutOfRange, "buses[0].loadMw");
    }

    private static StateEstimateRow Output(ReadingStatus status, decimal readingMw, decimal mw) => new(ReadingKind.Output, "west", status, readingMw, mw);

    private static Task<StateEstimateRow[]> EstimateAsync(TestMarket market, DateTimeOffset start) => market.AskAsync(new StateEstimateQuery { Start = start });

    private static async Task ReportAsync(TestMarket market, DateTimeOffset start, ReportTelemetry report)
    {
        await market.AdvanceToAsync(start);
        await market.OrderAsync(report);
        await market.AdvanceToAsync(start.AddSeconds(1));
    }

    private async Task<TestMarket> OpenAsync(decimal? limitMw = null)
    {
        var market = await TestMarket.OpenAsync(database, TwoBuses(Line("north", limitMw), Line("south", limitMw)));
        await market.AddUnitAsync("west", West, Flat(200, 20) with { RampMwPerMinute = 2, Status = CommitStatus.MustRun }, status: new(true, Eve(0), 80));
        await market.AddUnitAsync("east", East, Flat(200, 50) with { Status = CommitStatus.MustRun }, status: new(true, Eve(0)));
        await market.DemandAsync(_ => 130);
        return market;
    }
}
