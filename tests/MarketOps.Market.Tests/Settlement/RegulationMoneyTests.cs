using MarketOps.Market.Platform;
using MarketOps.Market.Regulation;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;
using MarketOps.Market.Settlement;
using MarketOps.Market.Tests.Performance;
using MarketOps.Tests;

namespace MarketOps.Market.Tests.Settlement;

public sealed class RegulationMoneyTests(TestDatabase database)
{
    private const string Item = LineItems.Regulation;

    private static readonly MarketRules Rules = RegulationDesk.Requiring(20) with { SchedulingReservePercent = 10 };

    [Fact]
    public async Task ADayOfRegulationAndSchedulingReserveIsPaidChargedAndSettledAgain()
    {
        await using var market = await RunDayAsync();

        await AssertPaidByPerformanceAsync(market);
        await AssertSchedulingReserveAsync(market);
        await AssertLateSamplesResettleAsync(market);
        await AssertCorrectionsAsync(market);

        await market.AdvanceToAsync(At(72));
        AssertRefused(await market.TryOrderAsync(new ReportRegulationSignals { Start = At(5), RegA = [0, 1] }), FaultCodes.GateClosed, "start");
    }

    [Fact]
    public void ShouldersAndWaterAreValuedAtRealTimePrices()
    {
        var day = new OperatingDay(Day, Lossless, 1);
        decimal[] lmps = [30, 50, 44, 10];
        var prices = new PriceSeries(day, MarketKind.RealTime, [.. Enumerable.Range(0, 288).Select(i => new CurrentPrices(1, new([West], [lmps[i / 12 % 4]], [0], [0]), 0))]);
        var steam = new OpportunityTerms(0, 100, 0, 100, RampMwPerMinute: 1, new([new(100, 20)], false));
        var provided = new RegulationProvided(new("gen", "unit", RegulationSignal.RegA, 15, false, At(0)), West, new(0), 0, 0, steam);
        RegulationOpportunity From(int first, int until) => new(day, prices, West, [.. Enumerable.Range(0, 288).Select(i => i >= first && i < until ? new Stored<RegulationProvided>(1, provided) : null)]);

        // Moving 15 MW takes a quarter of an hour, at margins of $30 − $20 before and $44 − $20 after.
        Assert.Equal((15 * 10 / 4m) + (15 * 24 / 4m), From(12, 24).InShoulders(1));
        Assert.Equal(15 * 10 / 4m, From(12, 25).InShoulders(1));
        Assert.Equal(0, From(13, 23).InShoulders(1));
        Assert.Equal(0, From(0, 288).InShoulders(0) + From(0, 288).InShoulders(23));

        // The water was worth $99 day-ahead, and (30 + 10) ÷ 2 in real time.
        var hydro = provided with { Terms = steam with { Water = new(ScheduledMw: 100, AverageLmp: 99, [At(0), At(3)]) } };
        Assert.Equal(15 * (50 - 20), From(12, 24).PerHour(hydro, new(12, 1)));
    }

    // The steam unit is the worked example: 10 MW at $6 and $0.50, a mileage of 4, $4 of lost opportunity and a score of 0.8 make $12.50 and $2.50.
    private static async Task AssertPaidByPerformanceAsync(TestMarket market)
    {
        // With no data it keeps its 0.8: 10 × 0.8 × 15 = 120, which is just its cost of 10 × (6 + 0.5 × 4 + 4). RegD moves five times as far as RegA,
        // so the battery earns 2 × (12.5 + 2.5 × 5) ÷ 12 = 4.17 an interval. Those $170.04 bought 8 + 2 MWh, so the bilateral's 2 MW move $34.01.
        Assert.Equal("battery ancillaryProfit 50.04, battery clearingCredit -50.04, bilateralMwTransfer 34.01, steam clearingCredit -120", await market.HourAsync("gen", Item, 0));
        Assert.Equal("loadCharge 113.36", await market.HourAsync("lse", Item, 0));
        Assert.Equal("bilateralMwTransfer -34.01, loadCharge 56.68", await market.HourAsync("coop", Item, 0));

        // The $40 for its lost opportunity in this hour and the next, by the interval, are revenue to its balancing make-whole.
        var day = await market.AskAsync(new ExplanationsQuery { Day = Day, Resource = "steam", Part = "dayUncoveredCost", LineItem = LineItems.BalancingOperatingReserve, Workings = true }, "gen");
        Assert.Equal(24 * 3.333333m, Assert.Single(day).Determinants.Single(one => one.Name == "ancillaryOpportunity").Value);

        // Half strength scores 0.833333, and earns 10 × 0.833333 × 15 ÷ 12 = 10.42 an interval. The signal moved 71.96, so it cost (10 × (6 + 35.98) + 40) ÷ 12 = 38.32.
        Assert.Equal("steam clearingCredit -125.04, steam makeWholeCredit -334.8", await market.HourAsync("gen", Item, 1));
        var why = (await market.AskAsync(new ExplanationsQuery { Day = Day, LineItem = Item, Resource = "steam", At = At(1) }, "gen")).Single(row => row.Part == "makeWholeCredit");
        string SourceOf(string name) => Assert.Single(why.Determinants.Single(determinant => determinant.Name == name).Sources).Type;
        Assert.Equal(
            ("regulation_priced_v1", "regulation_scored_v1", "regulation_mileage_measured_v1", "regulation_offer_submitted_v1"),
            (SourceOf("assignedMw"), SourceOf("score"), SourceOf("mileage"), SourceOf("capabilityOffer")));

        // It ignored the signal, and forfeits its lost opportunity too.
        Assert.Equal("", await market.HourAsync("gen", Item, 2));
    }

