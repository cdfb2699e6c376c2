using System.CommandLine;
using MarketOps.Cli.Audit;

namespace MarketOps.Cli.Commands;

internal static class CommandTree
{
    /// <param name="isCalled">Whether a command of some name may be run, and so must be described in full.</param>
    public static RootCommand Create(Func<string, bool> isCalled)
    {
        var root = new RootCommand("Runs a wholesale electricity market by PJM's rules, and keeps every step as an event.")
        {
            DemoCommand.Create(),
            SimulateCommand.Create(),
            ClearCommand.Create(),
            ScoreCommand.Create(),
            ServeCommand.Create(),
            SubmitCommand.Create(),
            TemplateCommand.Create(),
            CredentialsCommand.Create(),
            ExportCommand.Create(),
            AuditCommand.Create(),
            QueryCommand.Create(isCalled(QueryCommand.Name)),
            ExplainCommand.Create(isCalled(ExplainCommand.Name)),
            MigrateCommand.Create(),
            ProjectionsCommand.Create(),
            DeadLettersCommand.Create(),
        };
        Examples.ShowInHelp(root.WithExample("demo"));
        return root;
    }
}
