using MarketOps.Engine;
using MarketOps.Market.Audit;
using MarketOps.Market.Platform;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Settlement;
using MarketOps.Market.Tests.Audit;
using MarketOps.Tests;

namespace MarketOps.Market.Tests.Settlement;

public sealed class ResettlementTests(TestDatabase database)
{
    [Fact]
    public async Task ALateReadingACorrectedPriceAndACorrectedRuleEachMakeAVersion()
    {
        await using var market = await OpenAsync();
        await market.DispatchAsync(At(0), 66);
        await market.AdvanceToAsync(Settled);
        var first = await market.AskAsync(new StatementsQuery { Day = Day, Version = 1 });

        // The zone was a tenth above its forecast, so the missing first reading is the purchase and a tenth: 6 MW at $24 for five minutes.
        Assert.Equal(12, (await market.LinesAsync("lse"))[LineItems.BalancingEnergy]);
        Assert.Equal([new("lse", null, Zone, At(0), At(24), MeterDoubt.EstimatedFromPurchase)], await market.AskAsync(new MeterFlagsQuery { Day = Day }, "lse"));

        var late = await market.TryAsync("lse", new SubmitMeterReadings { Start = At(0), Revision = 1, Loads = [new(Zone, [70])] });
        Assert.Equal(FaultCodes.Resettles, Assert.Single(late.Warnings).Code);
        await market.SendAsync("lse", new SubmitMeterReadings { Start = At(0, 5), Revision = 2, Loads = [new(Zone, [61])] });
        await market.AdvanceToAsync(At(38));
        await market.OrderAsync(new CorrectPrices { OperatingDay = Day, Market = MarketKind.RealTime, Start = At(0), Version = 2, Reason = "Bad data", Nodes = [new(West, 48), new(East, 48)] });
        await market.AdvanceToAsync(At(40));
        await market.SettlingAsync(new ResettleDay { OperatingDay = Day, Reason = "Hourly balancing was still the rule.", Rules = Lossless with { HourlyBalancing = true } });
        await market.AdvanceToAsync(At(41));

        // 11 MW × $24 / 12; then 10 MW × $48 / 12 + $2; then a mean of 11/12 MW at a mean of $26.
        Assert.Equal(
            [(1, 12m, 0m), (2, 22, 10), (3, 42, 20), (4, 23.83m, -18.17m)],
            (await market.AskAsync(new StatementsQuery { Day = Day, LineItem = LineItems.BalancingEnergy }, "lse")).Select(row => (row.Version, row.Amount, row.Adjustment)));
        Assert.Equal(first, await market.AskAsync(new StatementsQuery { Day = Day, Version = 1 }));

        var change = Assert.Single(await market.AskAsync(new StatementChangesQuery { Day = Day, Version = 3, LineItem = LineItems.BalancingEnergy }, "lse"));
        var price = Assert.Single(change.Changes);
        Assert.Equal((At(0), 20m, 40m, "Prices were corrected."), (change.Start, change.Before, change.After, Assert.Single(change.Reasons)));
        Assert.Equal(("energyPrice", 24m, 48m, "prices_corrected_v1"), (price.Name, price.Before, price.After, Assert.Single(price.Sources).Type));
        Assert.Equal("settlement/2026-07-15, version 4", (await market.Operator.QueryAsync(new LedgerQuery { Day = Day }, Cancellation)).CaughtUpTo?.Step);
        await market.AssertBalancedAndExplainedAsync();

        // A what-if keeps the corrected rule unless that is the one that it changes: back to five minutes, version 3's $42.
        Assert.Empty((await market.WhatIfAsync(day => Changes.UseRules(day, null, [("outputGapMargin", "6")]))).Money);
        Assert.Contains(new("lse", LineItems.BalancingEnergy, 23.83m, 42), (await market.WhatIfAsync(day => Changes.UseRules(day, null, [("hourlyBalancing", "false")]))).Money);

        await market.AdvanceToAsync(At(24 * 61));
        AssertRefused(await market.TryAsync("lse", new SubmitMeterReadings { Start = At(0), Revision = 3, Loads = [new(Zone, [1])] }), FaultCodes.GateClosed, "start");
    }

