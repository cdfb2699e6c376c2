using MarketOps.Market.Reserves;
using MarketOps.Tests;
using static MarketOps.Market.Tests.Reserves.ReserveDesk;

namespace MarketOps.Market.Tests.Reserves;

public sealed class ReserveEventTests(TestDatabase database)
{
    [Fact]
    public async Task ResponsesAreMeasuredAndShortfallsRecorded()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Lossless with { SynchronizedReserveMw = 60 });
        foreach (var (unit, offerMw) in new[] { ("under", 30), ("over", 11) })
        {
            await market.AddUnitAsync(unit, West, Flat(150, 20));
            await market.OrderAsync(Terms(unit) with { ProvidesTier1 = false });
            await market.SendAsync("gen", Tier2(unit, offerMw));
        }

        await market.AddLoadAsync("mill", 10, price: 1);
        await market.AddLoadAsync("silent", 9, price: 1);
        await market.DemandAsync(_ => 200);
        await market.DispatchAsync(At(0), 200);
        await market.AdvanceToAsync(At(0, 2));
        var call = new CallReserveEvent { Event = "trip", Reason = "A unit tripped" };
        var end = new EndReserveEvent { OperatingDay = Day, Event = "trip" };
        var data = new SubmitReserveLoadData { OperatingDay = Day, Event = "trip", Resource = "mill", Start = At(0, 1), LoadMw = [20, 20, .. Enumerable.Repeat(12m, 16)] };

        AssertRefused(await market.TryOrderAsync(call with { Percent = 60 }), FaultCodes.OutOfRange, "percent");
        await market.OrderAsync(call);
        AssertRefused(await market.TryOrderAsync(call with { Event = "again" }), FaultCodes.WrongState, "reserveZone");
        AssertRefused(await market.TryAsync("lse", data), FaultCodes.WrongState, "event");
        await market.AdvanceToAsync(At(0, 17));
        await market.OrderAsync(end);
        AssertRefused(await market.TryOrderAsync(end), FaultCodes.WrongState, "event");
        foreach (var (minute, under, over) in new[] { (1, 102, 100), (3, 100, 101), (8, 140, 105), (11, 128, 113), (13, 130, 113), (17, 125, 113) })
            await market.SendAsync("gen", new ReportTelemetry { At = At(0, minute), Resources = [new("under", under), new("over", over)] });
        await market.AdvanceToAsync(At(0, 38));
        AssertRefused(await market.TryAsync("lse", data with { LoadMw = [20, 20, 12] }), FaultCodes.BadPeriod, "loadMw");
        AssertRefused(await market.TryAsync("gen", data), FaultCodes.Forbidden, "resource");
        await market.SendAsync("lse", data);
        AssertRefused(await market.TryAsync("lse", data), FaultCodes.WrongState, "resource");

        // 130 less 100, less the 5 MW that it fell by the end. The 2 MW that the owner's other unit gave beyond its 11 offset the shortfall.
        Assert.Equal([new("trip", "gen", "over", 0, 11, 13, 0, 0), new("trip", "gen", "under", 0, 30, 25, 5, 3)], await market.AskAsync(new ReserveResponsesQuery { Day = Day }, "gen"));
        Assert.Equal([new("trip", "lse", "mill", 0, 10, 8, 2, 2)], await market.AskAsync(new ReserveResponsesQuery { Day = Day }, "lse"));
        Assert.Equal([new("trip", Rto, 100, At(0, 2), At(0, 17), call.Reason)], await market.AskAsync(new ReserveEventsQuery { Day = Day }, "lse"));

        // The event was on a Wednesday, so load data is due when Friday ends.
        await market.AdvanceToAsync(At(72));
        AssertRefused(await market.TryAsync("lse", data with { Resource = "silent" }), FaultCodes.GateClosed, "operatingDay");
        await market.AdvanceToAsync(At(72, 1));
        Assert.Contains(new ReserveResponseRow("trip", "lse", "silent", 0, 9, null, 9, 9), await market.AskAsync(new ReserveResponsesQuery { Day = Day }, "lse"));
    }

    [Fact]
    public void AShortEventIsMeasuredAtItsEndAndHasNoShortfall()
    {
        var verification = new Verification(At(0), At(0, 6), new());
        var held = new HeldReserve("gen", "unit", Rto, 30, Tier1Obligation: true, null, 0);

        var responseMw = verification.ResponseMw(Samples((0, 100), (5, 110), (7, 112), (10, 130)));

        Assert.Equal(new("gen", "unit", 30, 15, 12, 0), verification.Judge("gen", "unit", held, percent: 50, responseMw));
    }

    [Fact]
    public void AResponseNeedBeKeptUpForThirtyMinutesOnlyAndNeedsReadings()
    {
        var verification = new Verification(At(0), End: null, new());

        Assert.Equal(28, verification.ResponseMw(Samples((0, 100), (10, 130), (30, 128), (31, 100))));
        Assert.Null(verification.ResponseMw(Samples((0, 100), (8, 130), (12, 130))));
    }

    [Theory]
    [InlineData(118, 0)]
    [InlineData(130, 10)]
    [InlineData(150, 30)]
    public void ARegulatingUnitIsCreditedOnlyBeyondItsBand(int finalMw, decimal responseMw) => Assert.Equal(
        responseMw, new Verification(At(0), At(0, 10), new()).ResponseMw(Samples((0, 100), (10, finalMw)), new RegulatingBand(Mw: 10, HighMw: 140)));

    [Fact]
    public void BatchLoadIsCreditedWithTheLoadThatItHeldBack()
    {
        var verification = new Verification(At(0), At(0, 12), new());

        // The 60 MW do not count, as the load then falls below half of them.
        var load = Samples((0, 5), (10, 5), (12, 5), (14, 60), (15, 25), (18, 40), (22, 21), (23, 90));

        Assert.Equal(40 - 5, verification.ReductionMw(load, isBatchLoad: true));
        Assert.Equal(0, verification.ReductionMw(load, isBatchLoad: false));
    }

    private static Sample[] Samples(params (int Minute, int Mw)[] readings) => Array.ConvertAll(readings, reading => new Sample(At(0, reading.Minute), reading.Mw));
}
