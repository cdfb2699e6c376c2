using MarketOps.Contracts;

namespace MarketOps.Sandbox.Actors;

/// <summary>On some days the operator takes one branch out for repair during working hours.</summary>
internal sealed class LineCrews(PowerSystem system, Draws draws) : IActor
{
    private const double ChancePerDay = 0.2;

    public IEnumerable<Move> MovesFor(MarketDay day) =>
        system.SpareBranches.Count > 0 && draws.Uniform("line-work", day.Start) < ChancePerDay
            ? [new(day.Previous.At(new TimeOnly(8, 45)), desk => TicketAsync(day, desk.Operator))]
            : [];

    // A simulation begins on its first day's eve, too late for three business days' notice.
    private async Task TicketAsync(MarketDay day, Caller market)
    {
        var ticket = $"line-work-{day}";
        await market.SendAsync(ticket, new SubmitTransmissionTicket
        {
            Ticket = ticket,
            Revision = 1,
            Branches = [system.SpareBranches[(int)(draws.Uniform("line-work/branch", day.Start) * system.SpareBranches.Count)]],
            Kind = OutageKind.Maintenance,
            Start = day.At(new TimeOnly(8, 0)),
            End = day.At(new TimeOnly(16, 0)),
            Emergency = true,
            Reason = "Urgent repair",
        });
        await market.SendAsync($"approve/{ticket}", new ReviewOutageTicket { Participant = "market:operator", Ticket = ticket, Revision = 1, Approve = true });
    }
}
