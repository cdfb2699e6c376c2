using MarketOps.Market.Registry;

namespace MarketOps.Market.Outages;

internal static class OutageRules
{
    public static async Task<Decision> HandleAsync(SubmitOutageTicket command, CommandScope scope)
    {
        var ticket = await scope.Transaction.ReadLockedAsync(OutageTicket.Stream(scope.Actor.Name, command.Ticket));
        return Decide(command, scope.Actor, ticket, await scope.History.ReadAsync(Members.Stream), scope.Now);
    }

    public static async Task<Decision> HandleAsync(DecideOutageTicket command, CommandScope scope) =>
        Decide(command, await scope.Transaction.ReadLockedAsync(OutageTicket.Stream(command.Participant, command.Ticket)), scope.Now);

    public static async Task<Decision> HandleAsync(EndOutageTicket command, CommandScope scope) =>
        Decide(command, scope.Actor, await scope.Transaction.ReadLockedAsync(OutageTicket.Stream(command.Participant ?? OutageTicket.HolderFor(scope.Actor), command.Ticket)), scope.Now);

    public static Decision Decide(SubmitOutageTicket command, Actor actor, OutageTicket ticket, Members members, DateTimeOffset now)
    {
        var faults = new Faults();
        var resource = members.RequireResource(command.Resource, actor, "resource", faults);
        CheckTerms(command, ticket, now, faults);
        if (command.ReductionMw is { } reduction && faults.Require(!command.Governor, FaultCodes.OutOfRange, "reductionMw", "A governor's outage takes no capacity.", value: reduction))
            faults.Between("reductionMw", reduction, 0.001m, resource?.CapacityMw ?? Faults.MostMw);
        faults.Require(ticket.Transmission is null, FaultCodes.WrongState, "ticket", "It is a transmission ticket.", value: command.Ticket);
        if (ticket.Terms is { } terms)
        {
            faults.Require(command.Resource == terms.Resource, FaultCodes.WrongState, "resource", "A ticket stays with its resource.", terms.Resource, command.Resource);
            faults.Require(command.Governor == terms.Governor, FaultCodes.WrongState, "governor", "A ticket stays one for capacity, or one for the governor.");
        }

        return faults.OrElse(OutageTicket.Stream(actor.Name, command.Ticket), new OutageTicketSubmitted(actor.Name, command));
    }

    /// <summary>What holds for a ticket of either sort, new or revised.</summary>
    public static void CheckTerms(IOutageTerms asked, OutageTicket ticket, DateTimeOffset now, Faults faults)
    {
        faults.Id("ticket", asked.Ticket);
        RequireUnreserved(asked.Ticket, faults);
        faults.Revision(asked.Revision, ticket.Asked()?.Revision ?? 0);
        faults.Require(asked.End > asked.Start, FaultCodes.LimitsOutOfOrder, "end", "It must be after the start.", asked.Start, asked.End);
        if (asked.Kind != OutageKind.Unplanned)
            faults.Require(asked.Start > now, FaultCodes.BadPeriod, "start", "Only an unplanned outage can have begun already.", now, asked.Start);
        if (ticket.Asked() is not { } terms)
            return;

        // Dispatch has acted on an active outage, so only one that needs no approval can be changed, and only from now on.
        var status = ticket.StatusAt(now);
        var revisable = status == OutageStatus.Active
            ? terms.Kind == OutageKind.Unplanned && asked.Kind == terms.Kind && asked.Start == terms.Start && asked.End >= now
            : status is not (OutageStatus.Completed or OutageStatus.Cancelled);
        faults.Require(revisable, FaultCodes.WrongState, "ticket", $"A ticket that is {Text.Of(status)} cannot be revised so.", value: asked.Ticket);
    }

    public static Decision Decide(DecideOutageTicket command, OutageTicket ticket, DateTimeOffset now)
    {
        if (ticket.Asked() is not { } terms)
            return NoSuch(command.Ticket);
        var faults = new Faults();
        var status = ticket.StatusAt(now);
        faults.Require(command.Revision == terms.Revision, FaultCodes.StaleRevision, "revision", "It is not the ticket's latest revision.", terms.Revision, command.Revision);
        faults.Require(
            status is OutageStatus.Received or OutageStatus.Revised || (status == OutageStatus.Approved && !command.Approve && terms.Kind != OutageKind.Unplanned),
            FaultCodes.WrongState, "ticket", $"A ticket that is {Text.Of(status)} cannot be reviewed.", value: command.Ticket);
        faults.Require(!command.Approve || terms.End > now, FaultCodes.BadPeriod, "ticket", "Its time has passed.", terms.End, now);
        return faults.OrElse(OutageTicket.Stream(command.Participant, command.Ticket), new OutageTicketDecided(command.Revision, command.Approve, command.Reason));
    }

    public static Decision Decide(EndOutageTicket command, Actor actor, OutageTicket ticket, DateTimeOffset now)
    {
        var faults = new Faults();
        if (actor.Role == Role.Participant)
        {
            faults.Require((command.Participant ?? actor.Name) == actor.Name, FaultCodes.Forbidden, "participant", "You can end only your own tickets.", value: command.Participant);
            RequireUnreserved(command.Ticket, faults);
        }

        if (faults.Any)
            return Decision.Refuse(faults.All);
        if (ticket.Asked() is null)
            return NoSuch(command.Ticket);
        var status = ticket.StatusAt(now);
        faults.Require(status is not (OutageStatus.Completed or OutageStatus.Cancelled), FaultCodes.WrongState, "ticket", $"It is {Text.Of(status)} already.", value: command.Ticket);
        return faults.OrElse(OutageTicket.Stream(ticket.Participant, command.Ticket), status == OutageStatus.Active ? new OutageTicketCompleted(now) : new OutageTicketCancelled());
    }

    private static void RequireUnreserved(string ticket, Faults faults) => faults.Require(
        !ticket.StartsWith(OutageTicket.MarketPrefix, StringComparison.OrdinalIgnoreCase),
        FaultCodes.ReservedTicket, "ticket", $"Ids that begin with {OutageTicket.MarketPrefix} are the market's own.", value: ticket);

    private static Decision NoSuch(string ticket) => Decision.Refuse([new(FaultCodes.NotFound, "ticket", "There is no such ticket.", Value: Text.Of(ticket))]);
}
