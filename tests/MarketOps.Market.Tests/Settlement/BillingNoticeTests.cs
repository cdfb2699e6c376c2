using MarketOps.Tests;

namespace MarketOps.Market.Tests.Settlement;

[Collection(nameof(OnTheBus))]
public sealed class BillingNoticeTests(TestDatabase database, TestBroker brokers)
{
    [Fact]
    public async Task AParticipantHearsOfItsInvoiceWhenAnExtendedDayClosesAndOfTheAnswerToItsDispute()
    {
        var (broker, day, close) = (await brokers.CreateAsync(), new DateOnly(2026, 7, 31), At((16 * 24) + 40));
        await using var market = await TestMarket.OpenAsync(database, day: day, configure: options => options.On(broker));
        await market.AddUnitAsync("unit", West, Flat(100, 20));
        await market.DemandAsync(_ => 60);
        await market.OrderAsync(new ExtendGate { OperatingDay = day, Window = Window.Settlement, Until = close, Reason = "Meters are late" });
        await using var lse = await BusUser.AdmitAsync(market, broker, "lse");
        await market.AdvanceToAsync(close.AddMinutes(1));
        await market.SendAsync("lse", new OpenDispute { OperatingDay = day, Dispute = "d", Version = 1, LineItem = LineItems.DayAheadEnergy, ClaimedAmount = 0, Reason = "Too dear" });
        await market.SettlingAsync(new AnswerDispute { OperatingDay = day, Participant = "lse", Dispute = "d", Uphold = false, Answer = "It is the posted price." });

        const decimal Due = 24 * 60 * 20;
        Assert.Equal(new(new(2026, 7, 1), 1, InvoiceKind.Preliminary, close, "lse", Due, 0, Due), BusUser.Read<InvoiceNotice>(await lse.NextAsync(type: "invoice-notice")).Invoice);
        Assert.Equal(DisputeStatus.Denied, BusUser.Read<DisputeNotice>(await lse.NextAsync(type: "dispute-notice")).Dispute.Status);
    }
}
