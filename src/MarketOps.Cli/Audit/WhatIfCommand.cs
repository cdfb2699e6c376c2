using System.CommandLine;
using System.Globalization;
using MarketOps.Cli.Commands;
using MarketOps.Cli.Terminal;
using MarketOps.Contracts;
using MarketOps.Market.Audit;

namespace MarketOps.Cli.Audit;

internal static class WhatIfCommand
{
    private const int MostRowsShown = 10;

    public static Command Create()
    {
        var day = CommonOptions.Day("The operating day to do again.", required: true);
        var caps = Many("--cap-offer", "RESOURCE[=PRICE]", "Offer a resource at no more than a price in $/MWh, or with none on its cost-based schedule.");
        var bids = Many("--drop-bid", "PARTICIPANT[=PNODE]", "Drop a participant's demand, virtual and up-to congestion bids, or those at one node.");
        var outages = Many("--drop-outage", "TICKET", "Drop a generator or transmission outage.");
        var preset = new Option<string>("--preset") { Description = "Use the rulebook values of 2022, 2015 or 2005.", HelpName = "NAME" };
        var rules = Many("--rule", "NAME=VALUE", "Change one value of the rulebook.");
        var command = new Command("what-if", "Run a day's markets and settlement again with a change, aside, and show what differs.") { day, caps, bids, outages, preset, rules };
        var (storeOptions, output) = (new StoreOptions(command), new ReportOutput(command));
        command.SetAction(async (parsed, cancellationToken) =>
        {
            var capped = Split<decimal>(parsed, caps, "a price");
            var dropped = Split<long>(parsed, bids, "a node's number");
            (string, string)[] values = [.. (parsed.GetValue(rules) ?? []).Select(rule =>
                rule.Split('=', 2) is [var name, var value] ? (name, value) : throw new UsageException($"{rules.Name}: '{rule}' is not NAME=VALUE."))];
            await using var store = await MarketStore.OpenToAuditAsync(storeOptions.Read(parsed), cancellationToken);
            await using var archive = await store.SnapshotAsync(cancellationToken);
            var excerpt = await Excerpt.OfAsync(parsed.GetRequiredValue(day)!.Value, archive);
            List<Change> changes = [.. capped.Select(cap => Changes.CapOffer(excerpt, cap.Name, cap.Value)), .. dropped.Select(bid => Changes.DropBids(excerpt, bid.Name, bid.Value))];
            foreach (var ticket in parsed.GetValue(outages) ?? [])
                changes.Add(await Changes.DropOutageAsync(excerpt, ticket));
            if (parsed.GetValue(preset) is not null || values.Length > 0)
                changes.Add(Changes.UseRules(excerpt, parsed.GetValue(preset), values));

            var quarter = -1;
            output.Write(parsed, await WhatIf.RunAsync(excerpt, changes, Reached, cancellationToken), Lines);

            void Reached(double share)
            {
                if ((int)(4 * share) > quarter)
                    Messages.Note($"{25 * ++quarter,3}% of the runs");
            }
        });
        return command.WithExample("--data march-data --day 2026-03-02 --cap-offer harbor-ct=40");
    }

    private static Option<string[]> Many(string name, string helpName, string description) => new(name) { Description = $"{description} May be repeated.", HelpName = helpName };

    private static (string Name, T? Value)[] Split<T>(ParseResult parsed, Option<string[]> option, string expected)
        where T : struct, System.Numerics.INumber<T> =>
    [
        .. (parsed.GetValue(option) ?? []).Select(given => given.Split('=', 2) is not [var name, var text] ? (given, (T?)null)
            : T.TryParse(text, NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var value) ? (name, value)
            : throw new UsageException($"{option.Name}: '{text}' is not {expected}.")),
    ];

    private static IEnumerable<string> Lines(WhatIfReport report) =>
    [
        $"What if, on {report.Day:O}:",
        .. report.Changes.DefaultIfEmpty("Nothing is changed.").Select(change => $"  {change}"),
        "Held fixed:",
        .. report.HeldFixed.Select(held => $"  {held}"),
        $"{report.Runs} runs were done again, and {report.Solves} of their problems had changed.",
        .. report.Notes,
        .. report is { Prices: [], Dispatch: [], Money: [] } ? ["", "No price, dispatch or amount differs."] : Array.Empty<string>(),
        .. Table(
            $"{"Mean LMP, $/MWh",-28} {"recorded",14} {"what-if",14} {"largest change",16}",
            report.Prices.OrderByDescending(row => Math.Abs(row.WhatIfMean - row.RecordedMean)),
            row => $"{$"{Name(row.Market)} node {row.PnodeId}",-28} {row.RecordedMean,14:N2} {row.WhatIfMean,14:N2} {row.LargestChange,16:+#,0.00;-#,0.00} at {MarketJson.Format(row.LargestAt)}"),
        .. Table(
            $"{"Dispatch, MWh",-28} {"recorded",14} {"what-if",14} {"change",16}",
            report.Dispatch.OrderByDescending(row => Math.Abs(row.WhatIfMwh - row.RecordedMwh)),
            row => $"{$"{Name(row.Market)} {row.Resource}",-28} {row.RecordedMwh,14:N1} {row.WhatIfMwh,14:N1} {row.WhatIfMwh - row.RecordedMwh,16:+#,0.0;-#,0.0}"),
        .. Table(
            $"{"Pays, $",-28} {"change",14}  mostly in",
            report.Money.GroupBy(row => row.Account).OrderByDescending(account => Math.Abs(account.Sum(row => row.Change))),
            account => $"{account.Key,-28} {account.Sum(row => row.Change),14:+#,0.00;-#,0.00}  {account.MaxBy(row => Math.Abs(row.Change))!.LineItem}"),
    ];

    private static string Name(MarketKind market) => market == MarketKind.DayAhead ? "day-ahead" : "real-time";

    private static IEnumerable<string> Table<TRow>(string header, IEnumerable<TRow> rows, Func<TRow, FormattableString> line) => rows.ToArray() is not [_, ..] all ? [] :
    [
        "",
        header,
        .. all.Take(MostRowsShown).Select(row => FormattableString.Invariant(line(row))),
        .. all.Length > MostRowsShown ? [$"and {all.Length - MostRowsShown} more, which --json gives"] : Array.Empty<string>(),
    ];
}
