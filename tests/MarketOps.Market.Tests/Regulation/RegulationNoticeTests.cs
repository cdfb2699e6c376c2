using MarketOps.Tests;
using static MarketOps.Market.Tests.RegulationDesk;

namespace MarketOps.Market.Tests;

[Collection(nameof(OnTheBus))]
public sealed class RegulationNoticeTests(TestDatabase database, TestBroker brokers)
{
    [Fact]
    public async Task AnOwnerHearsOfItsRegulationAtThePostingAndAtEachChange()
    {
        var broker = await brokers.CreateAsync();
        await using var market = await TestMarket.OpenAsync(database, rules: Requiring(10), configure: options => options.On(broker));
        await market.AddRegulatorAsync("unit", Regulating(10, 3));
        await market.DemandAsync(_ => 10);
        await using var gen = await BusUser.AdmitAsync(market, broker, "gen");
        var (prices, alerts) = (await gen.SubscribeAsync(Topics.RegulationPrices), await gen.SubscribeAsync(Topics.Alerts));

        // Notices keep their order, so once the order's has come, any of ASO's would have too.
        await market.AdvanceToAsync(Eve(23, 29));
        await market.OrderAsync(new SetRegulationRequirement { OperatingDay = Day, Hours = [new(At(5), 20)], Reason = "Storm" });
        Assert.Equal([new(At(5), 20)], BusUser.Read<RegulationRequirementNotice>(await gen.NextAsync(alerts, "regulation-requirement-notice")).Hours);
        Assert.Equal(0u, await gen.CountAsync(prices));

        await market.DispatchAsync(At(0), 10);
        await market.OrderAsync(new ReassignRegulation { OperatingDay = Day, HourBeginning = At(0), Resource = "unit", Mw = 0, Reason = "Not following" });
        await market.DispatchAsync(At(0, 5), 10);

        Assert.Equal([new(At(0), At(1), "gen", "unit", RegulationSignal.RegA, 10, false, Eve(23, 30))], (await NextAssignmentAsync()).Assignments);
        var takenOff = await NextAssignmentAsync();
        Assert.Equal((At(0, 5), 0), (takenOff.From, takenOff.Assignments.Count));
        Assert.Equal(3, BusUser.Read<RegulationResultNotice>(await gen.NextAsync(prices)).Result.ClearingPrice);
        Assert.Equal(new(At(0), 3, 3, 0, 10, 10), BusUser.Read<RegulationPriceNotice>(await gen.NextAsync(prices)).Prices);

        async Task<RegulationAssignmentNotice> NextAssignmentAsync() => BusUser.Read<RegulationAssignmentNotice>(await gen.NextAsync(type: "regulation-assignment-notice"));
    }
}
