using System.CommandLine;
using MarketOps.Cli.Demo;
using MarketOps.Cli.Service;
using MarketOps.Cli.Terminal;
using MarketOps.Contracts;
using MarketOps.Market;
using MarketOps.Web;
using Spectre.Console;

namespace MarketOps.Cli.Commands;

internal static class DemoCommand
{
    private static readonly DateOnly DefaultDay = new(2026, 7, 15);

    public static Command Create()
    {
        var day = CommonOptions.Day($"The operating day. [default: {DefaultDay:O}]");
        var seed = CommonOptions.Seed();
        var serve = new Option<bool>("--serve") { Description = "Then serve the day until Ctrl-C, and print a link that opens the console as an auditor." };
        var urls = Serving.Urls();
        var command = new Command("demo", "Simulate a day on the built-in system, and print its timeline, prices, congestion, regulation, reserves and statements.")
        {
            day, seed, serve, urls,
        };
        var storeOptions = new StoreOptions(command, $"a folder in {CommonOptions.DefaultDataFolder}");
        var seals = new SealOption(command);
        command.SetAction(async (parsed, cancellationToken) =>
        {
            var run = new SimulationRun(null, parsed.GetValue(day) ?? DefaultDay, 1, parsed.GetValue(seed) ?? SimulationPlan.DefaultSeed);
            var location = storeOptions.Read(parsed, FolderFor(run.Plan));
            var addresses = Serving.OrDefault(parsed.GetValue(urls));
            if (parsed.GetResult(urls) is not null && !parsed.GetValue(serve))
                throw new UsageException("--urls needs --serve.");
            if (Array.Exists(addresses, address => address.Scheme == Uri.UriSchemeHttps))
                throw new UsageException("--urls: the demo has no certificate. For https, use `marketops serve` on its data folder.");

            await using (var store = await OpenAsync())
                await new DayReport(await run.FinishAsync(store, cancellationToken), run.Plan.FirstDay, AnsiConsole.Console).PrintAsync(cancellationToken);
            if (!parsed.GetValue(serve))
            {
                Console.WriteLine(HowToLookFurther(location, run.Plan));
                return;
            }

            await using var served = await OpenAsync();
            await Serving.RunAsync(served, addresses, TimeSpan.Zero, host => InviteAsync(host, cancellationToken), cancellationToken);

            async Task<MarketStore> OpenAsync()
            {
                var store = await MarketStore.OpenForAsync(run.Plan, location, cancellationToken);
                store.SealFolder = seals.Read(parsed, location);
                return store;
            }
        });
        return command.WithExample("--day 2026-11-01 --seed 7 --serve");
    }

    // A browser keeps what follows the # to itself, so the key is in no request line and no log.
    private static async Task InviteAsync(MarketHost host, CancellationToken cancellationToken)
    {
        var (issue, secret) = CredentialsCommand.NewCredential(Role.Auditor, "demo");
        await CredentialsCommand.SendAsync(host.ClientFor(MarketStore.ConsoleUser.Role, MarketStore.ConsoleUser.Name), issue, cancellationToken);
        Messages.Note($"Open {host.Addresses[0]}{ConsolePages.Root}#key={issue.CredentialId}.{secret}");
    }

    /// <summary>A folder for each plan, so that another day, seed or version of the built-in system is never refused.</summary>
    private static string FolderFor(SimulationPlan plan) =>
        Path.Combine(CommonOptions.DefaultDataFolder, $"demo-{plan.FirstDay:O}-{plan.Seed}-{plan.CaseDigest[..4]}");

    private static string HowToLookFurther(StoreLocation location, SimulationPlan plan)
    {
        var day = plan.FirstDay;
        var data = location is StoreLocation.Folder folder ? $"--data {Messages.ShellWord(folder.Path)}" : "--connection STRING";
        var again = day == DefaultDay && plan.Seed == SimulationPlan.DefaultSeed && location == new StoreLocation.Folder(FolderFor(plan)) ? "" : $" --day {day:O} --seed {plan.Seed} {data}";
        return Messages.Printable($"""
            Every offer, run and instruction of the day is kept as an event in
            {location.Name}. To look further (in a clone, `marketops` is
            `dotnet run --project src/MarketOps.Cli -c Release --`):

              # The day in a browser
              marketops demo --serve{again}

              # Prices, positions and the ledger as CSV
              marketops export {data} --out demo-results

              # Any query as a workbook, and why an account pays what it does
              marketops query amounts --day {day:O} {data} --out amounts.xlsx
              marketops explain --day {day:O} --account ACCOUNT {data}

              # The HTTP API, which /openapi.json describes
              KEY=$(marketops credentials issue --role auditor --name me {data})
              marketops serve {data} &
              curl -H "Authorization: Bearer $KEY" '{Serving.DefaultUrl}/api/ledger?day={day:O}'
            """);
    }
}
