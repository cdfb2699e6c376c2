using System.Text.Json;
using MarketOps.Engine;
using MarketOps.Tests;

namespace MarketOps.Market.Tests.Scheduling;

public sealed class MarketPropertyTests(TestDatabase database)
{
    private const decimal ToleranceMw = 0.01m;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task ARandomMarketKeepsItsLimitsPricesAtTheMarginAndIgnoresTheOrderOfSubmission(int seed)
    {
        var random = new RandomMarket(seed);
        List<ClearingProblem> solved = [];
        await using var market = await random.OpenAsync(database, orderSeed: 1, options => options with
        {
            Engine = new((problem, solve, cancellation) =>
            {
                solved.Add(problem);
                return Clearing.Solve(problem, solve, cancellation);
            }),
        });
        await market.AdvanceToAsync(Eve(11, 1));
        await AssertLimitsAndBalanceAsync(market, random.Units);
        await AssertPricesAreMarginalAsync(market, solved[^1], new(seed));

        await using var reordered = await random.OpenAsync(database, orderSeed: 2);
        await Task.WhenAll(market.AdvanceToAsync(At(0, 6)), reordered.AdvanceToAsync(At(0, 6)));
        Assert.Empty(await market.AskAsync(new FallbacksQuery { Day = Day }));
        Assert.Equal(await ResultsAsync(market), await ResultsAsync(reordered));

        var reserves = await market.AskAsync(new ReservePricesQuery { Day = Day });
        Assert.Contains(reserves, row => row.SynchronizedPrice > 0);
        Assert.All(reserves, row => Assert.InRange(row.NonSynchronizedPrice, 0, row.SynchronizedPrice));
    }

    private static async Task AssertLimitsAndBalanceAsync(TestMarket market, RandomUnit[] units)
    {
        var awards = await market.AskAsync(new AwardsQuery { Day = Day });
        foreach (var hour in awards.GroupBy(row => row.HourBeginning))
            Assert.InRange(hour.Sum(row => row.Kind is AwardKind.Demand or AwardKind.Decrement ? -row.Mw : row.Mw), -ToleranceMw, ToleranceMw);

        foreach (var (id, _, _, offer) in units)
        {
            var rows = Array.FindAll(awards, row => row.Resource == id);
            Assert.All(rows, row => Assert.InRange(row.Mw, row.Offer is null ? 0 : offer.EconomicMinMw, row.Offer is null ? 0 : offer.EconomicMaxMw - row.ReserveMw + ToleranceMw));
            Assert.All(rows.Zip(rows[1..]), pair => Assert.True(Math.Abs(pair.Second.Mw - pair.First.Mw) <= (60 * (offer.RampMwPerMinute ?? 9_999)) + ToleranceMw));
        }

        var constraints = await market.AskAsync(new ConstraintsQuery { Day = Day, Market = MarketKind.DayAhead });
        Assert.NotEmpty(constraints);
        Assert.All(constraints, row => Assert.InRange(Math.Abs(row.FlowMw), 0, row.LimitMw));
    }

    /// <summary>Cost is convex in load, so the LMP lies between what the last MW cost and what the next one does. Mostly the two are the same.</summary>
    private static async Task AssertPricesAreMarginalAsync(TestMarket market, ClearingProblem pricing, Random random)
    {
        var committed = Clearing.Solve(pricing, new() { Gap = 0 }, Cancellation);
        pricing = pricing with { Commitment = pricing.Commitment ?? Array.ConvertAll(committed.Units, unit => unit.On) };
        var exact = 0;
        for (var trial = 0; trial < 12; trial++)
        {
            var (hour, bus) = (random.Next(24), random.Next(pricing.Grid.BusCount));
            var lmp = (double)(await market.PriceAsync(MarketKind.DayAhead, At(hour), bus + 1)).Lmp;
            var (last, next) = (committed.Objective - Cost(-1), Cost(1) - committed.Objective);
            Assert.InRange(lmp, last - 0.001, next + 0.001);
            exact += next - last < 0.002 ? 1 : 0;

            double Cost(double moreMw) => Clearing.Solve(
                pricing with { LoadMw = [.. pricing.LoadMw.Select((loads, t) => loads.Select((mw, at) => (t, at) == (hour, bus) ? mw + moreMw : mw).ToArray())] }, new(), Cancellation).Objective;
        }

        Assert.InRange(exact, 6, 12);
    }

    private static async Task<string> ResultsAsync(TestMarket market) => JsonSerializer.Serialize(new object[]
    {
        await market.AskAsync(new AwardsQuery { Day = Day }),
        await market.AskAsync(new CommitmentsQuery { Day = Day }),
        await market.AskAsync(new InstructionsQuery { Day = Day }),
        await market.AskAsync(new PricesQuery { Day = Day, Market = MarketKind.DayAhead }),
        await market.AskAsync(new PricesQuery { Day = Day, Market = MarketKind.RealTime }),
    });
}
