using MarketOps.Market.Calendar;
using MarketOps.Market.DayAhead;
using MarketOps.Market.Rulebook;
using MarketOps.Tests;

namespace MarketOps.Market.Tests;

public sealed class ScheduleDeclineTests(TestDatabase database)
{
    private static readonly RequestScheduleDecline Request = new() { OperatingDay = Day, Resource = "steam" };

    [Theory]
    [InlineData(0, 45)]
    [InlineData(10, 10)]
    [InlineData(180, 180)]
    public void NoticeIsTheLeadTimeOrFortyFiveMinutesIfThereIsNone(int leadMinutes, int noticeMinutes)
    {
        IEnumerable<string> Codes(DateTimeOffset now) => ScheduleDeclineRules
            .Decide(Request, "gen", ScheduleDecline.Empty, [new(At(6), At(9))], TimeSpan.FromMinutes(leadMinutes), new Gate(new OperatingDay(Day, Lossless, 1), true, DayProgress.Empty, now))
            .Faults.Select(fault => fault.Code);

        Assert.Empty(Codes(At(6, -noticeMinutes)));
        Assert.Equal([FaultCodes.NoticeTooShort], Codes(At(6, -noticeMinutes).AddMilliseconds(1)));
    }

    [Fact]
    public async Task ADeclinedScheduleIsNotRunAndANeededOneIsAForcedOutage()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AdmitAsync("other");
        await market.AddUnitAsync("steam", West, Flat(50, 20, minMw: 10).Starting(10, leadHours: 2, noLoadCost: 1));
        await market.AddUnitAsync("wind", West, Flat(30, 5));
        await market.AddUnitAsync("dear", West, Flat(300, 50), owner: "other");
        await market.DemandAsync(hour => hour < 2 ? 80 : 0);
        var review = new ReviewScheduleDecline { OperatingDay = Day, Resource = "steam", Needed = true };
        var decline = new ConcludeScheduleDecline { OperatingDay = Day, Resource = "steam", Decline = true };

        await market.AdvanceToAsync(Eve(12));
        AssertRefused(await market.TryAsync("gen", Request), FaultCodes.NotScheduled, "operatingDay");
        await market.AdvanceToAsync(Eve(15));
        AssertRefused(await market.TryAsync("other", Request), FaultCodes.Forbidden, "resource");
        AssertRefused(await market.TryAsync("gen", Request with { From = At(2) }), FaultCodes.NotScheduled, "resource");
        await market.SendAsync("gen", Request);
        AssertRefused(await market.TryAsync("gen", decline), FaultCodes.WrongState, "resource");
        await market.SendAsync("gen", decline with { Decline = false });
        await market.SendAsync("gen", Request);
        await market.OrderAsync(review);
        AssertRefused(await market.TryAsync("other", decline), FaultCodes.NotFound, "resource");
        await market.SendAsync("gen", decline);
        await market.SendAsync("gen", Request with { Resource = "wind" });
        await market.OrderAsync(review with { Resource = "wind", Needed = false });
        await market.SendAsync("gen", decline with { Resource = "wind" });

        Assert.Equal(
            [("steam", DeclineStatus.Declined, Eve(22), true), ("wind", DeclineStatus.Declined, Eve(23, 15), false)],
            (await market.AskAsync(new ScheduleDeclinesQuery { Day = Day }, "gen")).Select(row => (row.Resource, row.Status, row.NoticeDue, row.Needed!.Value)));
        Assert.Empty(await market.AskAsync(new ScheduleDeclinesQuery { Day = Day }, "other"));
        Assert.Empty(await market.AskAsync(new CommitmentsQuery { Day = Day }, "gen"));
        var forced = Assert.Single(await market.AskAsync(new GeneratorOutagesQuery { Day = Day }, "gen")).Ticket;
        Assert.Equal(("steam", OutageKind.Unplanned, At(0), At(2)), (forced.Resource, forced.Kind, forced.Start, forced.End));
        AssertRefused(await market.TryAsync("gen", new EndOutageTicket { Ticket = forced.Ticket }), FaultCodes.ReservedTicket, "ticket");
        AssertRefused(await market.TryAsync("gen", forced with { Revision = 2, End = At(1) }), FaultCodes.ReservedTicket, "ticket");

        await market.AdvanceToAsync(Settled);
        Assert.Equal([0, 0], await market.BasePointsAsync("steam", At(0), 2));
        Assert.Equal([0, 0], await market.BasePointsAsync("wind", At(0), 2));
        Assert.Equal([80, 80], await market.BasePointsAsync("dear", At(0), 2));

        // The awards of 80 MW for two hours stand, and are bought back at the dear unit's $50: $333.33 in each interval.
        Assert.Equal([50, 50, 0], (await market.AwardedMwAsync("steam"))[..3]);
        var ledger = await market.AskAsync(new LedgerQuery { Day = Day }, "gen");
        Assert.Equal(24 * 333.33m, ledger.Single(row => row.LineItem == "Balancing Spot Market Energy").Amount);
    }
}
