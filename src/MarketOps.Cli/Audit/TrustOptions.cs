using System.CommandLine;
using MarketOps.Cli.Commands;
using MarketOps.Market.Audit;

namespace MarketOps.Cli.Audit;

/// <summary>The two options that name what an auditor holds.</summary>
internal sealed class TrustOptions
{
    private readonly Option<string> _key;
    private readonly Option<string> _checkpoints;

    /// <param name="hasFolder">Whether the command knows a seal folder, whose files are the default.</param>
    public TrustOptions(Command command, bool hasFolder)
    {
        _key = CommonOptions.Path("--public-key", "FILE", $"The market's public key, in PEM.{(hasFolder ? " [default: public/key.pem in the seal folder]" : "")}", required: !hasFolder);
        _checkpoints = CommonOptions.Path("--checkpoints", "FILE", $"The checkpoints that you have kept.{(hasFolder ? " [default: public/checkpoints.jsonl in the seal folder]" : "")}");
        command.Add(_key);
        command.Add(_checkpoints);
    }

    public Trust Read(ParseResult parsed, string? sealFolder) => Trust.Read(parsed.GetValue(_key), parsed.GetValue(_checkpoints), sealFolder is null ? null : new(sealFolder));

    /// <summary>For a file that may be of any market: given a key, nothing is taken from the market that happens to be at hand.</summary>
    public Trust ReadForFile(ParseResult parsed, Func<string?> sealFolder) =>
        Read(parsed, parsed.GetValue(_key) is null ? sealFolder() : null) is { Keys.Ids.Count: > 0 } trust
            ? trust
            : throw new UsageException($"Name the market's public key with {_key.Name}. The market publishes it as seals/public/key.pem in its data folder.");
}
