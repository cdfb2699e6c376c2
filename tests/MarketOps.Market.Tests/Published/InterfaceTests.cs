namespace MarketOps.Market.Tests.Published;

/// <summary>Guards <c>contracts/interface.txt</c>. <c>contracts/regenerate</c> only ever adds to it, so a break cannot be regenerated away.</summary>
public sealed class InterfaceTests
{
    private const string Snapshot = "contracts/interface.txt";

    [Fact]
    public void NothingThatWasPublishedHasGoneAndAllThatIsNewIsRecorded()
    {
        var (now, recorded) = (PublicInterface.Now().ToHashSet(), Read().ToHashSet());
        if (Environment.GetEnvironmentVariable("MARKETOPS_WRITE_CONTRACTS") == "1")
        {
            recorded.UnionWith(now);
            var owners = recorded.GroupBy(entry => entry.Owner, entry => $"  {entry.Fact}").OrderBy(owner => owner.Key, StringComparer.Ordinal);
            File.WriteAllText(Path.Combine(ContractFiles.Root, Snapshot), string.Concat(owners.SelectMany(owner => owner.Order(StringComparer.Ordinal).Prepend(owner.Key), (_, line) => $"{line}\n")));
        }

        Assert.True(recorded.IsSubsetOf(now), $"Programs or stored histories rest on these, so keep them, and add beside them:\n{Listed(recorded.Except(now))}");
        Assert.True(now.IsSubsetOf(recorded), $"These are new, and must be kept from the next release on. Run contracts/regenerate:\n{Listed(now.Except(recorded))}");

        static string Listed(IEnumerable<(string Owner, string Fact)> facts) => string.Join('\n', facts.Take(50).Select(entry => $"{entry.Owner}: {entry.Fact}"));
    }

    private static IEnumerable<(string Owner, string Fact)> Read()
    {
        var owner = "";
        foreach (var line in (ContractFiles.Read(Snapshot) ?? "").Split('\n', StringSplitOptions.RemoveEmptyEntries))
        {
            if (line.StartsWith(' '))
                yield return (owner, line[2..]);
            else
                owner = line;
        }
    }
}
