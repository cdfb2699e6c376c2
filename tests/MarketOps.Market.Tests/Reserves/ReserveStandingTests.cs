using MarketOps.Market.Tests.Scheduling;
using MarketOps.Tests;
using static MarketOps.Market.Tests.Reserves.ReserveDesk;

namespace MarketOps.Market.Tests.Reserves;

/// <summary>Who may no longer be counted on for reserve.</summary>
public sealed class ReserveStandingTests(TestDatabase database)
{
    [Fact]
    public async Task WhileTheLastCaseStandsATrippedUnitAndAWithdrawnLoadHoldNoReserve()
    {
        var isDown = false;
        await using var market = await TestMarket.OpenAsync(database, rules: Lossless with { SynchronizedReserveMw = 100 }, configure: Setup.Failing(_ => isDown));
        await market.AddRunningAsync("kept", West, price: 20, mw: 60, rampMwPerMinute: 2);
        await market.AddRunningAsync("tripped", West, price: 30, mw: 0, rampMwPerMinute: 3);
        await market.AddLoadAsync("mill", 10, price: 2);
        await market.DemandAsync(_ => 60);
        await market.DispatchAsync(At(0), 60);

        isDown = true;
        await market.SendAsync("gen", new SubmitOutageTicket { Ticket = "t", Revision = 1, Resource = "tripped", Kind = OutageKind.Unplanned, Start = At(0, 1), End = At(2) });
        await market.SendAsync("lse", Update("mill", 2, new() { HourBeginning = At(0), Status = ReserveOfferStatus.Unavailable }));
        await market.AdvanceToAsync(At(0, 6));

        Assert.Equal(["kept", "mill", "tripped"], (await market.HeldAsync(At(0))).Keys.Order());
        Assert.Equal(["kept"], (await market.HeldAsync(At(0, 5))).Keys);
        Assert.Equal([20, 0], (await market.AskAsync(new InstructionsQuery { Day = Day, Start = At(0, 5) })).Select(row => row.ReserveMw));
        Assert.Equal(850, (await market.ReservePriceAsync(At(0, 5))).SynchronizedPrice);
    }

    [Fact]
    public async Task ADemandResourceThatRegulatesHoldsNoReserve()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: RegulationDesk.Requiring(20) with { SynchronizedReserveMw = 100 });
        await market.AddRunningAsync("base", West, price: 20, mw: 60, rampMwPerMinute: 2);
        foreach (var (load, price) in new[] { ("heaters", 1), ("mill", 2) })
        {
            await market.AddLoadAsync(load, 10, price);
            await market.OfferRegulationAsync(load, RegulationDesk.Regulating(5, price), owner: "lse");
        }

        await market.DemandAsync(_ => 60);
        await market.DispatchAsync(At(0), 60);

        // Demand may give 5 of the 20 MW of regulation, so the cheaper load regulates and the other is left for reserve.
        Assert.Equal("heaters 5", await market.RegulatingAsync(At(0)));
        Assert.Equal(["mill"], (await market.AskAsync(new ReserveAssignmentsQuery { Day = Day })).Where(row => row.HourBeginning == At(0)).Select(row => row.Resource));
        Assert.Equal(["base", "mill"], (await market.HeldAsync(At(0))).Keys.Order());

        await market.SendAsync("lse", RegulationDesk.Update("heaters", 2, new RegulationHour { HourBeginning = At(0), Status = RegulationStatus.Unavailable }));
        await market.DispatchAsync(At(0, 5), 60);

        Assert.Equal("mill 5", await market.RegulatingAsync(At(0, 5)));
        Assert.Equal(["base"], (await market.HeldAsync(At(0, 5))).Keys);
    }
}
