using MarketOps.Tests;
using static MarketOps.Market.Tests.Reserves.ReserveDesk;

namespace MarketOps.Market.Tests.Settlement;

public sealed class OperatingReserveTests(TestDatabase database)
{
    private const string DayAhead = LineItems.DayAheadOperatingReserve, Balancing = LineItems.BalancingOperatingReserve;

    private static readonly MarketRules OneCase = Lossless with { ScedLoadBiasPercent = 0 };

    // The turbine's hour costs 200 + 100 + 10 × 50 = $800, and earns 10 × $65, or 10 × $20. The trader has 3 of the 2,523 MWh that were bought.
    // At $65 the base unit would rather make the 5 MW that the turbine displaces: 5 × (65 - 20) = $225. The turbine's composite offer is $65, so it forgoes nothing.
    [Theory]
    [InlineData(true, 150, 0.18, 225)]
    [InlineData(false, 600, 0.71, 0)]
    public async Task ATurbineIsMadeWholeByThoseWhoBoughtDayAhead(bool fastStart, decimal credit, decimal tradersPart, decimal lostOpportunity)
    {
        await using var market = await TestMarket.OpenAsync(database, rules: OneCase with { FastStartPricing = fastStart });
        await market.AdmitAsync("trader");
        await market.AddUnitAsync("base", West, Flat(110, 20) with { Hours = [new() { HourBeginning = At(0), EconomicMaxMw = 100 }] });
        await market.AddUnitAsync("turbine", East, Flat(20, 50, minMw: 10).Starting(200, noLoadCost: 100, minRunHours: 1));
        await market.DemandAsync(_ => 105);
        await market.SendAsync("trader", Virtual(VirtualKind.Decrement, 3, 100));
        await market.AdvanceToAsync(Settled);

        Assert.Equal(-credit, await market.PartAsync("gen", DayAhead, "makeWholeCredit"));
        Assert.Equal([credit - tradersPart, tradersPart], [(await market.LinesAsync("lse"))[DayAhead], (await market.LinesAsync("trader"))[DayAhead]]);
        Assert.Equal(0, await market.PartAsync("gen", Balancing, "makeWholeCredit"));
        Assert.Equal(-lostOpportunity, await market.PartAsync("gen", Balancing, "lostOpportunityCredit"));
        Assert.Equal(lostOpportunity, await market.PartAsync("trader", Balancing, "deviationCharge"));

        var why = Assert.Single(await market.AskAsync(new ExplanationsQuery { Day = Day, LineItem = DayAhead, Resource = "turbine" }, "gen"));
        var (cost, revenue) = (why.Determinants.Single(one => one.Name == "offeredCost"), why.Determinants.Single(one => one.Name == "dayAheadRevenue"));
        Assert.Equal((800, 800 - credit), (cost.Value, revenue.Value));
        Assert.Equal(["offer_submitted_v1", "day_ahead_awarded_v1"], cost.Sources.Select(source => source.Type));
        Assert.All(revenue.Sources, source => Assert.Equal("run/day-ahead/2026-07-15", source.Cause));
        await market.AssertBalancedAndExplainedAsync();
    }

