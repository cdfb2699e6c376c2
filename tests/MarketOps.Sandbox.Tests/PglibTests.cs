using System.Text.Json;
using System.Text.Json.Nodes;
using MarketOps.Benchmarks;
using MarketOps.Benchmarks.EngineSuite;
using MarketOps.Engine;
using MarketOps.Sandbox.PglibUc;

namespace MarketOps.Sandbox.Tests;

public sealed class PglibTests
{
    private const int Hours = 6;

    /// <summary>This proves the reader and the benchmark's baseline against each other. The units include every conflict of limits.</summary>
    [Fact]
    public void TheEngineAgreesWithTheLibrarysOwnFormulation()
    {
        var feasible = 0;
        for (var seed = 0; seed < 80; seed++)
        {
            var source = Read(RandomCase(new Random(seed)).ToJsonString());
            var expected = CostOrNull(() => PglibFormulation.Solve(source, gap: 0).Cost);
            var actual = CostOrNull(() => Clearing.Solve(PglibCommitment.Of(source).Problem, new SolveOptions { Gap = 0 }, TestContext.Current.CancellationToken).Objective);

            Assert.True(expected is null ? actual is null : Math.Abs(expected.Value - (actual ?? 0)) < 0.01, $"Seed {seed}: {actual}, not {expected}.");
            feasible += expected is null ? 0 : 1;
        }

        Assert.InRange(feasible, 40, 79);
    }

    [Theory]
    [InlineData("\"time_periods\":6", "\"time_periods\":7", "demand: it has 6 values for 7 periods")]
    [InlineData("\"time_periods\":6", "\"time_periods\":\"6\"", "time_periods: it must be a number, not \"6\"")]
    [InlineData("\"time_periods\":6", "\"time_periods\"6", "line 1: this is not JSON")]
    [InlineData("ramp_up_limit", "ramp", "thermal_generators.g0: 'ramp_up_limit' is missing")]
    [InlineData("\"g1\"", "\"g0\"", "thermal_generators: 'g0' is listed twice")]
    [InlineData("\"wind\"", "\"g0\"", "renewable_generators.g0: a thermal generator has the same name")]
    public void RefusesABrokenFileByPlaceAndCause(string from, string to, string message) =>
        Assert.Contains(message, Assert.Throws<CaseException>(() => Read(RandomCase(new Random(1)).ToJsonString().Replace(from, to))).Message);

    private static PglibCase Read(string json)
    {
        using var file = new TextCase("case.json", json);
        return PglibCase.Read(file.Path);
    }

    private static double? CostOrNull(Func<double> solve)
    {
        try
        {
            return solve();
        }
        catch (Exception failure) when (failure is InfeasibleProblemException or BenchmarkException)
        {
            return null;
        }
    }

    private static JsonNode RandomCase(Random random)
    {
        int[] Series(int least, int most) => [.. Enumerable.Range(0, Hours).Select(_ => random.Next(least, most + 1))];
        return JsonSerializer.SerializeToNode(new
        {
            time_periods = Hours,
            demand = Series(100, 190),
            reserves = Series(0, 15),
            thermal_generators = Enumerable.Range(0, 6).ToDictionary(index => $"g{index}", _ => RandomUnit(random)),
            renewable_generators = new { wind = new { power_output_minimum = Series(0, 5), power_output_maximum = Series(20, 70) } },
        })!;
    }

    private static object RandomUnit(Random random)
    {
        var (minMw, isOn, hours, downHours) = (random.Next(10, 25), random.Next(2), random.Next(1, 6), random.Next(1, 4));
        var (maxMw, price, noLoad, startCost) = (minMw + 50, random.Next(10, 40), random.Next(100, 700), random.Next(300));
        var shutdownMw = minMw + random.Next(-8, 50);
        return new
        {
            must_run = random.Next(12) == 0 ? 1 : 0,
            power_output_minimum = minMw,
            power_output_maximum = maxMw,
            ramp_up_limit = random.Next(15, 60),
            ramp_down_limit = random.Next(15, 60),
            ramp_startup_limit = minMw + random.Next(-8, 50),
            ramp_shutdown_limit = shutdownMw,
            time_up_minimum = random.Next(1, Hours + 3),
            time_down_minimum = downHours,
            power_output_t0 = isOn * (shutdownMw >= minMw && random.Next(8) == 0 ? 0 : minMw + random.Next(40)),
            unit_on_t0 = isOn,
            time_up_t0 = isOn * hours,
            time_down_t0 = (1 - isOn) * hours,
            startup = new[] { new { lag = downHours, cost = startCost }, new { lag = downHours + 2, cost = 2 * startCost } },
            piecewise_production = new[]
            {
                new { mw = minMw, cost = noLoad },
                new { mw = minMw + 20, cost = noLoad + (20 * price) },
                new { mw = maxMw, cost = noLoad + (50 * price) + 150 },
            },
        };
    }
}