    // A tenth of 150 MW, at the marginal unit's offer of $2. In one hour, half of the cooperative's third goes to the other server.
    private static async Task AssertSchedulingReserveAsync(TestMarket market)
    {
        Assert.Equal(-24 * 15 * 2, (await market.LinesAsync("gen"))[LineItems.SchedulingReserve]);
        Assert.Equal("bilateralPercentTransfer -5, loadCharge 10", await market.HourAsync("coop", LineItems.SchedulingReserve, 5));
        Assert.Equal((24 * 20) + 5, (await market.LinesAsync("lse"))[LineItems.SchedulingReserve]);
    }

    // Twenty perfect minutes beside the twenty of nothing score 0.5: 10 × 0.5 × 15, made whole to 12 × 38.32.
    private static async Task AssertLateSamplesResettleAsync(TestMarket market)
    {
        var late = await market.TryAsync("gen", new ReportRegulationResponses { Start = At(2, 40), Resources = [new("steam", Regulating.Samples(600, 10, 1_200))] });
        Assert.Equal(FaultCodes.Resettles, Assert.Single(late.Warnings).Code);
        await market.AdvanceToAsync(At(38));
        Assert.Equal("steam clearingCredit -75, steam makeWholeCredit -384.84", await market.HourAsync("gen", Item, 2));

        // The same block again changes no score, and makes no version.
        await market.RespondAsync("steam", At(2), 1, 40, 60);
        await market.AdvanceToAsync(At(40));
        Assert.Equal(["The meters closed.", "Regulation was scored again."], await market.ReasonsAsync(Day));
        await market.AssertBalancedAndExplainedAsync();
    }

    private static async Task AssertCorrectionsAsync(TestMarket market)
    {
        var correction = new CorrectPrices { OperatingDay = Day, Market = MarketKind.RealTime, Start = At(0), Version = 2, Reason = "Bad data" };
        await market.OrderAsync(correction with { Nodes = [new(West, 36), new(East, 36)] });
        await market.OrderAsync(correction with { Market = MarketKind.DayAhead, Start = At(5), SchedulingReservePrice = 3 });
        await market.AdvanceToAsync(At(42));

        // $12 more of LMP on 10 MW for five minutes.
        Assert.EndsWith("steam clearingCredit -120, steam makeWholeCredit -10", await market.HourAsync("gen", Item, 0), StringComparison.Ordinal);
        Assert.Equal("marginal ancillaryProfit 15, marginal clearingCredit -45", await market.HourAsync("gen", LineItems.SchedulingReserve, 5));

        // By the hour nothing is rounded twelve times, and the first hour's mean LMP of $25 loses 10 × $5.
        await market.SettlingAsync(new ResettleDay { OperatingDay = Day, Reason = "Hourly", Rules = Rules with { HourlyBalancing = true } });
        await market.AdvanceToAsync(At(43));
        Assert.Equal(
            "battery ancillaryProfit 50, battery clearingCredit -50, bilateralMwTransfer 36, steam clearingCredit -120, steam makeWholeCredit -10", await market.HourAsync("gen", Item, 0));
        Assert.Equal("steam clearingCredit -125, steam makeWholeCredit -334.8", await market.HourAsync("gen", Item, 1));
        await market.AssertBalancedAndExplainedAsync();
    }

    private static RegulationOffer During(int hours, RegulationStatus status, RegulationOffer offer) =>
        offer with { Status = RegulationStatus.Unavailable, Hours = [.. Enumerable.Range(0, hours).Select(hour => new RegulationHour { HourBeginning = At(hour), Status = status })] };

    private async Task<TestMarket> RunDayAsync()
    {
        var market = await TestMarket.OpenAsync(database, rules: Rules);
        await market.AdmitAsync("coop", "Z");
        await market.AddUnitAsync("steam", West, Flat(100, 20));
        await market.AddUnitAsync("marginal", East, Flat(100, 24));
        await market.OfferRegulationAsync("steam", During(3, RegulationStatus.Available, RegulationDesk.Regulating(10, 6, 0.5m)), score: 0.8m);
        await market.AddRegulatorAsync("battery", During(1, RegulationStatus.SelfScheduled, RegulationDesk.Regulating(2, 9, signal: RegulationSignal.RegD)));
        await market.SendAsync("gen", new SubmitSchedulingReserveOffer { OperatingDay = Day, Resource = "marginal", Revision = 1, Price = 2 });
        await market.SendAsync("gen", new SubmitSchedulingReserveOffer { OperatingDay = Day, Resource = "battery", Revision = 1, Price = 0, MaxMw = 0 });
        await market.DemandAsync(_ => 150);
        await market.BuyAsync("coop", "gen", AncillaryService.Regulation, 0, mw: 2);
        await market.BuyAsync("coop", "lse", AncillaryService.SchedulingReserve, 5, percent: 50);

        // The samples come after the last hour of regulation, so every hour clears at the same score and mileage.
        await market.AdvanceToAsync(At(24));
        await market.SignalAsync(At(1));
        await market.SignalAsync(At(2));
        await market.RespondAsync("steam", At(1), 0.5m);
        await market.RespondAsync("steam", At(2), 0, 0, 20);
        await market.MeterLoadAsync("lse", Zone, 100);
        await market.MeterLoadAsync("coop", Zone, 50);
        await market.AdvanceToAsync(Settled);
        return market;
    }
}
