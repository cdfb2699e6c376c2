using System.Text.RegularExpressions;

namespace MarketOps.Cli.Tests;

[Collection(nameof(SharesSimulatedDay))]
public sealed partial class AuditGuideTests(SimulatedDay day)
{
    /// <summary>Figures may move with the solver's platform, so only the shape of each quoted line must be there.</summary>
    [Fact]
    public async Task Each_command_of_the_guide_runs_and_prints_what_the_guide_quotes()
    {
        var guide = await File.ReadAllTextAsync(Path.Combine(AppContext.BaseDirectory, "audit.md"), TestContext.Current.CancellationToken);
        var steps = Step().Matches(guide.ReplaceLineEndings("\n"));
        Assert.Contains($"marketops {string.Join(' ', SimulatedDay.Arguments("nov-data", "nov"))}", guide);
        Assert.Equal(Regex.Count(guide, "```text"), steps.Count);

        foreach (Match step in steps)
        {
            List<string> printed = [];
            foreach (var command in LinesOf(step.Groups["commands"].Value))
            {
                string[] arguments = [.. Word().Matches(command).Skip(1).Select(word => word.Value == "nov-data" ? day.Data : word.Value.Trim('\''))];
                printed.AddRange(LinesOf((await Executable.SucceedAsync(arguments)).Output).Select(ShapeOf));
            }

            Assert.All(LinesOf(step.Groups["output"].Value), line => Assert.Contains(ShapeOf(line), printed));
        }
    }

    [Fact]
    public async Task A_what_if_with_no_change_shows_no_difference_and_a_bad_one_names_its_cause()
    {
        string[] whatIf = ["audit", "what-if", "--data", day.Data, "--day", SimulatedDay.Day];

        Assert.Contains("0 of their problems had changed.\n\nNo price, dispatch or amount differs.", (await Executable.SucceedAsync(whatIf)).Output.ReplaceLineEndings("\n"));
        foreach (var (change, cause) in new[] { ("harbor-cc=cheap", "'cheap' is not a price"), ("ghost", "'ghost' has no offer") })
        {
            var refused = await Executable.RunAsync([.. whatIf, "--cap-offer", change]);
            Assert.Equal((2, ""), (refused.ExitCode, refused.Output));
            Assert.Contains(cause, refused.Errors);
        }
    }

    private static string[] LinesOf(string text) => text.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    private static string ShapeOf(string line) => Figure().Replace(string.Join(' ', line.Split(' ', StringSplitOptions.RemoveEmptyEntries)), "#");

    [GeneratedRegex(@"```sh\n(?<commands>[^`]*)```\n```text\n(?<output>[^`]*)```")]
    private static partial Regex Step();

    [GeneratedRegex(@"'[^']*'|\S+")]
    private static partial Regex Word();

    [GeneratedRegex(@"\d[\d,.]*")]
    private static partial Regex Figure();
}
