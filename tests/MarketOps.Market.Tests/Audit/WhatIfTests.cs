using MarketOps.Market.Audit;
using MarketOps.Tests;

namespace MarketOps.Market.Tests.Audit;

public sealed class WhatIfTests(TestDatabase database)
{
    [Fact]
    public async Task ASettledDayDiffersInNothingWithNoChangeAndByArithmeticWithACappedOffer()
    {
        await using var audited = await Auditing.ThreeUnitsAsync(database);
        var market = audited.Market;
        await market.AdvanceToAsync(At(25));
        await market.SendAsync("gen", new SubmitMeterReadings { Start = At(0), Revision = 1, Resources = [Meter("cheap", 100), Meter("mid", 50)] });
        await market.SendAsync("rival", new SubmitMeterReadings { Start = At(0), Revision = 1, Resources = [Meter("dear", 0)] });
        await market.AdvanceToAsync(Settled);

        var same = await market.WhatIfAsync();
        Assert.Equal((0, 0, 0, 0, 0), (same.Solves, same.Prices.Count, same.Dispatch.Count, same.Money.Count, same.Notes.Count));

        // At $30 the dear unit takes the last 50 MW from the one at $40, and sets the price at all four nodes.
        var capped = await market.WhatIfAsync(day => Changes.CapOffer(day, "dear", 30));
        Assert.Equal(2 * 4, capped.Prices.Count);
        Assert.All(capped.Prices, row => Assert.Equal((row.Market == MarketKind.DayAhead ? 24 : 288, 40, 30, -10), (row.Periods, row.RecordedMean, row.WhatIfMean, row.LargestChange)));
        Assert.Equal(
            [
                new(MarketKind.DayAhead, "dear", 24, 0, 50 * 24), new(MarketKind.DayAhead, "mid", 24, 50 * 24, 0),
                new(MarketKind.RealTime, "dear", 288, 0, 50 * 24), new DispatchDifference(MarketKind.RealTime, "mid", 288, 50 * 24, 0),
            ],
            capped.Dispatch);

        // The two units change places during the first five minutes, in which each is a mean 25 MW from its new award.
        Assert.Equal(
            [
                new("gen", LineItems.DayAheadEnergy, -150 * 24 * 40, -100 * 24 * 30),
                new("gen", LineItems.BalancingEnergy, 0, -25 * 30 / 12m),
                new("lse", LineItems.DayAheadEnergy, 150 * 24 * 40, 150 * 24 * 30),
                new("rival", LineItems.DayAheadEnergy, 0, -50 * 24 * 30),
                new MoneyDifference("rival", LineItems.BalancingEnergy, 0, 25 * 30 / 12m),
            ],
            capped.Money.Where(row => row.LineItem is LineItems.DayAheadEnergy or LineItems.BalancingEnergy));
        Assert.Equal(0, capped.Money.Sum(row => row.Change));

        // Neither what-if wrote anything. A dollar that is taken off a bill afterwards shows both in the sums and in the working.
        Assert.Empty((await audited.VerifyAsync()).Findings);
        var bill = await audited.AsOwnerAsync(
            "update mt_events set data = jsonb_set(data, '{lines,0,amount}', '143999') where stream_id = 'statement/2026-07-15/lse' returning seq_id");
        var report = await audited.VerifyAsync();
        report.AssertFinds(AuditCheck.Ledger, bill, "lines[0].amount is 143999, not 144000");
        report.AssertFinds(AuditCheck.Ledger, bill, "and its journal entries to");
        Assert.Contains(report.Findings, finding => finding.Message.Contains("sum to -1", StringComparison.Ordinal));

        static ResourceMeter Meter(string resource, decimal mw) => new(resource, [.. Enumerable.Repeat(mw, 288)]);
    }

    [Fact]
    public async Task ABidAnOutageAPriceBasedOfferAndARuleCanEachBeTakenAway()
    {
        // The $40 unit is out for two hours, so the last 50 MW cost $50 then. In the fourth hour a decrement bid takes 60 MW more, at $50 too.
        await using var audited = await Auditing.ThreeUnitsAsync(database);
        var market = audited.Market;
        await market.SendAsync("gen", new SubmitOutageTicket { Ticket = "leak", Revision = 1, Resource = "mid", Kind = OutageKind.Unplanned, Start = Eve(8), End = At(2) });
        await market.SendAsync("rival", new SubmitVirtualBid
        {
            OperatingDay = Day,
            Kind = VirtualKind.Decrement,
            PnodeId = East,
            Revision = 1,
            Hours = [new(At(3), [new(60, 99)])],
        });
        await market.SendAsync("rival", new ElectPriceBased { Resource = "dear" });
        await market.SendAsync("rival", Offer(
            "dear", Flat(100, 50) with { Schedules = [new() { Curve = [new(100, 44)] }, new() { Id = "price", Kind = ScheduleKind.Price, Curve = [new(100, 50)] }] }, revision: 2));
        await market.AdvanceToAsync(Eve(14));

        Assert.Equal((2, -10m, At(0)), ChangeInTheEast(await market.WhatIfAsync(day => Changes.DropOutageAsync(day, "leak"))));
        Assert.Equal((1, -10m, At(3)), ChangeInTheEast(await market.WhatIfAsync(day => Changes.DropBids(day, "rival", East))));
        Assert.Equal((3, -6m, At(0)), ChangeInTheEast(await market.WhatIfAsync(day => Changes.CapOffer(day, "dear", price: null))));
        var held = await market.WhatIfAsync(day => Changes.UseRules(day, "2015", [("EnergyPriceCap", "47")]));
        Assert.Equal((3, -3m, At(0)), ChangeInTheEast(held));
        Assert.Contains("no money to compare", Assert.Single(held.Notes));

        await RefusedAsync("'ghost' has no offer", day => Changes.CapOffer(day, "ghost", 1));
        await RefusedAsync("bid at node 1", day => Changes.DropBids(day, "rival", West));
        await RefusedAsync("no rule 'colour'", day => Changes.UseRules(day, null, [("colour", "red")]));
        await RefusedAsync("offerCap cannot have that value", day => Changes.UseRules(day, null, [("offerCap", "much")]));
        await RefusedAsync("rules.offerCap", day => Changes.UseRules(day, null, [("offerCap", "-1")]));
        await RefusedAsync("no preset '1999'", day => Changes.UseRules(day, "1999", []));

        static (int, decimal, DateTimeOffset) ChangeInTheEast(WhatIfReport report) => report.Prices.Where(row => row.PnodeId == East).Select(row => (row.Periods, row.LargestChange, row.LargestAt)).Single();

        async Task RefusedAsync(string words, Func<Excerpt, Change> change) =>
            Assert.Contains(words, (await Assert.ThrowsAsync<WhatIfException>(() => market.WhatIfAsync(change))).Message);
    }
}
