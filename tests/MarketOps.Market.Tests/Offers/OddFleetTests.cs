using MarketOps.Tests;

namespace MarketOps.Market.Tests.Offers;

/// <summary>Offers that are valid one by one, and that every run must take together with what happens around them.</summary>
public sealed class OddFleetTests(TestDatabase database)
{
    private static readonly PumpedStorageOffer Dry = new() { PumpMaxMw = 50, Efficiency = 0.8m, MaxMwh = 500, InitialMwh = 0, FinalMwh = 0 };

    [Fact]
    public async Task EveryRunTakesOddOffersUnderAlertsOutagesAndRealTimeValues()
    {
        await using var market = await TestMarket.OpenAsync(database, TwoBuses(Line(limitMw: 500) with { Resistance = 0.01 }), new());
        await market.AddUnitAsync("plain", East, Flat(300, 20));
        await market.AddUnitAsync("sliver", West, Flat(100, 5) with { RampSegments = [new(1, 1_000_000), new(2, 1)], Hours = [new() { HourBeginning = At(0), EconomicMaxMw = 1e-28m }] });
        await market.AddUnitAsync("held", West, Flat(50, 1, minMw: 40).Starting(1, minRunHours: 8, minDownHours: 8) with { RampMwPerMinute = 0.001m });
        await market.OrderAsync(Desk.Steam with { Resource = "battery", Technology = Technology.Storage, UsesStorageModel = true });
        await market.OrderAsync(Desk.Steam with { Resource = "pumped", Technology = Technology.PumpedStorage });
        await market.SendAsync("gen", Offer("battery", Flat(-90, 0, minMw: -100) with
        {
            Status = CommitStatus.MustRun,
            StorageMode = StorageMode.Charge,
            RampSegments = [new(-95, 0.001m), new(0, 5)],
            Hours = [new() { HourBeginning = At(1), StorageMode = StorageMode.Discharge, EconomicMinMw = 150, EconomicMaxMw = 200 }],
        }));
        await market.SendAsync("gen", Offer("pumped", Flat(100, 0, minMw: 100).Starting(5, minRunHours: 30) with { PumpedStorage = Dry with { MaxMwh = 9_000, FinalMwh = 9_000 } }));
        foreach (var resource in new[] { "battery", "pumped" })
            await market.SendAsync("gen", new SubmitOutageTicket { Ticket = resource, Revision = 1, Resource = resource, Kind = OutageKind.Unplanned, Start = At(0, 7), End = At(0, 53), ReductionMw = 180 });
        await market.OrderAsync(new DeclareAlert { OperatingDay = Day, Kind = AlertKind.MaximumGenerationEmergency, Hours = [At(0)], Reason = "Short" });
        await market.DemandAsync(_ => 150);
        await market.AdvanceToAsync(Eve(13, 45));
        await market.SendAsync("gen", new SubmitRealTimeValues { OperatingDay = Day, Resource = "held", Revision = 1, Values = new() { MaxRunHours = 1, TurnDownRatio = 1 }, Reason = "Mill" });
        await market.AdvanceToAsync(At(1, 1));

        // The final level is out of reach, so the plant pumps all that its derate allows.
        Assert.Equal([-20, -50], (await market.AwardedMwAsync("pumped"))[..2]);
        Assert.Equal([-20, 150], (await market.BasePointsAsync("battery", At(0, 50), 3)).Where((_, i) => i != 1));
    }

    [Fact]
    public async Task TelemetryDoesNotMoveAThermalMaximumAndAQuickStartDoesNotBindTomorrowsPumpedStorage()
    {
        await using var market = await TestMarket.OpenAsync(database, days: 2);
        await market.OrderAsync(Desk.Steam);
        await market.SendAsync("gen", Offer("unit", Flat(100, 20)));
        await market.OrderAsync(Desk.Steam with { Resource = "pumped", Technology = Technology.PumpedStorage });
        var offer = Flat(100, 90, minMw: 50).Starting(1, minRunHours: 48);
        await market.SendAsync("gen", Offer("pumped", offer));
        await market.SendAsync("gen", Offer("pumped", offer with { PumpedStorage = Dry }, day: Day.AddDays(1)));
        await market.DemandAsync(_ => 80);
        await market.DispatchAsync(At(10, 45), 180, new ResourceTelemetry("unit", 80, 200));
        await market.AdvanceToAsync(At(11, 1));

        Assert.Equal([100], await market.BasePointsAsync("unit", At(10, 45), 1));
        Assert.Contains(await market.AskAsync(new CommitmentsQuery { Day = Day, Resource = "pumped" }), row => row.End > At(48));
        Assert.Equal(new decimal[24], await market.AwardedMwAsync("pumped", Day.AddDays(1)));
    }
}
