using MarketOps.Engine;
using MarketOps.Market.Platform;
using MarketOps.Market.Tests.Audit;
using MarketOps.Tests;

namespace MarketOps.Market.Tests.RealTime;

public sealed class FailedRunTests(TestDatabase database)
{
    private Action<ClearingProblem> _before = _ => { };

    [Fact]
    public async Task WithTheEngineDownTheLastCaseStandsAndTheDayGoesOn()
    {
        await using var market = await OpenAsync();
        await market.DispatchAsync(At(0), 105);
        _before = _ => throw new InfeasibleProblemException("No schedule.");
        await market.AdvanceToAsync(At(0, 52));
        await market.SendAsync("gen", new SubmitOutageTicket { Ticket = "t", Revision = 1, Resource = "base", Kind = OutageKind.Unplanned, Start = At(0, 52), End = At(1, 5), ReductionMw = 30 });
        await market.AdvanceToAsync(At(1, 1));
        _before = _ => { };
        await market.DispatchAsync(At(1, 5), 60);

        Assert.Equal([95, 95, 70, 70, 50], await market.BasePointsAsync("base", At(0, 45), 5));
        Assert.Equal(65, (await market.PriceAsync(MarketKind.RealTime, At(1), East)).Lmp);
        Assert.Equal(20, (await market.PriceAsync(MarketKind.RealTime, At(1, 5), East)).Lmp);

        var fallbacks = await market.AskAsync(new FallbacksQuery { Day = Day });
        Assert.Equal([(RunKind.Aso, 1), (RunKind.Sced, 12), (RunKind.ItSced, 4)], fallbacks.CountBy(row => row.Run).OrderBy(run => run.Key).Select(run => (run.Key, run.Value)));
        Assert.All(fallbacks, row => Assert.Equal("No schedule.", row.Reason));
        Assert.All((await market.AskAsync(new RunsQuery { Day = Day, Kind = RunKind.Sced }))[1].Solves, solve => Assert.Equal((1, "No schedule."), (solve.Attempts, solve.Failure)));
        await market.AssertVerifiesAsync();
    }

    [Fact]
    public async Task ABreakdownIsTriedAgainAndAFailedPricingRunLeavesTheDispatchRunsPrices()
    {
        await using var market = await OpenAsync();
        await market.AdvanceToAsync(At(0, 1));
        var calls = 0;
        _before = problem =>
        {
            if (++calls == 1 || problem.Commitment is not null)
                throw new InvalidOperationException("Out of order.");
        };
        await market.AdvanceToAsync(At(0, 6));

        Assert.Equal([65, 20], (await market.AskAsync(new PricesQuery { Day = Day, Market = MarketKind.RealTime, PnodeId = East })).Select(row => row.Lmp));
        Assert.Equal(
            [("base", 2, true), ("high", 1, true), ("low", 1, true), ("pricing", 2, false)],
            (await market.AskAsync(new RunsQuery { Day = Day, Kind = RunKind.Sced }))[1].Solves.Select(solve => (solve.Stage, solve.Attempts, solve.Failure is null)));
        Assert.Equal("The dispatch run's prices were posted.", Assert.Single(await market.AskAsync(new FallbacksQuery { Day = Day })).Action);
        await market.AssertVerifiesAsync();
    }

    [Fact]
    public async Task ASolveThatHangsIsLeftBehind()
    {
        using var release = new SemaphoreSlim(0);
        await using var market = await OpenAsync(TimeSpan.FromSeconds(8));
        await market.AdvanceToAsync(At(0, 1));
        _before = _ => release.Wait();
        await market.AdvanceToAsync(At(0, 6));
        _before = _ => { };
        release.Release();

        Assert.Equal([95, 95], await market.BasePointsAsync("base", At(0), 2));
        Assert.Contains(await market.AskAsync(new FallbacksQuery { Day = Day }), row => row.Start == At(0, 5) && row.Reason == "It had no result within 8 seconds.");
    }

    private async Task<TestMarket> OpenAsync(TimeSpan? allowed = null)
    {
        var market = await TestMarket.OpenAsync(database, rules: Lossless with { FastStartPricing = true }, configure: options => options with { Engine = new EngineLink(Solve, allowed) });
        await market.AddUnitAsync("base", West, Flat(100, 20));
        await market.AddUnitAsync("turbine", East, Flat(20, 50, minMw: 10).Starting(200, noLoadCost: 100, minRunHours: 1));
        await market.DemandAsync(_ => 105);
        return market;
    }

    private ClearingResult Solve(ClearingProblem problem, SolveOptions options, CancellationToken cancellation)
    {
        _before(problem);
        return Clearing.Solve(problem, options, cancellation);
    }
}
