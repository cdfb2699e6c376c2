using System.Globalization;
using System.Text.Json;
using MarketOps.Contracts;

namespace MarketOps.Cli.Tests;

[Collection(nameof(SharesSimulatedDay))]
public sealed class WhyPriceTests(SimulatedDay simulated)
{
    [Theory]
    [InlineData("da_hrl_lmps.csv", "dayAhead")]
    [InlineData("rt_fivemin_hrl_lmps.csv", "realTime")]
    public async Task The_most_congested_price_of_the_day_is_taken_apart(string file, string market)
    {
        var row = File.ReadLines(Path.Combine(simulated.Out, file)).Skip(1).Select(line => line.Split(',')).MaxBy(cells => Math.Abs(Number(cells[^4])))!;
        string[] arguments = Arguments(market, row[2], $"{DateTime.Parse(row[0], CultureInfo.InvariantCulture).AddMinutes(4):s}Z");

        var text = (await Executable.SucceedAsync(arguments)).Output;
        var why = JsonSerializer.Deserialize<WhyPriceRow>((await Executable.SucceedAsync([.. arguments, "--json"])).Output, MarketJson.Options)!;

        decimal[] column = [.. text.Split('\n').Skip(2).TakeWhile(line => line.Length > 0).Select(line => Number(line[..16]))];
        Assert.Equal((Number(row[^5]), Number(row[^5])), (column[..^1].Sum(), column[^1]));
        Assert.Equal(Number(row[^4]), -why.Constraints.Sum(limit => limit.ShadowPrice * limit.DistributionFactor), 3);
        Assert.NotEmpty(why.Constraints);
        Assert.Contains($" of {why.Marginal![0].Participant}, at node {why.Marginal[0].PnodeId}", text, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("1", "2026-11-01T12:00", "with its offset")]
    [InlineData("1", "2026-11-05T12:00Z", "has no price for 2026-11-05T12:00:00Z")]
    [InlineData("987654", "2026-11-01T12:00-05:00", "no such pricing node")]
    public async Task What_is_not_there_is_named(string node, string at, string message)
    {
        var outcome = await Executable.RunAsync(Arguments("realTime", node, at));

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(message, outcome.Errors, StringComparison.Ordinal);
    }

    private static decimal Number(string text) => decimal.Parse(text, CultureInfo.InvariantCulture);

    private string[] Arguments(string market, string node, string at) => ["audit", "why-price", "--market", market, "--pnode-id", node, "--at", at, "--data", simulated.Data];
}
