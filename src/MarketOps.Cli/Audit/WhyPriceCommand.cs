using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using MarketOps.Cli.Commands;
using MarketOps.Cli.Terminal;
using MarketOps.Client;
using MarketOps.Contracts;
using MarketOps.Market.Platform;

namespace MarketOps.Cli.Audit;

internal static class WhyPriceCommand
{
    private static readonly string[] InstantForms = ["yyyy-MM-dd'T'HH:mmzzz", "yyyy-MM-dd'T'HH:mm:sszzz", "yyyy-MM-dd'T'HH:mm'Z'", "yyyy-MM-dd'T'HH:mm:ss'Z'"];

    public static Command Create()
    {
        var market = new Option<MarketKind>("--market") { Description = "Whose price it is.", HelpName = "dayAhead|realTime", Required = true, CustomParser = ParseMarket };
        var node = new Option<long>("--pnode-id") { Description = "The bus, zone or hub.", HelpName = "N", Required = true };
        var at = new Option<DateTimeOffset>("--at") { Description = "Any instant in the hour or five-minute interval.", HelpName = "INSTANT", Required = true, CustomParser = ParseInstant };
        var version = new Option<int?>("--version") { Description = "The version of a corrected price. [default: the current one]", HelpName = "N" };
        var command = new Command("why-price", "Take an LMP apart: the marginal offers, each constraint's share, and losses.") { market, node, at, version };
        var (storeOptions, output) = (new StoreOptions(command), new ReportOutput(command));
        command.SetAction(async (parsed, cancellationToken) =>
        {
            var query = new WhyPriceQuery { Market = parsed.GetValue(market), PnodeId = parsed.GetValue(node), At = parsed.GetValue(at), Version = parsed.GetValue(version) };
            await using var store = await MarketStore.OpenToReadAsync(storeOptions.Read(parsed), cancellationToken);
            try
            {
                var why = await store.Archive.AskAsync(MarketStore.ConsoleUser, query, cancellationToken).FirstOrDefaultAsync(cancellationToken);
                output.Write(parsed, why ?? throw new UsageException($"--at: the {Text.Of(query.Market)} market has no price for {query.At.Iso()}."), WhyPriceReport.Lines);
                return 0;
            }
            catch (QueryRefusedException refusal) when (refusal.Faults is [{ Code: FaultCodes.WrongState } fault])
            {
                Messages.Error(fault.Message);
                return ExitCode.Failed;
            }
        });
        return command.WithExample("--market realTime --pnode-id 5 --at 2026-07-15T17:05-04:00");
    }

    private static MarketKind ParseMarket(ArgumentResult result) =>
        Array.FindAll(Enum.GetValues<MarketKind>(), kind => Text.Of(kind) == CommonOptions.Text(result)) is [var named] ? named : CommonOptions.Refuse<MarketKind>(result, "dayAhead or realTime");

    private static DateTimeOffset ParseInstant(ArgumentResult result) =>
        DateTimeOffset.TryParseExact(CommonOptions.Text(result), InstantForms, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var instant) && instant.Year is > 1970 and < 2200
            ? instant
            : CommonOptions.Refuse<DateTimeOffset>(result, "an instant with its offset, such as 2026-07-15T17:05-04:00");
}
