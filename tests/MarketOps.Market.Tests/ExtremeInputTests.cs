using MarketOps.Tests;

namespace MarketOps.Market.Tests;

/// <summary>An offer cannot be changed once its window has closed, so one that a run cannot take would stop the market for everyone.</summary>
public sealed class ExtremeInputTests(TestDatabase database)
{
    private static readonly Dictionary<string, GenerationOffer> Offers = new()
    {
        ["dearest"] = Flat(100, 1_000, minMw: 10).Starting(100_000_000, noLoadCost: 100_000_000, minRunHours: 8_760, minDownHours: 8_760),
        ["largest"] = Flat(1_000_000, 1_000, minMw: 1_000_000).Starting(1) with { RampMwPerMinute = 1_000_000 },
        ["slowest"] = Flat(100, -2_000, minMw: 5) with { RampMwPerMinute = 0.001m, Status = CommitStatus.MustRun },
        ["smallest"] = Flat(100, 0, minMw: 1e-12m) with { Hours = [new() { HourBeginning = At(0), EconomicMaxMw = 1e-9m }] },
        ["steepest"] = Flat(100, 0) with { Schedules = [new() { UseSlope = true, Curve = [new(1e-20m, -2_000), new(10, -2_000), new(10.001m, 0), new(10.002m, 1_000)] }] },
    };

    [Theory]
    [InlineData("dearest")]
    [InlineData("largest")]
    [InlineData("slowest")]
    [InlineData("smallest")]
    [InlineData("steepest")]
    public async Task EveryRunTakesAnOfferAtTheLimitOfWhatIsAccepted(string extreme)
    {
        await using var market = await TestMarket.OpenAsync(database, TwoBuses(Line(limitMw: 500) with { Resistance = 0.01 }), new());
        await market.AddUnitAsync("plain", East, Flat(300, 20));
        await market.AddUnitAsync(extreme, West, Offers[extreme]);
        await market.DemandAsync(_ => 150);
        await market.AdvanceToAsync(At(0, 6));

        Assert.Equal(2, (await market.BasePointsAsync(extreme, At(0), 3)).Length);
    }
}
