using System.CommandLine;
using MarketOps.Cli.Export;

namespace MarketOps.Cli.Commands;

internal static class SimulateCommand
{
    public static Command Create()
    {
        var day = CommonOptions.Day("The first operating day.", required: true);
        var days = CommonOptions.Days("How many days to run. [default: 1]");
        var casePath = CommonOptions.Path("--case", "PATH", "A folder in RTS-GMLC's layout, or a MATPOWER case (.m). [default: the built-in system]");
        var seed = CommonOptions.Seed();
        var output = CommonOptions.Out();
        var command = new Command(
            "simulate", "Run operating days on a simulated clock, and write prices, positions, the ledger and invoices. Run it again to resume.")
        {
            day, days, casePath, seed, output,
        };
        var script = new SimulationScript(command);
        var storeOptions = new StoreOptions(command, defaultFolder: null);
        var seals = new SealOption(command);
        command.SetAction(async (parsed, cancellationToken) =>
        {
            var location = storeOptions.Read(parsed, defaultFolder: null);
            var run = new SimulationRun(
                parsed.GetValue(casePath),
                parsed.GetValue(day)!.Value,
                parsed.GetValue(days) ?? 1,
                parsed.GetValue(seed) ?? SimulationPlan.DefaultSeed,
                (system, horizon) => script.Read(parsed, system, horizon));
            var files = ResultFiles.In(parsed.GetRequiredValue(output));

            await using var store = await MarketStore.OpenForAsync(run.Plan, location, cancellationToken);
            store.SealFolder = seals.Read(parsed, location);
            var market = await run.FinishAsync(store, cancellationToken);
            await files.WriteAsync(market, run.Plan.FirstDay, run.Plan.Days, cancellationToken);
        });
        return command.WithExample("--day 2026-03-08 --days 2 --trip bluff-1@14:05 --scarcity 2026-03-09 --data march-data --out march");
    }
}
