using MarketOps.Tests;

namespace MarketOps.Market.Tests;

public sealed class PresetTests(TestDatabase database)
{
    [Theory]
    [InlineData("2015", 870)]
    [InlineData("2005", 20)]
    public async Task AnOlderPresetRestoresItsWindowsCapAndPenalty(string preset, decimal lmpWhenShort)
    {
        var day = Day.AddDays(1);
        await using var market = await TestMarket.OpenAsync(database, days: 2);
        AssertRefused(await market.TryOrderAsync(new AdoptRulebook { EffectiveDay = day, Preset = "2010" }), FaultCodes.NotFound, "preset");
        await market.OrderAsync(new AdoptRulebook { EffectiveDay = day, Preset = preset });
        await market.ConnectAsync("unit", West, 100);
        await market.DemandAsync(_ => 99, date: day);
        Task<Reply> OfferAsync(long revision, decimal price = 20) => market.TryAsync("gen", Offer("unit", Flat(100, price), revision, day));

        await market.AdvanceToAsync(At(12).AddMilliseconds(-1));
        AssertRefused(await OfferAsync(1, 1_000.01m), FaultCodes.PriceOutOfRange, "offer.schedules[0].curve[0].price");
        Assert.True((await OfferAsync(1)).Accepted);
        await market.AdvanceToAsync(At(15, 59));
        AssertRefused(await OfferAsync(2), FaultCodes.GateClosed, "operatingDay");
        await market.AdvanceToAsync(At(18).AddMilliseconds(-1));
        Assert.True((await OfferAsync(2)).Accepted);
        await market.AdvanceToAsync(At(18, 31));
        var update = new UpdateOffer { OperatingDay = day, Resource = "unit", Revision = 3, From = At(36), Offer = Flat(100, 20) };
        AssertRefused(await market.TryAsync("gen", update), FaultCodes.GateNotOpen, "operatingDay");

        // One MW of reserve is held against a requirement of 5% of 99.
        Assert.Equal(lmpWhenShort, (await market.AskAsync(new PricesQuery { Day = day, Market = MarketKind.DayAhead, PnodeId = East }))[0].Lmp);
    }
}
