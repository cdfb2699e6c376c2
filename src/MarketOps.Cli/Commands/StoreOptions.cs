using System.CommandLine;
using MarketOps.Cli.Terminal;

namespace MarketOps.Cli.Commands;

/// <summary>The two options that say where a command finds the market's database.</summary>
internal sealed class StoreOptions
{
    private const string ConnectionVariable = "MARKETOPS_CONNECTION";

    private readonly Option<string> _data;

    private readonly Option<string> _connection = new("--connection")
    {
        Description = $"The Npgsql connection string of a PostgreSQL to use in place of the embedded one. [default: ${ConnectionVariable}]",
        HelpName = "STRING",
    };

    /// <param name="defaultFolder">What the help gives as the default; null when there is none.</param>
    public StoreOptions(Command command, string? defaultFolder = CommonOptions.DefaultDataFolder)
    {
        var whenAbsent = defaultFolder is null ? "Required, unless there is a connection string." : $"[default: {defaultFolder}]";
        _data = CommonOptions.Path("--data", "DIR", $"The folder that holds the embedded database. {whenAbsent}");
        command.Add(_data);
        command.Add(_connection);
    }

    public StoreLocation Read(ParseResult parsed, string? defaultFolder = CommonOptions.DefaultDataFolder)
    {
        if (parsed.GetValue(_connection) is { } given)
            return new StoreLocation.Server(given, _connection.Name);
        if (Environment.GetEnvironmentVariable(ConnectionVariable) is { Length: > 0 } configured)
        {
            if (parsed.GetValue(_data) is { } unused)
                Messages.Warning($"{ConnectionVariable} is set, so {unused} is not used.");
            return new StoreLocation.Server(configured, ConnectionVariable);
        }

        return new StoreLocation.Folder(parsed.GetValue(_data) ?? defaultFolder ?? throw new UsageException("Option '--data' is required."));
    }
}