    [Fact]
    public async Task AnAmountIsExplainedDownToItsOfferAndItsRun()
    {
        await using var market = await OpenAsync();
        AssertRefused(await market.TrySettlingAsync(new ResettleDay { OperatingDay = Day, Reason = "Too soon" }), FaultCodes.WrongState, "operatingDay");
        await market.DispatchAsync(At(0), 60, new ResourceTelemetry("unit", 60));
        await market.AdvanceToAsync(At(1));
        await market.SendAsync("gen", new SubmitMeterReadings { Start = At(0), Revision = 1, Resources = [new("unit", [6])] });
        await market.SendAsync("lse", new SubmitMeterReadings { Start = At(0), Revision = 1, Loads = [new(Zone, [60_000])] });
        await market.AdvanceToAsync(Settled);

        var why = Assert.Single(await market.AskAsync(new ExplanationsQuery { Day = Day, LineItem = LineItems.DayAheadEnergy, Resource = "unit", At = At(3, 20) }, "gen"));
        Assert.Equal((-60 * 24m, "-dayAheadMw * energyPrice", At(3), At(4)), (why.Value, why.Formula, why.Start, why.End));
        Assert.Equal([("dayAheadMw", 60m), ("energyPrice", 24m)], why.Determinants.Select(determinant => (determinant.Name, determinant.Value)));
        Assert.Equal(["offer_submitted_v1", "day_ahead_awarded_v1"], why.Determinants[0].Sources.Select(source => source.Type));
        Assert.Equal("run/day-ahead/2026-07-15", Assert.Single(why.Determinants[1].Sources).Cause);

        var flags = await market.AskAsync(new MeterFlagsQuery { Day = Day });
        Assert.Equal([("gen", MeterDoubt.FarFromTelemetry), ("lse", MeterDoubt.AboveZoneLoad)], flags.Where(row => row.Start == At(0)).Select(row => (row.Participant, row.Flag)));
        await Assert.ThrowsAsync<QueryRefusedException>(() => market.AskAsync(new ExplanationsQuery { Day = Day, Account = "gen" }, "lse"));
        await Assert.ThrowsAsync<QueryRefusedException>(() => market.AskAsync(new AmountsQuery { Day = Day, LineItem = "Energy" }));
    }

    [Fact]
    public async Task ADayWithAPeriodThatHasNoPriceIsWithheldUntilOneIsPosted()
    {
        var engine = new EngineLink((problem, options, cancellation) =>
            problem.PeriodCount == 24 || problem.LoadMw[0].Sum() > 900 ? throw new InfeasibleProblemException("No schedule.") : Clearing.Solve(problem, options, cancellation));
        await using var market = await OpenAsync(options => options with { Engine = engine });
        await market.DispatchAsync(At(0), 1_000, new ResourceTelemetry("unit", 60));
        await market.DispatchAsync(At(0, 5), 60);
        await market.AdvanceToAsync(Settled);

        Assert.Empty(await market.AskAsync(new LedgerQuery { Day = Day }));
        Assert.StartsWith("There is no realTime price for 2026-07-15T04:00:00Z.", Assert.Single(await market.AskAsync(new SettlementsQuery { Day = Day })).WithheldBecause, StringComparison.Ordinal);

        await market.OrderAsync(new CorrectPrices { OperatingDay = Day, Market = MarketKind.RealTime, Start = At(0), Version = 2, Reason = "None", Nodes = [new(West, 24), new(East, 24)] });
        await market.AdvanceToAsync(At(38));
        Assert.Equal([null, 1], (await market.AskAsync(new SettlementsQuery { Day = Day })).Select(row => row.Version));
        await market.AssertBalancedAndExplainedAsync();
    }

    [Fact]
    public async Task AServerThatFallsSilentIsEstimatedFromItsShare()
    {
        var tomorrow = Day.AddDays(1);
        await using var audited = new SealedMarket(await OpenAsync(days: 2));
        var market = audited.Market;
        await market.SendAsync("gen", Offer("unit", Flat(100, 24), day: tomorrow));
        await market.OrderAsync(new SubmitLoadForecast { OperatingDay = tomorrow, Revision = 1, Zones = [new("Z", [.. Enumerable.Repeat(50m, 24)])] });
        await market.AdvanceToAsync(At(24));
        await market.SendAsync("lse", new SubmitMeterReadings { Start = At(0), Revision = 1, Loads = [new(Zone, [.. Enumerable.Repeat(60m, 288)])] });
        await market.AdvanceToAsync(Settled.AddDays(1));

        Assert.Equal(24 * 50 * 24, (await market.LinesAsync("lse", tomorrow))[LineItems.BalancingEnergy]);
        Assert.Equal(MeterDoubt.EstimatedFromLoadShare, Assert.Single(await market.AskAsync(new MeterFlagsQuery { Day = tomorrow }, "lse")).Flag);

        // The first day was settled during the second, and its rows say when. That must not trouble an audit of the second alone.
        Assert.Empty((await audited.VerifyAsync(new(tomorrow, tomorrow))).Findings);
    }

    [Fact]
    public void APoolThatIsOutByACentStopsTheDay()
    {
        var ledger = new Ledger(new OperatingDay(Day, Lossless, 1));
        ledger.Carry(Form.Carry(LineItems.Regulation, "stray", Cadence.Day, "A cent"), 0, 0.01m);

        Assert.Equal("The regulation pool is out by 0.01.", Assert.Throws<UnsettledException>(ledger.RequireBalance).Message);
    }

    private async Task<TestMarket> OpenAsync(Func<MarketOptions, MarketOptions>? configure = null, int days = 1)
    {
        var market = await TestMarket.OpenAsync(database, rules: Lossless with { ScedLoadBiasPercent = 0 }, days: days, configure: configure);
        await market.AddUnitAsync("unit", West, Flat(100, 24));
        await market.DemandAsync(_ => 60);
        return market;
    }
}
