using MarketOps.Contracts;

namespace MarketOps.Sandbox.Actors;

/// <summary>On some days the operator takes one branch out for repair during working hours. It tickets a scripted outage as the branch fails.</summary>
internal sealed class LineCrews(PowerSystem system, Script script, Draws draws) : IActor
{
    private const double ChancePerDay = 0.2;

    public IEnumerable<Move> MovesFor(MarketDay day)
    {
        // A simulation begins on its first day's eve, too late for three business days' notice.
        if (RepairOn(day) is { } repair)
            yield return new(day.Previous.At(new TimeOnly(8, 45)), desk => TicketRepairAsync(repair, $"line-work-{day}", desk.Operator));

        foreach (var (i, failure) in script.LineOutages.Where(outage => MarketDay.Of(outage.Start) == day).Index())
        {
            var ticket = Ticket($"line-fault-{day}-{i + 1}", failure, OutageKind.Unplanned, "Forced outage");
            yield return new(failure.Start, desk => desk.Operator.SendAsync(ticket.Ticket, ticket));
        }
    }

    public IEnumerable<string> BranchesOutAt(DateTimeOffset at) =>
        script.LineOutages.Append(RepairOn(MarketDay.Of(at))).OfType<Outage>().Where(outage => outage.Covers(at)).Select(outage => outage.Facility);

    private Outage? RepairOn(MarketDay day) => system.SpareBranches.Count > 0 && draws.Uniform("line-work", day.Start) < ChancePerDay
        ? new(system.SpareBranches[(int)(draws.Uniform("line-work/branch", day.Start) * system.SpareBranches.Count)], day.At(new(8, 0)), day.At(new(16, 0)))
        : null;

    private static async Task TicketRepairAsync(Outage repair, string ticket, Caller market)
    {
        await market.SendAsync(ticket, Ticket(ticket, repair, OutageKind.Maintenance, "Urgent repair") with { Emergency = true });
        await market.SendAsync($"approve/{ticket}", new DecideOutageTicket { Participant = "market:operator", Ticket = ticket, Revision = 1, Approve = true });
    }

    private static SubmitTransmissionTicket Ticket(string name, Outage outage, OutageKind kind, string reason) =>
        new() { Ticket = name, Revision = 1, Branches = [outage.Facility], Kind = kind, Start = outage.Start, End = outage.End, Reason = reason };
}
