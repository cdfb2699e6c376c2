using System.CommandLine;
using MarketOps.Cli.Database;
using MarketOps.Cli.Terminal;
using MarketOps.Market;
using Microsoft.Extensions.DependencyInjection;

namespace MarketOps.Cli.Commands;

internal static class ProjectionsCommand
{
    public static Command Create()
    {
        var list = new Command("list", "Print their names.").WithExample("");
        list.SetAction(_ => Console.WriteLine(string.Join(Environment.NewLine, MarketSchema.ProjectionNames())));

        var chosen = new Argument<string[]>("NAME") { Description = "As `list` gives them. With none, every projection is rebuilt.", Arity = ArgumentArity.ZeroOrMore };
        var rebuild = new Command("rebuild", "Empty projections, and build them again from the events. Stop the service first.") { chosen };
        var storeOptions = new StoreOptions(rebuild);
        rebuild.SetAction(async (parsed, cancellationToken) =>
        {
            var names = Known(parsed.GetValue(chosen) ?? []);
            await using var store = await MarketStore.OpenExistingAsync(storeOptions.Read(parsed), Tenancy.Owner, cancellationToken);
            var host = await store.StartMarketAsync(runSagas: false, urls: [], cancellationToken);
            await host.Services.GetRequiredService<MarketSchema>().RequireSoleOwnerAsync(cancellationToken);
            await host.RebuildProjectionsAsync(names is [] ? null : names, cancellationToken);
            Messages.Note(names is [] ? "Every projection has been rebuilt from the events." : $"Rebuilt from the events: {string.Join(", ", names)}.");
        });
        return new Command("projections", "Look after the views that are built from the events.") { list, rebuild.WithExample("Instructions --data march-data") }
            .WithExample("rebuild");
    }

    private static string[] Known(string[] asked)
    {
        var names = MarketSchema.ProjectionNames().ToHashSet(StringComparer.OrdinalIgnoreCase);
        return [.. asked.Select(name => names.TryGetValue(name, out var known) ? known : throw new UsageException($"There is no projection '{name}'. `marketops projections list` names them.")).Distinct()];
    }
}
