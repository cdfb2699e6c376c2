using MarketOps.Tests;

namespace MarketOps.Market.Tests.RealTime;

public sealed class FastStartTests(TestDatabase database)
{
    private static readonly MarketRules FastStart = Lossless with { FastStartPricing = true };

    // The start is spread over the first hour only: 50 + (200 + 100) / 20, and then 50 + 100 / 20.
    [Theory]
    [InlineData(true, 1, 1, 65, 55)]
    [InlineData(false, 1, 1, 20, 20)]
    [InlineData(true, 1.1, 1, 20, 20)]
    [InlineData(true, 1, 1.1, 20, 20)]
    public async Task AFastStartUnitAtItsMinimumSetsThePrice(bool isOn, decimal leadHours, decimal minRunHours, decimal first, decimal later)
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Lossless with { FastStartPricing = isOn });
        await market.AddUnitAsync("base", West, Flat(100, 20));
        await market.AddUnitAsync("turbine", East, Flat(20, 50, minMw: 10).Starting(200, leadHours, noLoadCost: 100, minRunHours));
        await market.DemandAsync(_ => 105);
        await market.AdvanceToAsync(At(1, 1));

        Assert.Equal([95], await market.BasePointsAsync("base", At(0), 1));
        Assert.Equal([10], await market.BasePointsAsync("turbine", At(0), 1));
        Assert.Equal([first, later], [await LmpAsync(market, At(0, 55)), await LmpAsync(market, At(1))]);
    }

    [Fact]
    public async Task ASelfScheduledUnitIsNotRelaxed()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: FastStart);
        await market.AddUnitAsync("base", West, Flat(100, 20));
        await market.AddUnitAsync("turbine", East, Flat(20, 50, minMw: 10).Starting(200, noLoadCost: 100) with { Status = CommitStatus.MustRun });
        await market.DemandAsync(_ => 105);
        await market.AdvanceToAsync(At(0, 1));

        Assert.Equal(20, await LmpAsync(market, At(0)));
    }

    // Over 20 MW and one hour, the no-load cost is $50 and the start $300. At $10 fuel and two adders of 10%, each MMBtu justifies $12.10.
    [Theory]
    [InlineData(900, 100, 495, 1_000)]
    [InlineData(900, 100, 496, 1_250)]
    [InlineData(900, 82, 496, 1_200)]
    [InlineData(1_900, 100, 496, 2_000)]
    [InlineData(1_100, 82, 495, 1_100)]
    [InlineData(600, 82, 495, 950)]
    public async Task ACompositeOfferAboveTheCapCountsOnlyWhatIsVerified(decimal incremental, decimal idleMmbtu, decimal startMmbtu, decimal lmp)
    {
        await using var market = await TestMarket.OpenAsync(database, rules: FastStart);
        await market.AddUnitAsync("base", West, Flat(100, 20));
        await market.ConnectAsync("turbine", East, 20);
        await market.SendAsync("gen", new SubmitHeatInputs { Resource = "turbine", Revision = 1, Curve = [new(0, idleMmbtu), new(20, 3_400)], ColdStart = new(startMmbtu) });
        await market.SendAsync("gen", Offer("turbine", Flat(20, incremental, minMw: 10).Starting(6_000, noLoadCost: 1_000, minRunHours: 1).With(cost => cost with { FuelCost = 10 })));
        await market.DemandAsync(_ => 105);
        await market.AdvanceToAsync(At(0, 1));

        Assert.Equal(lmp, await LmpAsync(market, At(0)));
    }

    [Fact]
    public async Task OffersAboveTheVerifiedCapRunInMeritOrderAndPriceAtIt()
    {
        await using var market = await TestMarket.OpenAsync(database);
        foreach (var (unit, price) in new[] { ("dear", 2_900m), ("less-dear", 2_400m) })
        {
            await market.ConnectAsync(unit, East, 20);
            await market.SendAsync("gen", new SubmitHeatInputs { Resource = unit, Revision = 1, Curve = [new(0, 0), new(20, 6_000)] });
            await market.SendAsync("gen", Offer(unit, Flat(20, price).With(cost => cost with { FuelCost = 10 })));
        }

        await market.DemandAsync(_ => 25);
        await market.AdvanceToAsync(At(0, 1));

        Assert.Equal([20], await market.BasePointsAsync("less-dear", At(0), 1));
        Assert.Equal(2_000, await LmpAsync(market, At(0)));
    }

    private static async Task<decimal> LmpAsync(TestMarket market, DateTimeOffset start) => (await market.PriceAsync(MarketKind.RealTime, start, East)).Lmp;
}
