using System.CommandLine;
using MarketOps.Cli.Database;
using MarketOps.Cli.Export;

namespace MarketOps.Cli.Commands;

internal static class ExportCommand
{
    public static Command Create()
    {
        var day = CommonOptions.Day("The first operating day. [default: a simulation's first]");
        var days = CommonOptions.Days("How many days to write. [default: 1, or without --day all of a simulation's]");
        var output = CommonOptions.Out();
        var command = new Command("export", "Write the prices, positions and ledger of settled days, even while the market is being served.")
        {
            day, days, output,
        };
        var storeOptions = new StoreOptions(command);
        command.SetAction(async (parsed, cancellationToken) =>
        {
            await using var store = await MarketStore.OpenExistingAsync(storeOptions.Read(parsed), Tenancy.Guest, cancellationToken);
            var firstDay = parsed.GetValue(day) ?? store.Plan?.FirstDay ?? throw new UsageException("A live market needs --day.");
            var count = parsed.GetValue(days) ?? (parsed.GetValue(day) is null ? store.Plan!.Days : 1);
            var market = await store.ConnectAsync(cancellationToken);
            foreach (var wanted in Enumerable.Range(0, count).Select(firstDay.AddDays))
            {
                if (!await market.HasSettledAsync(wanted, cancellationToken))
                    throw new UsageException($"{wanted:O} has not been settled, so it has no positions or ledger yet.");
            }

            await ResultFiles.In(parsed.GetRequiredValue(output)).WriteAsync(market, firstDay, count, cancellationToken);
        });
        return command.WithExample("--day 2026-07-15 --out july-15");
    }
}
