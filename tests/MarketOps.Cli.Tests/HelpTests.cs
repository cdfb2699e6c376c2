using System.CommandLine;
using System.Text.RegularExpressions;
using MarketOps.Cli.Commands;

namespace MarketOps.Cli.Tests;

public sealed class HelpTests
{
    [Fact]
    public void Every_command_has_help_that_ends_in_an_example_which_it_takes()
    {
        var root = CommandTree.Create(isCalled: _ => true);

        Assert.All(Within(root), command =>
        {
            using var help = new StringWriter();
            root.Parse([.. Examples.PathOf(command).Split(' ').Skip(1), "--help"]).Invoke(new() { Output = help });
            var example = Regex.Match(help.ToString(), @"Example:\s+\S+ (.+)");

            Assert.True(example.Success, $"{Examples.PathOf(command)} has no example.");
            Assert.False(string.IsNullOrEmpty(command.Description));
            Assert.Empty(root.Parse(example.Groups[1].Value.Trim().Replace('\'', '"')).Errors);
        });

        static IEnumerable<Command> Within(Command command) => command.Subcommands.SelectMany(Within).Prepend(command);
    }
}
