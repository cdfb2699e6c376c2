using MarketOps.Engine;
using MarketOps.Engine.Network;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Outages;

internal static class TransmissionRules
{
    // The network's lock, shared, keeps a new model from dropping a branch while its ticket is being accepted.
    public static async Task<Decision> HandleAsync(SubmitTransmissionTicket command, CommandScope scope)
    {
        await scope.Transaction.LockSharedAsync(Network.Stream.Key);
        var ticket = await scope.Transaction.ReadLockedAsync(OutageTicket.Stream(OutageTicket.HolderFor(scope.Actor), command.Ticket));
        return Decide(command, scope.Actor, ticket, await scope.History.ReadAsync(Network.Stream), await scope.History.ReadAsync(Rulebooks.Stream), scope.Now);
    }

    public static Decision Decide(SubmitTransmissionTicket command, Actor actor, OutageTicket ticket, Network network, Rulebooks rulebooks, DateTimeOffset now)
    {
        var faults = new Faults();
        CheckBranches(command.Branches, actor, network, faults);
        OutageRules.CheckTerms(command, ticket, now, faults);
        faults.Require(ticket.Terms is null, FaultCodes.WrongState, "ticket", "It is a generator's ticket.", value: command.Ticket);
        faults.Require(!command.Emergency || !string.IsNullOrWhiteSpace(command.Reason), FaultCodes.MissingField, "reason", "An emergency needs a reason.");
        if (ticket.Transmission is { } active && ticket.StatusAt(now) == OutageStatus.Active)
            faults.Require(command.Branches.ToHashSet().SetEquals(active.Branches), FaultCodes.WrongState, "branches", "An active ticket stays with its branches.");

        if (command.Kind == OutageKind.Unplanned)
        {
            // Otherwise the kind would be a way round both the notice and the approval.
            var latest = now + OperatingDay.Interval;
            faults.Require(command.Start <= latest, FaultCodes.BadPeriod, "start", "An unplanned outage has begun, or does within five minutes.", latest, command.Start);
        }
        else if (!command.Emergency && !KeepsItsNotice(command, ticket))
        {
            var days = rulebooks.DayOf(now).Rules.TransmissionNoticeBusinessDays;
            var earliest = BusinessDays.After(now, days, rulebooks);
            faults.Require(command.Start >= earliest, FaultCodes.NoticeTooShort, "start", $"It needs {days} business days' notice, unless it is an emergency.", earliest, command.Start);
        }

        var holder = OutageTicket.HolderFor(actor);
        return faults.OrElse(OutageTicket.Stream(holder, command.Ticket), new TransmissionTicketSubmitted(holder, command));
    }

    /// <summary>A new model must keep the branches of every ticket that can still take effect.</summary>
    public static async Task CheckModelAsync(NetworkModel model, CommandScope scope, Faults faults)
    {
        var kept = model.Branches.Select(branch => branch.Name).ToHashSet();
        foreach (var ticket in await OutageTicket.EndingAfterAsync(scope.Now, scope.History))
        {
            if (ticket is not { Transmission: { } terms, Decided: not (OutageStatus.Denied or OutageStatus.Cancelled) })
                continue;
            foreach (var branch in terms.Branches.Where(branch => !kept.Contains(branch)))
                faults.Add(FaultCodes.BranchTicketed, "network.branches", $"Ticket {terms.Ticket} of {ticket.Participant} names this branch. Keep it, or end the ticket first.", value: branch);
        }
    }

    /// <summary>A revision that asks for nothing more than was asked for in time.</summary>
    private static bool KeepsItsNotice(SubmitTransmissionTicket command, OutageTicket ticket) =>
        ticket is { Decided: not OutageStatus.Denied, Transmission: { Emergency: false, Kind: not OutageKind.Unplanned } before }
        && command.Start >= before.Start && command.End <= before.End && !command.Branches.Except(before.Branches).Any();

    private static void CheckBranches(IReadOnlyList<string> names, Actor actor, Network network, Faults faults)
    {
        var branches = network.Model.Branches.Index().ToDictionary(branch => branch.Item.Name);
        faults.Require(names.Count > 0, FaultCodes.MissingField, "branches", "A ticket needs a branch.");
        faults.Distinct(names, i => $"branches[{i}]");
        foreach (var (i, name) in names.Index())
        {
            if (faults.Require(branches.TryGetValue(name, out var branch), FaultCodes.NotFound, $"branches[{i}]", "There is no such branch.", value: name))
                faults.Require(actor.Role == Role.Operator || branch.Item.Owner == actor.Name, FaultCodes.Forbidden, $"branches[{i}]", "The branch is not yours.", value: name);
        }

        if (faults.Any || network.Model.Branches.All(branch => branch.Reactance > 0))
            return;
        try
        {
            // What is left of a network with negative reactances can cancel out, and have no power flow.
            _ = Topology.Of(Grids.Of(network), [.. names.Select(name => branches[name].Index).Order()]).Screen;
        }
        catch (InvalidProblemException refusal)
        {
            faults.Add(FaultCodes.OutOfRange, "branches", refusal.Message);
        }
    }
}
