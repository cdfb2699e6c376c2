using System.CommandLine;
using System.CommandLine.Invocation;
using MarketOps.Cli;
using MarketOps.Cli.Commands;
using MarketOps.Cli.Terminal;

var root = CommandTree.Create(name => args.Contains(name));

// A value that begins with @ is a value, and not a file of more arguments.
var parsed = root.Parse(args is [] ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
if (parsed.Action is ParseErrorAction)
{
    foreach (var error in parsed.Errors)
        Messages.Error(error.Message);
    Messages.Note($"See `{Examples.PathOf(parsed.CommandResult.Command)} --help`.");
    return ExitCode.BadInput;
}

NativeOutput.Silence();
using var interruption = new Interruption();
try
{
    var configuration = new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null };
    return await parsed.InvokeAsync(configuration, interruption.Token);
}
catch (Exception) when (interruption.Token.IsCancellationRequested)
{
    Messages.Note(parsed.CommandResult.Command.Name switch
    {
        ClearCommand.Name => "Stopped. No file was written.",
        SubmitCommand.Name => "Stopped. The whole file took effect, or none of it: your audit trail shows which.",
        _ => "Stopped. Nothing is lost: run the same command to go on.",
    });
    return interruption.ExitCode;
}
catch (Exception failure)
{
    return ExitCode.Explain(failure);
}
