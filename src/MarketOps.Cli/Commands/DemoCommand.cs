using System.CommandLine;
using MarketOps.Cli.Demo;
using MarketOps.Cli.Terminal;
using Spectre.Console;

namespace MarketOps.Cli.Commands;

internal static class DemoCommand
{
    private static readonly DateOnly DefaultDay = new(2026, 7, 15);

    public static Command Create()
    {
        var day = CommonOptions.Day($"The operating day. [default: {DefaultDay:O}]");
        var seed = CommonOptions.Seed();
        var command = new Command("demo", "Simulate a day on the built-in system, and print its timeline, prices, congestion, regulation, reserves and statements.")
        {
            day, seed,
        };
        var storeOptions = new StoreOptions(command, $"a folder in {CommonOptions.DefaultDataFolder}");
        var seals = new SealOption(command);
        command.SetAction(async (parsed, cancellationToken) =>
        {
            var run = new SimulationRun(null, parsed.GetValue(day) ?? DefaultDay, 1, parsed.GetValue(seed) ?? SimulationPlan.DefaultSeed);
            var location = storeOptions.Read(parsed, FolderFor(run.Plan));

            await using var store = await MarketStore.OpenForAsync(run.Plan, location, cancellationToken);
            store.SealFolder = seals.Read(parsed, location);
            var market = await run.FinishAsync(store, cancellationToken);
            await new DayReport(market, run.Plan.FirstDay, AnsiConsole.Console).PrintAsync(cancellationToken);
            Console.WriteLine(HowToLookFurther(location, run.Plan.FirstDay));
        });
        return command.WithExample("--day 2026-11-01 --seed 7");
    }

    /// <summary>A folder for each plan, so that another day, seed or version of the built-in system is never refused.</summary>
    private static string FolderFor(SimulationPlan plan) =>
        Path.Combine(CommonOptions.DefaultDataFolder, $"demo-{plan.FirstDay:O}-{plan.Seed}-{plan.CaseDigest[..4]}");

    private static string HowToLookFurther(StoreLocation location, DateOnly day)
    {
        var data = location is StoreLocation.Folder folder ? $"--data {Messages.ShellWord(folder.Path)}" : "--connection STRING";
        return Messages.Printable($"""
            Every offer, run and instruction of the day is kept as an event in
            {location.Name}. To look further (in a clone, `marketops` is
            `dotnet run --project src/MarketOps.Cli -c Release --`):

              # Prices, positions and the ledger as CSV
              marketops export {data} --out demo-results

              # Any query as a workbook, and why an account pays what it does
              marketops query amounts --day {day:O} {data} --out amounts.xlsx
              marketops explain --day {day:O} --account ACCOUNT {data}

              # The HTTP API, which /openapi.json describes
              KEY=$(marketops credentials issue --role auditor --name me {data})
              marketops serve {data} &
              curl -H "Authorization: Bearer $KEY" '{ServeCommand.DefaultUrl}/api/ledger?day={day:O}'
            """);
    }
}
