using System.CommandLine;

namespace MarketOps.Cli.Commands;

/// <summary>The option that says where the signing key and the checkpoints are kept.</summary>
internal sealed class SealOption
{
    public const string Variable = "MARKETOPS_SEALS";

    private readonly Option<string> _folder = CommonOptions.Path(
        "--seals", "DIR", $"The folder of the market's signing key and checkpoints. [default: ${Variable}, or `seals` in the data folder]");

    public SealOption(Command command) => command.Add(_folder);

    /// <returns>Null for a server's market, unless a folder is named.</returns>
    public string? Read(ParseResult parsed, StoreLocation location) =>
        parsed.GetValue(_folder) ?? (Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } configured ? configured : location.SealFolder);
}
