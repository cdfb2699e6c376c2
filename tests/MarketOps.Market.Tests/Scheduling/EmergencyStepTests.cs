using MarketOps.Tests;

namespace MarketOps.Market.Tests.Scheduling;

public sealed class EmergencyStepTests(TestDatabase database)
{
    [Fact]
    public async Task AShortageTakesEmergencyRangesThenEmergencyUnitsThenBidsThenLoad()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AddWideUnitAsync("large", West, Flat(100, 20) with { EmergencyMaxMw = 120 });
        await market.AddWideUnitAsync("small", East, Flat(50, 50) with { EmergencyMaxMw = 70 });
        await market.AddWideUnitAsync("standby", East, Flat(30, 200) with { Status = CommitStatus.Emergency });
        decimal[] fixedMw = [140, 165, 185, 200, 210, 250, 145];
        await market.SendAsync("lse", new SubmitDemandBid
        {
            OperatingDay = Day,
            PnodeId = East,
            Revision = 1,
            Hours = [.. fixedMw.Select((mw, t) => new DemandHour { HourBeginning = At(t), FixedMw = mw, PriceSensitive = t == 4 ? [new(30, 500)] : t == 6 ? [new(20, 300)] : [] })],
        });
        await market.SendAsync("lse", new SubmitVirtualBid { OperatingDay = Day, Kind = VirtualKind.Decrement, PnodeId = Hub, Revision = 1, Hours = [new(At(1), [new(10, 250)])] });

        await market.AdvanceToAsync(Eve(13));
        Assert.Empty(await market.AskAsync(new GenerationWarningsQuery { Day = Day }, "lse"));
        Assert.Empty(await market.NoticesOfAsync<GenerationWarningNotice>());
        await market.AdvanceToAsync(Eve(13, 31));

        // 15 MW are shared 100 to 50. Of 35 MW the large unit has room for only 20. The decrement gets no emergency MW.
        Assert.Equal([100, 110, 120, 120, 120, 120, 110], (await market.AwardedMwAsync("large"))[..7]);
        Assert.Equal([40, 55, 65, 70, 70, 70, 55], (await market.AwardedMwAsync("small"))[..7]);
        Assert.Equal([0, 0, 0, 10, 30, 30, 0], (await market.AwardedMwAsync("standby"))[..7]);
        Assert.Equal([50, 50, 50, 200, 500, 3_700, 50], (await market.LmpsAsync(East))[..7]);
        var bought = (await market.AskAsync(new AwardsQuery { Day = Day }, "lse")).ToLookup(row => row.Kind, row => row.Mw);
        Assert.Equal([140, 165, 185, 200, 220, 220, 165], bought[AwardKind.Demand].Take(7));
        Assert.Equal(0, bought[AwardKind.Decrement].Sum());

        GenerationWarningRow[] expected =
        [
            Short(1, 15, EmergencyStep.EmergencyMaximums), Short(2, 35, EmergencyStep.EmergencyMaximums), Short(3, 50, EmergencyStep.EmergencyUnits),
            Short(4, 90, EmergencyStep.PriceSensitiveDemandCut), Short(5, 100, EmergencyStep.FixedDemandCut), Short(6, 15, EmergencyStep.EmergencyMaximums),
        ];
        Assert.Equal(expected, await market.AskAsync(new GenerationWarningsQuery { Day = Day }, "lse"));
        var (topic, notice) = Assert.Single(await market.NoticesOfAsync<GenerationWarningNotice>());
        Assert.Equal(Topics.Alerts, topic);
        Assert.Equal(expected, notice.Warnings);
        Assert.Empty(await market.AskAsync(new FallbacksQuery { Day = Day }));

