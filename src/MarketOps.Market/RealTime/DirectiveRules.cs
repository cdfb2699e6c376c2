using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.RealTime;

/// <summary>Manual dispatch, stability limits, interface limits and the approval of cases.</summary>
internal static class DirectiveRules
{
    private const int MostInDay = 1_000;

    public static async Task<Decision> HandleAsync(IssueDirective command, CommandScope scope)
    {
        var standing = await scope.Transaction.ReadLockedAsync(Directives.Stream(command.OperatingDay));
        await scope.History.PrefetchAsync(Rulebooks.Stream, Members.Stream, Network.Stream);
        var day = (await scope.History.ReadAsync(Rulebooks.Stream)).Day(command.OperatingDay);
        return Decide(command, standing, day, await scope.History.ReadAsync(Members.Stream), await scope.History.ReadAsync(Network.Stream), scope.Actor, scope.Now);
    }

    public static async Task<Decision> HandleAsync(LiftDirective command, CommandScope scope) =>
        Decide(command, await scope.Transaction.ReadLockedAsync(Directives.Stream(command.OperatingDay)), scope.Now);

    public static Decision Decide(IssueDirective command, Directives standing, OperatingDay day, Members members, Network network, Actor actor, DateTimeOffset now)
    {
        var faults = new Faults();
        faults.Id("name", command.Name);
        faults.Name("reason", command.Reason);
        faults.Require(standing.ByName.Count < MostInDay || standing.ByName.ContainsKey(command.Name), FaultCodes.TooLarge, "name", "The day has its most directives.", MostInDay);
        faults.Require(command.Start >= day.Start, FaultCodes.BadPeriod, "start", "It must be within the operating day.", day.Start, command.Start);
        faults.Require(command.End <= day.End, FaultCodes.BadPeriod, "end", "It must be within the operating day.", day.End, command.End);
        faults.Require(command.End > command.Start && command.End > now, FaultCodes.BadPeriod, "end", "It must be after the start, and still to come.", value: command.End);

        var kinds = new object?[] { command.ManualDispatch, command.StabilityLimit, command.InterfaceLimit, command.CaseApproval }.Count(kind => kind is not null);
        faults.Require(kinds == 1, kinds == 0 ? FaultCodes.MissingField : FaultCodes.Duplicate, "", "Give one of manualDispatch, stabilityLimit, interfaceLimit and caseApproval.");
        if (command.ManualDispatch is { } manual && members.RequireResource(manual.Resource, actor, "manualDispatch.resource", faults) is { } resource)
            faults.Between("manualDispatch.mw", manual.Mw, -resource.CapacityMw, resource.CapacityMw);
        if (command.StabilityLimit is { } stability)
            Check(stability, members, actor, faults);
        if (command.InterfaceLimit is { } path)
            Check(command.Name, path, network, faults);

        var rival = standing.ByName.Values.FirstOrDefault(row => Contradicts(row, command))?.Directive.Name;
        faults.Require(rival is null, FaultCodes.WrongState, "start", "Another directive settles the same thing for part of this time. Lift or replace it.", rival);
        return faults.OrElse(Directives.Stream(day.Date), new DirectiveIssued(command));
    }

    public static Decision Decide(LiftDirective command, Directives standing, DateTimeOffset now)
    {
        var faults = new Faults();
        faults.Name("reason", command.Reason);
        if (!standing.ByName.TryGetValue(command.Name, out var row))
            faults.Add(FaultCodes.NotFound, "name", "The day has no such directive.", value: command.Name);
        else
            faults.Require(row.LiftedAt is null && now < row.Directive.End, FaultCodes.WrongState, "name", "It has ended already.", row.LiftedAt ?? row.Directive.End);
        return faults.OrElse(Directives.Stream(command.OperatingDay), new DirectiveLifted(command.OperatingDay, command.Name, now, command.Reason));
    }

    /// <summary>What a participant may know of a directive; null for nothing.</summary>
    public static IssueDirective? SeenBy(string participant, IssueDirective directive, Members members)
    {
        if (directive.StabilityLimit is { } limit)
            return limit.Resources.Where(IsOwn).ToArray() is [_, ..] own ? directive with { StabilityLimit = limit with { Resources = own } } : null;
        return directive.InterfaceLimit is not null || (directive.ManualDispatch is { } manual && IsOwn(manual.Resource)) ? directive : null;

        bool IsOwn(string resource) => members.Resources[resource].Owner == participant;
    }

    private static bool Contradicts(DirectiveRow standing, IssueDirective command) =>
        standing.Directive is var other && other.Name != command.Name && other.Start < command.End && command.Start < other.End && standing.LiftedAt is null
        && ((other.CaseApproval is not null && command.CaseApproval is not null) || (other.ManualDispatch is { } manual && manual.Resource == command.ManualDispatch?.Resource));

    private static void Check(StabilityLimit limit, Members members, Actor actor, Faults faults)
    {
        faults.Mw("stabilityLimit.maxMw", limit.MaxMw);
        faults.Require(limit.Resources.Count > 0, FaultCodes.MissingField, "stabilityLimit.resources", "Name at least one resource.");
        faults.Distinct(limit.Resources, i => $"stabilityLimit.resources[{i}]");
        foreach (var (i, resource) in limit.Resources.Index())
            members.RequireResource(resource, actor, $"stabilityLimit.resources[{i}]", faults);
    }

    private static void Check(string name, InterfaceLimit limit, Network network, Faults faults)
    {
        var branches = network.Model.Branches.Select(branch => branch.Name).ToHashSet();
        faults.Require(!branches.Contains(name), FaultCodes.Duplicate, "name", "A branch has this name, and the two could not be told apart when they bind.", value: name);
        faults.Between("interfaceLimit.maxMw", limit.MaxMw, LoadNetworkRule.LowestRatingMw, Faults.MostMw);
        faults.Require(limit.Branches.Count > 0, FaultCodes.MissingField, "interfaceLimit.branches", "Name at least one branch.");
        faults.Distinct(limit.Branches.Select(term => term.Branch), i => $"interfaceLimit.branches[{i}].branch");
        foreach (var (i, term) in limit.Branches.Index())
        {
            faults.Require(branches.Contains(term.Branch), FaultCodes.NotFound, $"interfaceLimit.branches[{i}].branch", "There is no such branch.", value: term.Branch);
            faults.Between($"interfaceLimit.branches[{i}].weight", term.Weight, -1, 1);
        }
    }
}
