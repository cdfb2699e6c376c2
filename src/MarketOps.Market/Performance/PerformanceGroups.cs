using System.Collections.Immutable;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Performance;

[StoredAs("performance_group_set_v1")]
internal sealed record PerformanceGroupSet(PerformanceGroupRow Group);

/// <summary>Every version of each group, oldest first, since an hour may be scored again after its group has changed.</summary>
internal sealed record PerformanceGroups(ImmutableList<PerformanceGroupRow> Versions) : IStreamState<PerformanceGroups>
{
    public static readonly StreamId<PerformanceGroups> Stream = new("performance-groups");

    public static PerformanceGroups Empty { get; } = new([]);

    public IEnumerable<PerformanceGroupRow> Latest => At(DateTimeOffset.MaxValue);

    /// <summary>The id of each resource's group in an hour.</summary>
    public Dictionary<string, string> ByResource(DateTimeOffset hour) =>
        At(hour).SelectMany(group => group.Resources, (group, resource) => (resource, group.Group)).ToDictionary();

    public PerformanceGroups Evolve(object @event) => @event is PerformanceGroupSet e ? new(Versions.Add(e.Group)) : this;

    private IEnumerable<PerformanceGroupRow> At(DateTimeOffset hour) =>
        Versions.Where(group => group.From <= hour).GroupBy(group => (group.Participant, group.Group), (_, versions) => versions.Last());
}

/// <summary>Who may be scored together (Manual 12, section 4.45.7).</summary>
internal static class SetPerformanceGroupRule
{
    public static async Task<Decision> HandleAsync(SetPerformanceGroup command, CommandScope scope)
    {
        var groups = await scope.Transaction.ReadLockedAsync(PerformanceGroups.Stream);
        return Decide(command, groups, await scope.History.ReadAsync(Network.Stream), await Certifier.EnterAsync(scope));
    }

    public static Decision Decide(SetPerformanceGroup command, PerformanceGroups groups, Network network, Certifier certifier)
    {
        var faults = new Faults();
        var owner = certifier.Actor.Name;
        var own = groups.Latest.Where(group => group.Participant == owner).ToArray();
        var standing = own.FirstOrDefault(group => group.Group == command.Group);
        faults.Id("group", command.Group);
        faults.Revision(command.Revision, standing?.Revision ?? 0);
        faults.Require(
            command.Resources.Count > 1 || (command.Resources.Count == 0 && standing?.Resources.Count > 0),
            FaultCodes.OutOfRange, "resources", "A group has two resources or more. None ends a group that stands.", 2, command.Resources.Count);
        faults.Distinct(command.Resources, i => $"resources[{i}]");

        List<Regulator> members = [];
        foreach (var (i, id) in command.Resources.Index())
        {
            if (certifier.Regulators.Require(id, certifier.Actor, $"resources[{i}]", faults) is { } member)
                members.Add(member);
            if (own.FirstOrDefault(group => group.Group != command.Group && group.Resources.Contains(id)) is { } other)
                faults.Add(FaultCodes.Duplicate, $"resources[{i}]", $"It is in the group {other.Group}.", value: id);
        }

        var mostMw = certifier.Rules.PerformanceGroupAcrossZonesMw;
        var areAlike = members.DistinctBy(member => (member.Bus, member.Technology)).Count() <= 1;
        var shareAZone = members.DistinctBy(member => network.Find(member.Bus)?.Row.Zone).Count() <= 1;
        faults.Require(
            areAlike || (!members.Any(member => member.HasLostOpportunity) && (shareAZone || members.Sum(member => member.CapacityMw) <= mostMw)),
            FaultCodes.IneligibleGroup, "resources", $"A group is of one technology at one bus, or of load response and storage in one zone or of at most {mostMw} MW.");

        var from = ScoringSaga.HourOf(certifier.Now, certifier.Rulebooks) + OperatingDay.Hour;
        return faults.OrElse(PerformanceGroups.Stream, new PerformanceGroupSet(new(owner, command.Group, command.Revision, from, command.Resources)));
    }
}