        static GenerationWarningRow Short(int hour, decimal mw, EmergencyStep step) => new(At(hour), GenerationWarningKind.MaximumGeneration, mw, step);
    }

    [Fact]
    public async Task ASurplusTakesUnitsToTheirEmergencyMinimumsAndThenBelowAtAPriceOfZero()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AddUnitAsync("large", West, Flat(150, 20, minMw: 100) with { Status = CommitStatus.MustRun, EmergencyMinMw = 70 });
        await market.AddUnitAsync("small", East, Flat(80, 15, minMw: 50) with { Status = CommitStatus.MustRun, EmergencyMinMw = 30 });
        await market.AddUnitAsync("cycler", East, Flat(40, 30, minMw: 20).Starting(5_000));
        await market.DemandAsync(hour => hour switch { 1 => 135, 2 => 80, _ => 260 });
        await market.AdvanceToAsync(Eve(11, 1));

        // All that can stop does so first, whatever its next start costs. Then 15 MW are shared 100 to 50, and 20 MW are shared 70 to 30.
        Assert.Equal([30, 0, 0, 30], (await market.AwardedMwAsync("cycler"))[..4]);
        Assert.Equal([150, 90, 56, 150], (await market.AwardedMwAsync("large"))[..4]);
        Assert.Equal([80, 45, 24, 80], (await market.AwardedMwAsync("small"))[..4]);
        Assert.Equal([30, 15, 0, 30], (await market.LmpsAsync(East))[..4]);
        Assert.Equal(
            [new(At(1), GenerationWarningKind.MinimumGeneration, 15, EmergencyStep.EmergencyMinimums), new(At(2), GenerationWarningKind.MinimumGeneration, 70, EmergencyStep.BelowEmergencyMinimums)],
            await market.AskAsync(new GenerationWarningsQuery { Day = Day }));
        Assert.All(await market.AskAsync(new SystemTotalsQuery { Day = Day, Market = MarketKind.DayAhead }), row => Assert.Equal(0, row.SurplusMw));
    }

    [Fact]
    public async Task SharesThatWouldOverloadALineGiveWayToTheNetwork()
    {
        await using var market = await TestMarket.OpenAsync(database, TwoBuses(Line(limitMw: 104)));
        await market.AddWideUnitAsync("large", West, Flat(100, 20) with { EmergencyMaxMw = 120 });
        await market.AddWideUnitAsync("small", East, Flat(50, 50) with { EmergencyMaxMw = 70 });
        await market.DemandAsync(_ => 171);
        await market.AdvanceToAsync(Eve(11, 1));

        // The large unit's share of 21 MW would be 14.
        var (largeMw, smallMw) = ((await market.AwardedMwAsync("large"))[0], (await market.AwardedMwAsync("small"))[0]);
        Assert.InRange(largeMw, 101, 104);
        Assert.Equal(171, largeMw + smallMw);
        Assert.Equal(50.01m, (await market.LmpsAsync(East))[0]);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task TheStepsKeepRampsAndEmergencyLimitsWithLossesReserveAndStorage(int seed)
    {
        var random = new Random(seed);
        await using var market = await TestMarket.OpenAsync(database, TwoBuses(Line(limitMw: 150) with { Resistance = 0.02 }), new());
        var offers = Enumerable.Range(0, 6).ToDictionary(i => $"unit{i}", RandomOffer);
        foreach (var (resource, offer) in offers)
            await market.AddWideUnitAsync(resource, random.Next(2) == 0 ? West : East, offer);
        await market.OrderAsync(Offers.Desk.Steam with { Resource = "battery", Technology = Technology.Storage, UsesStorageModel = true });
        await market.OrderAsync(Offers.Desk.Steam with { Resource = "pumped", Technology = Technology.PumpedStorage });
        await market.SendAsync("gen", Offer("battery", Flat(10, 30, minMw: -10) with { Status = CommitStatus.MustRun, StorageMode = StorageMode.Continuous, EmergencyMinMw = -15 }));
        await market.SendAsync("gen", Offer("pumped", Flat(20, 0) with { PumpedStorage = new() { PumpMaxMw = 10, Efficiency = 0.8m, MaxMwh = 40, InitialMwh = 20, FinalMwh = 20 } }));
        decimal[] loadMw = [.. Enumerable.Range(0, 24).Select(hour => (decimal)(270 - (260 * Math.Round(Math.Cos(Math.PI * hour / 12), 2))))];
        await market.DemandAsync(hour => loadMw[hour]);
        await market.AdvanceToAsync(Eve(11, 1));

        Assert.Empty(await market.AskAsync(new FallbacksQuery { Day = Day }));
        var warnings = await market.AskAsync(new GenerationWarningsQuery { Day = Day });
        Assert.Equal(2, warnings.DistinctBy(row => row.Kind).Count());
        foreach (var (resource, offer) in offers)
        {
            var mw = await market.AwardedMwAsync(resource);

            // An emergency unit stops when its hours end, as a unit does at an outage.
            var moves = mw.Zip(mw[1..]).Where(pair => offer.Status != CommitStatus.Emergency || pair.Second > 0);
            Assert.All(moves, pair => Assert.InRange(Math.Abs(pair.Second - pair.First), 0, (60 * offer.RampMwPerMinute!.Value) + 0.002m));
            foreach (var (hour, awardMw) in mw.Index())
            {
                var isShort = warnings.Any(row => row.HourBeginning == At(hour) && row.Kind == GenerationWarningKind.MaximumGeneration);
                Assert.InRange(awardMw, 0, isShort ? offer.EmergencyMaxMw!.Value : offer.Status == CommitStatus.Emergency ? 0 : offer.EconomicMaxMw);
            }
        }

        GenerationOffer RandomOffer(int i) => Flat(random.Next(60, 90), random.Next(-20, 90), minMw: random.Next(20, 40)).Starting(random.Next(500), minRunHours: random.Next(4)) with
        {
            Status = i < 3 ? CommitStatus.MustRun : i < 5 ? CommitStatus.Economic : CommitStatus.Emergency,
            EmergencyMinMw = random.Next(5, 20),
            EmergencyMaxMw = random.Next(90, 110),
            RampMwPerMinute = random.Next(7, 15) / 10m,
        };
    }
}
