using System.CommandLine;
using MarketOps.Cli.Explain;
using MarketOps.Contracts;
using MarketOps.Market;
using MarketOps.Market.Platform;

namespace MarketOps.Cli.Commands;

internal static class ExplainCommand
{
    public const string Name = "explain";

    /// <param name="isCalled">Describing its filters takes time, which the other commands are spared.</param>
    public static Command Create(bool isCalled)
    {
        var command = new Command(Name, "Say why an account's amounts are what they are: each one's formula, its determinants, and the events behind them.");
        var filters = isCalled ? new QueryOptions(command, typeof(ExplanationsQuery)) : null;
        var all = new Option<bool>("--all") { Description = $"Explain every amount that matches, and not only the {ExplanationReport.MostShown} largest." };
        var json = new Option<bool>("--json") { Description = "Print every amount that matches as JSON." };
        command.Add(all);
        command.Add(json);
        var storeOptions = new StoreOptions(command);
        command.SetAction(async (parsed, cancellationToken) =>
        {
            var query = (ExplanationsQuery)filters!.Read(parsed);
            await using var store = await MarketStore.OpenToReadAsync(storeOptions.Read(parsed), cancellationToken);
            await RequireStatementAsync(query, store.Archive, cancellationToken);
            var rows = await store.Archive.AskAsync(MarketStore.ConsoleUser, query, cancellationToken).ToArrayAsync(cancellationToken);
            if (rows.Length == 0)
                throw new UsageException($"No amount matches. `marketops query amounts --day {query.Day.Iso()} --account {query.Account}` lists what there is.");
            Console.Write(parsed.GetValue(json) ? ExplanationReport.Json(rows) : ExplanationReport.Text(rows, parsed.GetValue(all) || query.Workings == true));
        });
        return command.WithExample("--day 2026-07-15 --account acme --line-item 'Balancing Spot Market Energy' --at 2026-07-15T17:05-04:00");
    }

    /// <summary>Says which of the day, the version and the account is the one that is not there.</summary>
    private static async Task RequireStatementAsync(ExplanationsQuery query, MarketArchive archive, CancellationToken cancellationToken)
    {
        var lines = await archive.AskAsync(MarketStore.ConsoleUser, new StatementsQuery { Day = query.Day }, cancellationToken).ToArrayAsync(cancellationToken);
        if (lines.Length == 0)
            throw new UsageException($"{query.Day.Iso()} has no statements. It has not been settled, or `marketops query settlements --day {query.Day.Iso()}` says why it was withheld.");
        if (query.Version < 1 || query.Version > lines[^1].Version)
            throw new UsageException($"--version: {query.Day.Iso()} has no version {query.Version}. Its latest is {lines[^1].Version}.");
        string[] accounts = [.. lines.Select(line => line.Account).Distinct()];
        if (!accounts.Contains(query.Account))
            throw new UsageException($"--account must name one with a statement for the day: {string.Join(", ", accounts.Take(30))}{(accounts.Length > 30 ? ", ..." : ".")}");
    }
}
