using System.Globalization;
using MarketOps.Market.Outages;
using MarketOps.Market.Platform;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;
using MarketOps.Tests;

namespace MarketOps.Market.Tests;

public sealed class TransmissionTicketTests(TestDatabase database)
{
    private static readonly NetworkModel Lines = TwoBuses(Line("a", 60) with { Owner = "wires" }, Line("b", 60));
    private static readonly Actor Wires = new(Role.Participant, "wires");

    private static readonly SubmitTransmissionTicket Work =
        new() { Ticket = "work", Revision = 1, Branches = ["a"], Kind = OutageKind.Maintenance, Start = At(2), End = At(3, 30) };

    [Theory]
    [InlineData("2026-07-13T10:00-04:00", "2026-07-16T10:00-04:00")] // Monday
    [InlineData("2026-07-10T10:00-04:00", "2026-07-15T10:00-04:00")] // Friday
    [InlineData("2026-07-11T10:00-04:00", "2026-07-16T00:00-04:00")] // Saturday
    [InlineData("2026-11-24T10:00-05:00", "2026-11-30T10:00-05:00")] // Over Thanksgiving
    [InlineData("2027-07-02T10:00-04:00", "2027-07-08T10:00-04:00")] // Over a Fourth of July that is kept on Monday
    [InlineData("2026-10-30T10:00-04:00", "2026-11-04T10:00-05:00")] // Over a change of the clocks
    public void NoticeIsThreeBusinessDaysUnlessItIsAnEmergency(string sent, string earliest)
    {
        var (now, start) = (DateTimeOffset.Parse(sent, CultureInfo.InvariantCulture), DateTimeOffset.Parse(earliest, CultureInfo.InvariantCulture));
        var late = Work with { Start = start.AddSeconds(-1), End = start.AddHours(1) };

        Assert.Empty(Codes(late with { Start = start }, now));
        Assert.Equal([FaultCodes.NoticeTooShort], Codes(late, now));
        Assert.Empty(Codes(late with { Emergency = true, Reason = "Hot joint" }, now));
        Assert.Equal([FaultCodes.MissingField], Codes(late with { Emergency = true }, now));
        Assert.Equal([FaultCodes.BadPeriod], Codes(late with { Kind = OutageKind.Unplanned }, now));
    }

    [Fact]
    public void ARevisionKeepsItsNoticeOnlyIfItAsksForNoMore()
    {
        var ticket = OutageTicket.Empty.Evolve(new TransmissionTicketSubmitted("wires", Work));
        var emergency = OutageTicket.Empty.Evolve(new TransmissionTicketSubmitted("wires", Work with { Emergency = true }));

        Assert.Empty(Codes(Work with { Revision = 2, End = At(3) }, Eve(8), ticket));
        Assert.Equal([FaultCodes.NoticeTooShort], Codes(Work with { Revision = 2, End = At(4) }, Eve(8), ticket));
        Assert.Equal([FaultCodes.NoticeTooShort], Codes(Work with { Revision = 2 }, Eve(8), emergency));
    }

