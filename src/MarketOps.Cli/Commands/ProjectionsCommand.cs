using System.CommandLine;
using MarketOps.Cli.Database;
using MarketOps.Cli.Terminal;

namespace MarketOps.Cli.Commands;

internal static class ProjectionsCommand
{
    public static Command Create()
    {
        var rebuild = new Command("rebuild", "Drop every projection, and build it again from the events. Stop the service first.");
        var storeOptions = new StoreOptions(rebuild);
        rebuild.SetAction(async (parsed, cancellationToken) =>
        {
            await using var store = await MarketStore.OpenExistingAsync(storeOptions.Read(parsed), Tenancy.Owner, cancellationToken);
            var host = await store.StartMarketAsync(runSagas: false, urls: [], cancellationToken);
            await host.RebuildProjectionsAsync(cancellationToken);
            Messages.Note("Every projection has been rebuilt from the events.");
        });
        return new Command("projections", "Look after the views that are built from the events.") { rebuild.WithExample("--data march-data") }
            .WithExample("rebuild");
    }
}