    [Fact]
    public async Task DeviationsAreJudgedNettedAndCharged()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: OneCase);
        await market.AdmitAsync("rival");
        await market.AdmitAsync("trader");
        await market.AddUnitAsync("steam", West, Flat(140, 20, minMw: 50) with { RampMwPerMinute = 6 }, status: new(true, Eve(0), 140));
        await market.ConnectAsync("fixed", West, 100);
        await market.SendAsync("gen", Offer("fixed", Flat(30, 0, minMw: 30) with { Status = CommitStatus.MustRun }));
        await market.AddUnitAsync("setter", East, Flat(300, 0) with { Schedules = [new() { Curve = [new(100, 28), new(300, 35)] }] }, "rival");
        await market.AddUnitAsync("peaker", East, OnlyIn(Flat(10, 1, minMw: 10).Starting(120, leadHours: 2), 20), "rival");
        await market.DemandAsync(hour => hour == 5 ? 350 : 200, _ => 200);
        await market.SendAsync("trader", Virtual(VirtualKind.Increment, 50, 30));

        // From 100 MW it can reach 130, and at $28 it would make all of its 140.
        foreach (var (interval, mw) in new[] { (12, 100), (13, 100), (14, 100), (15, 140), (24, 100), (25, 140) })
            await market.DispatchAsync(At(0, 5 * interval), 200, new ResourceTelemetry("steam", mw));
        await market.AdvanceToAsync(At(18, 30));
        await market.OrderAsync(new CancelCommitment { OperatingDay = Day, Resource = "peaker", Reason = "Not needed" });
        await market.AdvanceToAsync(At(24));
        await market.SendAsync("gen", Metered(new("steam", Readings(140, (12, 120), (13, 100), (14, 80), (24, 100))), new("fixed", Readings(30, (14, 90)))));
        await market.SendAsync("lse", new SubmitMeterReadings { Start = At(0), Revision = 1, Loads = [new(East, Readings(200))] });
        await market.AdvanceToAsync(Settled);

        // At 120 it follows. The second hour's 15 MW for five minutes are under 5 MWh; the other unit's 60 MW are just 5 MWh.
        var steam = await market.AskAsync(new DeviationsQuery { Day = Day, Resource = "steam" }, "gen");
        Assert.Equal(
            [
                (At(1, 5), DeviationRule.OffDispatch, 13.04m, -15, null),
                (At(1, 10), DeviationRule.FarOffDispatch, 30.43m, -60, null),
                (At(2), DeviationRule.OffDispatch, 13.04m, -15, DeviationExemption.BelowThreshold),
            ],
            steam.Select(row => (row.Start, row.Rule, row.OffDispatchPercent, row.DeviationMw, row.Exemption)));
        Assert.All(steam, row => Assert.Equal((130, 115, 140), (row.BasePointMw, row.RampLimitedMw, row.LmpDesiredMw)));
        Assert.Equal([new(At(1, 5), At(1, 10), "gen", DeviationKind.Bus, null, West, 100, 115, -15, 1.25m)], await market.AskAsync(new DeviationsQuery { Day = Day, Kind = DeviationKind.Bus }, "gen"));

        // The auditor's screen has the same verdicts: 15 MW, and 60 MW, for five minutes.
        Assert.Equal(
            [new(Day, "gen", "steam", DeviationRule.OffDispatch, At(1, 5), 5, 5, 0, 1.25m, 13.04m), new(Day, "gen", "steam", DeviationRule.FarOffDispatch, At(1, 10), 0, 5, 0, 5, 30.43m)],
            await market.AskAsync(new OffDispatchScreenQuery { Day = Day.AddDays(-1), LastDay = Day.AddDays(1), Resource = "steam" }));
        Assert.Equal([("fixed", 5m)], (await market.AskAsync(new OffDispatchScreenQuery { Day = Day })).Where(row => row.OverMwh > 0).Select(row => (row.Resource, row.OverMwh)));

        // Load that is bought at the zone and metered at a bus nets. A unit whose start was cancelled has not deviated.
        Assert.Equal(Enumerable.Repeat((Zone, -150m), 12), (await market.AskAsync(new DeviationsQuery { Day = Day }, "lse")).Select(row => (row.PnodeId, row.DeviationMw)));
        Assert.Empty(await market.AskAsync(new DeviationsQuery { Day = Day }, "rival"));

        // The increment sells 50 MW at $35 and buys them back at $28: $350, but for the rounding of each interval.
        var trader = await market.LinesAsync("trader");
        Assert.Equal((-50 * 35) + (12 * 116.67m), trader.Where(line => line.Key != Balancing).Sum(line => line.Value));

        // A quarter of the peaker's lead time had passed: $30, over 1.25, 150 and 50 MWh.
        Assert.Equal(-30, await market.PartAsync("rival", Balancing, "cancellationCredit"));
        Assert.Equal([0.19m, 22.36m, 7.45m], await ChargesAsync());
        await market.AssertBalancedAndExplainedAsync();

        // By the hour the steam unit averages 130 against a ramp-limited 133.75, and follows. That leaves 5, 150 and 50 MWh.
        await market.SettlingAsync(new ResettleDay { OperatingDay = Day, Reason = "Hourly balancing was still the rule.", Rules = OneCase with { HourlyBalancing = true } });
        await market.AdvanceToAsync(At(38));
        Assert.Equal([0.73m, 21.95m, 7.32m], await ChargesAsync());
        Assert.Equal([new(At(1), At(2), "gen", DeviationKind.Bus, null, West, 35, 30, 5, 5)], await market.AskAsync(new DeviationsQuery { Day = Day, Kind = DeviationKind.Bus }, "gen"));
        Assert.Equal(steam, await market.AskAsync(new DeviationsQuery { Day = Day, Participant = "gen", Resource = "steam", Version = 1 }));
        await Assert.ThrowsAsync<QueryRefusedException>(() => market.AskAsync(new DeviationsQuery { Day = Day, Participant = "gen" }, "rival"));
        await Assert.ThrowsAsync<QueryRefusedException>(() => market.AskAsync(new DeviationsQuery { Day = Day }));
        await market.AssertBalancedAndExplainedAsync();

        async Task<decimal[]> ChargesAsync() =>
            [await market.PartAsync("gen", Balancing, "deviationCharge"), await market.PartAsync("lse", Balancing, "deviationCharge"), await market.PartAsync("trader", Balancing, "deviationCharge")];
    }

    [Fact]
    public async Task LoadPaysForReliabilityAndThoseWhoDeviateForTheRest()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: OneCase);
        await market.AdmitAsync("rival");
        await market.AddUnitAsync("setter", West, Flat(200, 0) with { Schedules = [new() { Curve = [new(5, 5), new(45, 20), new(200, 900)] }] });
        await market.AddUnitAsync("cheap", West, Flat(50, 10));
        await market.AddUnitAsync("standby", East, OnlyIn(Flat(20, 50, minMw: 10).Starting(200, noLoadCost: 100), 1, 2));
        await market.AddUnitAsync("peaker", East, OnlyIn(Flat(10, 1, minMw: 10).Starting(60, leadHours: 2), 6));
        await market.AddUnitAsync("frail", East, Flat(30, 15), "rival");
        await market.DemandAsync(_ => 100);
        await market.AdvanceToAsync(At(0, 1));
        await market.OrderAsync(new CommitResource { OperatingDay = Day, Resource = "standby", Start = At(2), End = At(3), Reason = "Voltage" });
        await market.OrderAsync(new IssueDirective { OperatingDay = Day, Name = "hold", Start = At(4), End = At(4, 30), Reason = "Voltage", ManualDispatch = new("cheap", 40) });

        // Neither gains by a new offer, now that one must run and the other is to be held.
        await market.SendAsync("gen", Update("standby", 2, OnlyIn(Flat(20, 800, minMw: 10).Starting(9_000, noLoadCost: 700), 1, 2)));
        await market.SendAsync("gen", Update("cheap", 4, Flat(50, 1)));
        await market.AdvanceToAsync(At(4, 30));
        await market.OrderAsync(new CancelCommitment { OperatingDay = Day, Resource = "peaker", Reason = "Not needed" });
        await market.AdvanceToAsync(At(6));
        await market.SendAsync("rival", new SubmitOutageTicket { Ticket = "trip", Revision = 1, Resource = "frail", Kind = OutageKind.Unplanned, Start = At(6), End = At(7) });
        await market.SendAsync("gen", new SubmitMeterReadings { Start = At(2, 30), Revision = 1, Resources = [new("standby", [20])] });
        await market.AdvanceToAsync(Settled);

        // The standby's start, its hour of no-load, and 10 MW at $50 for that hour and the interval in which it climbs: $841.67. The 10 MW more
        // that it made once have no cost, but their revenue counts: 12 × $16.67 + $33.33.
        var parts = (await market.AskAsync(new AmountsQuery { Day = Day, LineItem = Balancing })).ToDictionary(row => $"{row.Resource ?? row.Account} {row.Part}", row => row.Amount);
        Assert.Equal(
            new Dictionary<string, decimal>
            {
                ["standby makeWholeCredit"] = -(841.67m - 233.37m),
                ["cheap lostOpportunityCredit"] = 6 * -8.33m, // 10 MW × ($20 - $10) / 12
                ["lse loadCharge"] = 608.30m + 49.98m,
                ["peaker cancellationCredit"] = -60m * 30 / 120,
                ["peaker makeWholeCredit"] = -10 * (900 - 20), // It sold at $20, and the cancellation left it to buy back at $900.
                ["rival deviationCharge"] = 15 + 8_800,
            },
            parts);

        // The unit that tripped lost 30 × $880 as well, but on its own account. In its other hours it earned 30 × ($20 - $15).
        var day = (await market.AskAsync(new ExplanationsQuery { Day = Day, LineItem = Balancing, Resource = "frail", Workings = true }, "rival")).Single(row => row.Part == "dayUncoveredCost");
        Assert.Equal((-23 * 150, 30 * 880), (day.Value, day.Determinants.Single(one => one.Name == "ownLoss").Value));
        Assert.Equal(Enumerable.Repeat<(DeviationRule?, decimal)>((DeviationRule.Tripped, -30), 12), (await market.AskAsync(new DeviationsQuery { Day = Day, Resource = "frail" }, "rival")).Select(row => (row.Rule, row.DeviationMw)));

        var start = (await market.AskAsync(new ExplanationsQuery { Day = Day, LineItem = Balancing, Resource = "standby", At = At(2), Workings = true }, "gen")).Single(row => row.Part == "offeredCost");
        var sources = start.Determinants.ToDictionary(one => one.Name, one => one.Sources);
        Assert.Equal(250, start.Value);
        Assert.Equal(["offer_submitted_v1", "offer_submitted_v1"], sources["startCost"].Select(source => source.Type));
        Assert.Equal("run/sced/2026-07-15T06:00:00Z", Assert.Single(sources["coveredMw"]).Cause);
        await market.AssertBalancedAndExplainedAsync();
    }

    [Fact]
    public async Task ReserveExcusesADeviationAndItsProfitLowersTheCredit()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: OneCase with { SynchronizedReserveMw = 30 });
        await market.AddUnitAsync("spinner", West, Flat(150, 20));
        await market.AddUnitAsync("standby", East, OnlyIn(Flat(40, 50, minMw: 10).Starting(200), 8));
        foreach (var (unit, offerMw, price) in new[] { ("spinner", 30, 6), ("standby", 10, 0) })
        {
            await market.OrderAsync(Terms(unit) with { ProvidesTier1 = false });
            await market.SendAsync("gen", Tier2(unit, offerMw, price));
        }

        await market.DemandAsync(_ => 100);
        await market.AdvanceToAsync(At(3, 2));
        await market.OrderAsync(new CommitResource { OperatingDay = Day, Resource = "standby", Start = At(8), End = At(9), Reason = "Voltage" });
        await market.OrderAsync(new CallReserveEvent { Event = "trip", Reason = "A unit tripped" });
        await market.AdvanceToAsync(At(3, 17));
        await market.OrderAsync(new EndReserveEvent { OperatingDay = Day, Event = "trip" });
        foreach (var (minute, mw) in new[] { (1, 100), (3, 100), (11, 130), (13, 130), (17, 130) })
            await market.SendAsync("gen", new ReportTelemetry { At = At(3, minute), Resources = [new("spinner", mw)] });
        await market.DispatchAsync(At(3, 20), 100, new ResourceTelemetry("spinner", 100));
        await market.AdvanceToAsync(At(24));
        await market.SendAsync("gen", Metered(new ResourceMeter("spinner", Readings(100, (12, 40), (38, 130), (60, 130), (61, 130))[..72])));
        await market.AdvanceToAsync(Settled);

        Assert.Equal(
            [(At(1), DeviationExemption.Tier2Reserve), (At(3, 10), DeviationExemption.ReserveResponse), (At(5), null), (At(5, 5), null)],
            (await market.AskAsync(new DeviationsQuery { Day = Day, Kind = DeviationKind.Unit }, "gen")).Select(row => (row.Start, row.Exemption)));
        Assert.Equal(2 * 30 / 12m, (await market.AskAsync(new DeviationsQuery { Day = Day }, "gen")).Sum(row => row.ChargedMwh));

        // The start and 10 MW at $50, less 10 MW at $20, and less the $6 that its 10 MW of reserve earned at no cost.
        var credit = Assert.Single(await market.AskAsync(new AmountsQuery { Day = Day, LineItem = Balancing, Resource = "standby" }, "gen"));
        Assert.Equal(-(200 + 500 - (12 * 16.67m) - (10 * 6)), credit.Amount);
        await market.AssertBalancedAndExplainedAsync();
    }

    private static SubmitVirtualBid Virtual(VirtualKind kind, decimal mw, decimal price) =>
        new() { OperatingDay = Day, Kind = kind, PnodeId = Hub, Revision = 1, Hours = [new(At(5), [new(mw, price)])] };

    private static UpdateOffer Update(string resource, int fromHour, GenerationOffer offer) => new() { OperatingDay = Day, Resource = resource, Revision = 2, From = At(fromHour), Offer = offer };

    private static GenerationOffer OnlyIn(GenerationOffer offer, params int[] hours) =>
        offer with { Hours = [.. Enumerable.Range(0, 24).Except(hours).Select(hour => new OfferHour { HourBeginning = At(hour), Status = CommitStatus.Unavailable })] };

    private static SubmitMeterReadings Metered(params ResourceMeter[] meters) => new() { Start = At(0), Revision = 1, Resources = meters };

    private static decimal[] Readings(decimal usualMw, params (int Interval, decimal Mw)[] others) =>
        [.. Enumerable.Range(0, 288).Select(interval => others.Where(other => other.Interval == interval).Select(other => other.Mw).FirstOrDefault(usualMw))];
}
