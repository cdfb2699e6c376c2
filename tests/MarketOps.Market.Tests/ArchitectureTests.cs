using System.Text.RegularExpressions;
using ArchUnitNET.Loader;
using MarketOps.Market.Platform;

namespace MarketOps.Market.Tests;

public sealed partial class ArchitectureTests
{
    private static readonly string[] Folders =
    [
        "Platform", "Registry", "Rulebook", "Calendar", "Forecasts", "Outages", "Offers", "Metering", "Bids", "Bilaterals", "Interchange",
        "Performance", "Runs", "Mitigation", "Regulation", "Reserves", "DayAhead", "RealTime", "Balancing", "Constraints", "BlackStart", "Settlement", "Notices", "Audit",
        "Feeds", "Operations",
    ];

    [Fact]
    public void AFolderUsesOnlyEventsFromTheFoldersAfterIt()
    {
        var events = Catalog.Events.SelectMany(stored => stored.Type.GetProperties().SelectMany(part => part.PropertyType.GenericTypeArguments).Append(stored.Type))
            .Select(type => type.FullName).ToHashSet();
        var types = new ArchLoader().LoadAssembly(typeof(Catalog).Assembly).Build().Types.Where(type => FolderOf(type.FullName) is not null).ToArray();
        var forward =
            from type in types
            from used in type.Dependencies.Select(dependency => dependency.Target.FullName)
            where Array.IndexOf(Folders, FolderOf(used)) > Array.IndexOf(Folders, FolderOf(type.FullName)) && !events.Contains(used)
            select $"{type.FullName} uses {used}";

        Assert.Equal(Folders.Order(), types.Select(type => FolderOf(type.FullName)).Distinct().Order());
        Assert.Empty(forward.Distinct());
    }

    [Fact]
    public void EveryEventHasAVersionedNameOfItsOwn()
    {
        var names = Catalog.Events.Select(stored => stored.Name).ToArray();

        Assert.Distinct(names);
        Assert.All(names, name => Assert.Matches(@"^[a-z_]+_v\d+$", name));
    }

    [Fact]
    public void EveryCommandAndQueryOfTheContractsHasAHandler()
    {
        var catalog = new Catalog();
        var messages = typeof(ICommand).Assembly.GetExportedTypes().Where(type => !type.IsAbstract && (type.IsAssignableTo(typeof(ICommand)) || type.IsAssignableTo(typeof(Query))));

        Assert.Empty(messages.Except([.. catalog.Commands.Values.Select(kind => kind.Type), .. catalog.Queries.Keys]));
    }

    private static string? FolderOf(string typeName) => Folder().Match(typeName) is { Success: true } match ? match.Groups[1].Value : null;

    [GeneratedRegex(@"^MarketOps\.Market\.(\w+)\.")]
    private static partial Regex Folder();
}
