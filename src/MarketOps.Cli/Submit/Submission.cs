using System.Globalization;
using System.Text.RegularExpressions;
using MarketOps.Client;
using MarketOps.Contracts;

namespace MarketOps.Cli.Submit;

/// <summary>A file's commands as one batch, so that all take effect or none.</summary>
internal sealed partial class Submission(string path, List<Entry> entries)
{
    private readonly long[] _revisions = [.. entries.Select(entry => entry.Revision ?? 1)];

    public Batch Batch => new() { Commands = [.. entries.Select((entry, i) => entry.Build(_revisions[i]))] };

    /// <summary>Such as <c>2 submit-offer</c>.</summary>
    public string Summary => string.Join(", ", Batch.Commands.CountBy(command => MarketJson.NameOf(command.GetType())).Select(kind => $"{kind.Value} {kind.Key}"));

    public static string Describe(string place, Fault fault)
    {
        var details = new[] { fault.Code, fault.Value is null ? null : $"given {fault.Value}", fault.Limit is null ? null : $"limit {fault.Limit}" };
        return $"{place}: {(fault.Field == "" ? "" : $"{fault.Field}: ")}{fault.Message} ({string.Join("; ", details.OfType<string>())})";
    }

    /// <summary>A fault of the batch, with the place in the file that it is about.</summary>
    public string Describe(Fault fault) => Locate(fault) is var (i, field) ? Describe(entries[i].PlaceOf(field), fault with { Field = field }) : Describe(path, fault);

    public async Task<Reply> SendAsync(IMarketClient market, bool isDryRun, CancellationToken cancellation)
    {
        // A dry run names the last revision of each thing that the file replaces. A reply lists only so many, so it may take several.
        var commandId = $"file-{Guid.NewGuid():N}";
        while (isDryRun || entries.Exists(entry => entry.Revision is null))
        {
            var tried = await market.DryRunAsync(commandId, Batch, cancellation);
            var raised = false;
            foreach (var fault in tried.Faults)
                raised |= TakeNextRevision(fault);
            if (raised)
                continue;
            if (isDryRun)
                return tried;
            break;
        }

        return await market.SendAsync(commandId, Batch, cancellation);
    }

    private bool TakeNextRevision(Fault fault)
    {
        if (fault.Code != FaultCodes.StaleRevision || Locate(fault) is not var (i, _) || entries[i].Revision is not null
            || !long.TryParse(fault.Limit, CultureInfo.InvariantCulture, out var last) || last < _revisions[i] || last == long.MaxValue)
        {
            return false;
        }

        _revisions[i] = last + 1;
        return true;
    }

    private (int Entry, string Field)? Locate(Fault fault) =>
        InBatch().Match(fault.Field) is { Success: true } match && int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture) is var i && i < entries.Count ? (i, match.Groups[2].Value) : null;

    [GeneratedRegex(@"^commands\[([0-9]{1,6})\]\.?(.*)$")]
    private static partial Regex InBatch();
}
