using MarketOps.Tests;
using static MarketOps.Market.Tests.Reserves.ReserveDesk;

namespace MarketOps.Market.Tests.Settlement;

public sealed class ReserveRefundTests(TestDatabase database)
{
    private const string Item = LineItems.SynchronizedReserve;

    private static readonly DateOnly Thursday = Day.AddDays(1);

    // The market is short all the time, so every MW of Tier 2 earns $850. Wednesday's event calls half of it, and Thursday's all.
    [Fact]
    public async Task AShortfallCutsTheDaysCreditAndIsRefundedBackToTheLastFailure()
    {
        await using var market = await OpenAsync();
        await CallAsync(market, Day, percent: 50);
        await market.SendAsync("lse", MillData(Day));
        await CallAsync(market, Thursday, percent: 100);
        await market.AdvanceToAsync(Settled.AddDays(1));

        // The worked example's response, 25 of 30 MW, earns 25 × 850 ÷ 12 = 1,770.83 an interval. The other unit's 2 MW over cut the refund to 3 MW.
        Assert.Equal((288 * -1_770.83m, 3 * 24 * 850), (await PartAsync(Thursday, "under", "tier2Credit"), await PartAsync(Thursday, "under", "refund")));
        Assert.Equal((288 * -2_125m, 288 * -779.17m), (await PartAsync(Day, "under", "tier2Credit"), await PartAsync(Thursday, "over", "tier2Credit")));
        Assert.Equal(-3 * 24 * 850, await market.PartAsync("lse", Item, "refundCredit", Thursday));

        // Tier 1 is paid up to 110% of the spare unit's 10 MW. It gave 10, which leaves 1 of those 2 MW over, at $50 for a quarter of an hour.
        Assert.Equal((-125, -12.5m), (await PartAsync(Thursday, "spare", "responseCredit"), await PartAsync(Thursday, "over", "responseCredit")));
        Assert.Equal(137.5m, await market.PartAsync("lse", Item, "responseCharge", Thursday));

        // A demand resource is paid in full until it is measured. The mill gave 8 of its 10 MW.
        Assert.Equal(288 * -708.33m, await PartAsync(Thursday, "mill", "tier2Credit"));
        Assert.Equal(FaultCodes.Resettles, Assert.Single((await market.TryAsync("lse", MillData(Thursday))).Warnings).Code);
        await market.AdvanceToAsync(At(62));
        Assert.Equal((288 * -566.67m, 2 * 24 * 850), (await PartAsync(Thursday, "mill", "tier2Credit"), await PartAsync(Thursday, "mill", "refund")));

        // The silent one fails when each day's data falls due. It forfeits both days, and so has nothing to refund.
        Assert.Equal(288 * -637.5m, await PartAsync(Day, "silent", "tier2Credit"));
        await market.AdvanceToAsync(At(24 * 7));
        Assert.Equal((0, 0, 0), (await PartAsync(Day, "silent", "tier2Credit"), await PartAsync(Thursday, "silent", "tier2Credit"), await PartAsync(Thursday, "silent", "refund")));
        Assert.Equal(
            ["The meters closed.", "A demand resource sent its data on a reserve event.", "Responses to a reserve event were measured late."], (await market.ReasonsAsync(Thursday))[..3]);
        await market.AssertBalancedAndExplainedAsync(Thursday);

        async Task<decimal> PartAsync(DateOnly day, string resource, string part) =>
            (await market.AskAsync(new AmountsQuery { Day = day, LineItem = Item, Resource = resource })).Where(row => row.Part == part).Sum(row => row.Amount);
    }

    private static DateTimeOffset Minute(DateOnly day, int minute) => At((24 * (day.DayNumber - Day.DayNumber)) + 8, minute);

    private static SubmitReserveLoadData MillData(DateOnly day) =>
        new() { OperatingDay = day, Event = "trip", Resource = "mill", Start = Minute(day, 1), LoadMw = [20, 20, .. Enumerable.Repeat(12m, 16)] };

    private static async Task CallAsync(TestMarket market, DateOnly day, int percent)
    {
        await market.AdvanceToAsync(Minute(day, 2));
        await market.OrderAsync(new CallReserveEvent { Event = "trip", Percent = percent, Reason = "A unit tripped" });
        await market.AdvanceToAsync(Minute(day, 17));
        await market.OrderAsync(new EndReserveEvent { OperatingDay = day, Event = "trip" });
        foreach (var (minute, under, over, spare) in new[] { (2, 100, 100, 41), (12, 130, 113, 51), (17, 125, 113, 51) })
            await market.SendAsync("gen", new ReportTelemetry { At = Minute(day, minute), Resources = [new("under", under), new("over", over), new("spare", spare)] });
        await market.AdvanceToAsync(Minute(day, 40));
    }

    private async Task<TestMarket> OpenAsync()
    {
        var market = await TestMarket.OpenAsync(database, rules: Lossless with { SynchronizedReserveMw = 80 }, days: 2);
        foreach (var (unit, offerMw) in new[] { ("under", 30), ("over", 11) })
        {
            await market.AddUnitAsync(unit, West, Flat(150, 20));
            await market.SendAsync("gen", Offer(unit, Flat(150, 20), day: Thursday));
            await market.OrderAsync(Terms(unit) with { ProvidesTier1 = false });
            await market.SendAsync("gen", Tier2(unit, offerMw));
        }

        await market.AddRunningAsync("spare", East, price: 50, mw: 41, rampMwPerMinute: 1);
        await market.SendAsync("gen", Offer("spare", Flat(100, 50) with { RampMwPerMinute = 1 }, day: Thursday));
        await market.AddLoadAsync("mill", 10, price: 1);
        await market.AddLoadAsync("silent", 9, price: 1);
        await market.DemandAsync(_ => 300);
        await market.DemandAsync(_ => 300, date: Thursday);
        return market;
    }
}
