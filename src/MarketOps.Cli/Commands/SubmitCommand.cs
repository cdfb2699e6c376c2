using System.CommandLine;
using MarketOps.Cli.Service;
using MarketOps.Cli.Submit;
using MarketOps.Cli.Terminal;
using MarketOps.Client;
using MarketOps.Contracts;
using MarketOps.Sandbox;

namespace MarketOps.Cli.Commands;

internal static class SubmitCommand
{
    public const string Name = "submit";

    private const string KeyVariable = "MARKETOPS_KEY", UrlVariable = "MARKETOPS_URL";

    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = $"CSV, XLSX, JSON or Markets Gateway's XML, of up to {SubmissionFile.MostMebibytes} MiB. `marketops template KIND` gives one to start from." };
        var dryRun = new Option<bool>("--dry-run") { Description = "Get the market's answer, and change nothing." };
        var print = new Option<bool>("--print") { Description = "Only print the file's commands as JSON, with no market. Its hours are taken for Eastern time, and missing revisions for 1." };
        var url = new Option<string>("--url") { Description = $"Where the market is served. [default: ${UrlVariable}, or {Serving.DefaultUrl}]", HelpName = "URL" };
        var key = new Option<string>("--key") { Description = $"Your API key. The variable keeps it out of the process list. [default: ${KeyVariable}]", HelpName = "KEY" };
        var day = CommonOptions.Day("The operating day, for a sheet that has no column for it.");
        var kind = new Option<Layout>("--kind")
        {
            Description = $"What a sheet holds: {Layout.Choices}. [default: what its header shows]",
            HelpName = "KIND",
            CustomParser = result => Layout.Named(CommonOptions.Text(result)) ?? CommonOptions.Refuse<Layout>(result, $"one of {Layout.Choices}"),
        };
        var sheet = new Option<string>("--sheet") { Description = "Which sheet of a workbook, if several hold submissions.", HelpName = "NAME" };
        var dates = CommonOptions.Choice<DateOrder>("--dates", "Which day a date such as 01/02/2026 is. [default: it is refused]");
        var command = new Command(Name, "Send offers, bids, bilaterals, outage tickets or meter readings from a file. All of it takes effect, or none.") { file, dryRun, print, url, key, day, kind, sheet, dates };
        command.SetAction(async (parsed, cancellationToken) =>
        {
            var path = parsed.GetRequiredValue(file);
            var bytes = CaseFile.ReadBytes(path, SubmissionFile.MostMebibytes);
            if (parsed.GetValue(print))
            {
                Console.Write(Templates.Json(new Submission(path, Read(new MarketRules().TimeZone)).Batch));
                return 0;
            }

            using var market = Connect(parsed.GetValue(url) ?? Variable(UrlVariable) ?? Serving.DefaultUrl, parsed.GetValue(key) ?? Variable(KeyVariable));
            var status = await StatusAsync(market, cancellationToken);
            var (read, standing) = (Read(status.TimeZone), new StandingTerms(market, status));
            var entries = await read.ToAsyncEnumerable().Where(async (entry, token) => !await standing.HasAsync(entry, token)).ToListAsync(cancellationToken);
            if (entries.Count < read.Count)
                Console.WriteLine($"The market already has {read.Count - entries.Count} of the file's {read.Count} as they are written, so those are left as they stand.");
            return entries.Count == 0 ? 0 : await SendAsync(new(path, entries), market, status, parsed.GetValue(dryRun), cancellationToken);

            List<Entry> Read(string timeZone)
            {
                List<string> warnings = [];
                try
                {
                    return SubmissionFile.Read(path, bytes, new(new(timeZone, parsed.GetValue(dates)), parsed.GetValue(day), warnings), parsed.GetValue(kind), parsed.GetValue(sheet));
                }
                catch (CaseException error)
                {
                    throw new CaseException($"{error.Message.Replace("\n", "\nerror: ", StringComparison.Ordinal)}\nNothing was sent.");
                }
                finally
                {
                    warnings.ForEach(Messages.Warning);
                }
            }
        });
        return command.WithExample("offers.xlsx --dry-run");
    }

    private static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is [_, ..] value ? value : null;

    private static HttpMarketClient Connect(string url, string? key)
    {
        if (!Uri.TryCreate(url, UriKind.Absolute, out var address) || address.Scheme is not ("http" or "https"))
            throw new UsageException($"--url: '{url}' is not an address such as {Serving.DefaultUrl}.");
        if (key?.Trim() is not [_, ..] given || given.Any(sign => sign is <= ' ' or > '~'))
            throw new UsageException($"Give your API key in {KeyVariable}, or with --key. The operator makes one with `marketops credentials issue`. To only read the file, use --print.");
        if (address is { Scheme: "http", IsLoopback: false })
            Messages.Warning($"{address.Authority} is reached over plain HTTP, so your key and your prices cross the network unencrypted.");
        return new(address, given, new() { Count = 3 });
    }

    private static async Task<MarketStatusRow> StatusAsync(HttpMarketClient market, CancellationToken cancellationToken)
    {
        try
        {
            return (await market.QueryAsync(new MarketStatusQuery(), cancellationToken)).Items[0];
        }
        catch (MarketUnavailableException failure)
        {
            throw new IOException($"The market could not be reached, and nothing was sent. Is `marketops serve` running at the address of --url? {failure.GetBaseException().Message}");
        }
        catch (QueryRefusedException refusal) when (refusal.Faults[0].Code == FaultCodes.Unauthenticated)
        {
            throw new UsageException("The market does not know that key, or it has been revoked. Nothing was sent.");
        }
    }

    private static async Task<int> SendAsync(Submission submission, HttpMarketClient market, MarketStatusRow sender, bool isDryRun, CancellationToken cancellationToken)
    {
        Reply reply;
        try
        {
            reply = await submission.SendAsync(market, isDryRun, cancellationToken);
        }
        catch (MarketUnavailableException failure) when (!isDryRun)
        {
            throw new IOException($"No answer came, so the whole file may or may not have taken effect. Your audit trail shows which. {failure.GetBaseException().Message}");
        }

        foreach (var warning in reply.Warnings)
            Messages.Warning(submission.Describe(warning));
        foreach (var fault in reply.Faults)
            Messages.Error(submission.Describe(fault));
        Console.WriteLine(Messages.Printable((reply.Accepted, isDryRun) switch
        {
            (true, true) => $"Dry run: the market would accept {submission.Summary} from {sender.Name}. Nothing changed.",
            (false, true) => "Dry run: the market would refuse the file. Nothing changed.",
            (true, false) => $"Accepted at {MarketJson.Format(reply.DecidedAt)}: {submission.Summary} from {sender.Name}, as command {reply.CommandId}.",
            (false, false) => $"Refused at {MarketJson.Format(reply.DecidedAt)}, as command {reply.CommandId}. None of the file took effect.",
        }));
        return reply.Accepted ? 0 : ExitCode.Failed;
    }
}