    [Fact]
    public async Task TicketsChangeTheTopologyOfEveryLaterRun()
    {
        await using var market = await TestMarket.OpenAsync(database, Lines);
        await market.AdmitAsync("wires");
        await market.AddUnitAsync("cheap", West, Flat(300, 20));
        await market.AddUnitAsync("dear", East, Flat(300, 50));
        await market.DemandAsync(_ => 150);
        var work = Work with { Emergency = true, Reason = "Hot joint" };
        var split = work with { Ticket = "split", Branches = ["a", "b"], Start = At(5), End = At(6) };
        var review = new DecideOutageTicket { Participant = "wires", Ticket = "work", Revision = 1, Approve = true };

        AssertRefused(await market.TryAsync("gen", work), FaultCodes.Forbidden, "branches[0]");
        AssertRefused(await market.TryAsync("wires", split), FaultCodes.Forbidden, "branches[1]");
        AssertRefused(await market.TryAsync("wires", work with { Branches = ["c"] }), FaultCodes.NotFound, "branches[0]");
        AssertRefused(await market.TryAsync("wires", work with { Ticket = "market-1" }), FaultCodes.ReservedTicket, "ticket");
        await market.SendAsync("wires", work);
        await market.SendAsync("wires", work with { Ticket = "denied", Start = At(0), End = At(1) });
        await market.SendAsync("wires", work with { Ticket = "dropped", Start = At(1), End = At(2) });
        await market.OrderAsync(split);
        Assert.Empty(await market.AskAsync(new TransmissionOutagesQuery { Day = Day }, "gen"));
        await market.OrderAsync(review);
        await market.OrderAsync(review with { Ticket = "denied", Approve = false });
        await market.OrderAsync(review with { Ticket = "dropped" });
        await market.OrderAsync(review with { Participant = "market:operator", Ticket = "split" });
        AssertRefused(await market.TryAsync("gen", new EndOutageTicket { Participant = "wires", Ticket = "dropped" }), FaultCodes.Forbidden, "participant");
        await market.SendAsync("wires", new EndOutageTicket { Ticket = "dropped" });
        var published = await market.AskAsync(new TransmissionOutagesQuery { Day = Day }, "gen");
        Assert.Equal([("split", null), ("work", null)], published.Select(row => (row.Ticket.Ticket, row.Ticket.Reason)));

        // A model may reorder its branches, but not drop one that is ticketed.
        AssertRefused(await market.TryOrderAsync(new LoadNetwork { Network = TwoBuses(Line("b", 60)) }), FaultCodes.BranchTicketed, "network.branches");
        await market.OrderAsync(new LoadNetwork { Network = TwoBuses(Line("b", 70), Line("a", 60) with { Owner = "wires" }) });

        // The lines share the flow equally, so both carry 120 MW and b alone 70. With neither, each bus is an island.
        await market.AdvanceToAsync(Eve(11, 1));
        Assert.Equal([120, 120, 70, 70, 120, 0, 120], (await market.AwardedMwAsync("cheap"))[..7]);
        Assert.Equal(150, (await market.AwardedMwAsync("dear"))[5]);
        Assert.Equal(50, (await market.PriceAsync(MarketKind.DayAhead, At(5), East)).Lmp);

        var trip = Work with { Ticket = "trip", Kind = OutageKind.Unplanned, Start = At(0, 3), End = At(1) };
        await market.AdvanceToAsync(At(0, 3));
        await market.SendAsync("wires", trip);
        await market.AdvanceToAsync(At(0, 8));
        await market.OrderAsync(trip with { Branches = ["b"], Start = At(0, 8), End = At(0, 15) });
        await market.AdvanceToAsync(At(0, 18));
        await market.OrderAsync(new EndOutageTicket { Participant = "wires", Ticket = "trip" });
        await market.AdvanceToAsync(At(0, 21));
        Assert.Equal([120, 70, 0, 70, 120], await market.BasePointsAsync("cheap", At(0), 5));
        Assert.Equal(
            [("denied", OutageStatus.Denied), ("dropped", OutageStatus.Cancelled), ("trip", OutageStatus.Completed), ("work", OutageStatus.Approved)],
            (await market.AskAsync(new TransmissionOutagesQuery { Day = Day }, "wires")).Where(row => row.Participant == "wires").Select(row => (row.Ticket.Ticket, row.Status)));
    }

    private static string[] Codes(SubmitTransmissionTicket command, DateTimeOffset now, OutageTicket? ticket = null) =>
    [
        .. TransmissionRules.Decide(command, Wires, ticket ?? OutageTicket.Empty, Network.Empty.Evolve(new NetworkLoaded(Lines)), Rulebooks.Empty, now)
            .Faults.Select(fault => fault.Code),
    ];
}
