using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Runtime.CompilerServices;

namespace MarketOps.Cli.Commands;

/// <summary>Ends each command's help with an example.</summary>
internal static class Examples
{
    private static readonly ConditionalWeakTable<Command, string> Arguments = [];

    /// <param name="arguments">What follows the command's own name.</param>
    public static Command WithExample(this Command command, string arguments)
    {
        Arguments.Add(command, arguments);
        return command;
    }

    public static void ShowInHelp(Command root)
    {
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExample((HelpAction)help.Action!);
    }

    /// <summary>The words that call a command, such as <c>marketops credentials issue</c>.</summary>
    public static string PathOf(Command command) =>
        command.Parents.FirstOrDefault() is Command parent ? $"{PathOf(parent)} {command.Name}" : command.Name;

    private sealed class HelpWithExample(HelpAction standard) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            var code = standard.Invoke(parseResult);
            var command = parseResult.CommandResult.Command;
            if (Arguments.TryGetValue(command, out var arguments))
                parseResult.InvocationConfiguration.Output.WriteLine($"Example:\n  {PathOf(command)} {arguments}".TrimEnd());
            return code;
        }
    }
}
