using MarketOps.Tests;
using static MarketOps.Market.Tests.Reserves.ReserveDesk;

namespace MarketOps.Market.Tests.Settlement;

public sealed class ReserveMoneyTests(TestDatabase database)
{
    private const string Synchronized = LineItems.SynchronizedReserve, NonSynchronized = LineItems.NonSynchronizedReserve;

    [Fact]
    public async Task EachKindOfReserveIsPaidItsZonesPriceAndChargedToItsZonesLoad()
    {
        await using var market = await RunDayAsync();

        // The worked example of a shortage: 10 MW of Tier 1 at $1,700 is 1,416.67 an interval. Both zones have that price, so load shares it 2 to 1.
        Assert.Equal("only ancillaryProfit 17000.04, only tier1Credit -17000.04", await market.HourAsync("gen", Synchronized, 0));
        Assert.Equal("loadCharge 11333.36", await market.HourAsync("lse", Synchronized, 0));

        // With only primary reserve short, both prices are $850: 708.33 an interval for those 10 MW, and 3,541.67 for the turbine's 50. A bilateral moves a fifth.
        Assert.Equal("only ancillaryProfit 8499.96, only tier1Credit -8499.96", await market.HourAsync("gen", Synchronized, 1));
        Assert.Equal("bilateralMwTransfer 8500.01, turbine ancillaryProfit 42500.04, turbine clearingCredit -42500.04", await market.HourAsync("gen", NonSynchronized, 1));
        Assert.Equal("bilateralMwTransfer -8500.01, loadCharge 14166.68", await market.HourAsync("coop", NonSynchronized, 1));

        // The worked example of opportunity cost: 5 MW of Tier 2 at $30 just repay 5 × ($50 − $20), and the 25 MW of Tier 1 do not bind.
        Assert.Equal("cheap tier2Credit -150", await market.HourAsync("gen", Synchronized, 6));
        Assert.Equal(150m / 12, Assert.Single(await market.AskAsync(new ExplanationsQuery { Day = Day, Part = "opportunityPaid", At = At(6), Workings = true }, "gen")).Value);

        // The condenser sets the east's price at 6 + (30 + 1 × 50) ÷ 50 = $7.60, which is 31.67 an interval. With its $100 start it costs 40 an interval.
        // The west's load pays none of it, and a quarter of the east's obligation was bought from it.
        Assert.Equal("turbine makeWholeCredit -99.96, turbine tier2Credit -380.04", await market.HourAsync("gen", Synchronized, 10));
        Assert.Equal("bilateralPercentTransfer -120, loadCharge 480", await market.HourAsync("lse", Synchronized, 10));
        Assert.Equal("bilateralPercentTransfer 120", await market.HourAsync("coop", Synchronized, 10));
        await market.AssertBalancedAndExplainedAsync();

        // A zone that is drawn anew afterwards moves nothing.
        await market.OrderAsync(new DefineReserveZone { ReserveZone = "MAD", Buses = [West] });
        await market.SettlingAsync(new ResettleDay { OperatingDay = Day, Reason = "Hourly", Rules = Lossless with { HourlyBalancing = true } });
        await market.AdvanceToAsync(At(37));
        Assert.Equal("only ancillaryProfit 17000, only tier1Credit -17000", await market.HourAsync("gen", Synchronized, 0));
        Assert.Equal("bilateralMwTransfer 8500, turbine ancillaryProfit 42500, turbine clearingCredit -42500", await market.HourAsync("gen", NonSynchronized, 1));
        Assert.Equal("turbine makeWholeCredit -100, turbine tier2Credit -380", await market.HourAsync("gen", Synchronized, 10));
        Assert.Equal("bilateralPercentTransfer -120, loadCharge 480", await market.HourAsync("lse", Synchronized, 10));
        await market.AssertBalancedAndExplainedAsync();
    }

    private static GenerationOffer Only(Func<int, bool> isAvailable, GenerationOffer offer) =>
        offer with { Hours = [.. Enumerable.Range(0, 24).Where(hour => !isAvailable(hour)).Select(hour => new OfferHour { HourBeginning = At(hour), Status = CommitStatus.Unavailable })] };

    private async Task<TestMarket> RunDayAsync()
    {
        var market = await TestMarket.OpenAsync(database);
        await market.AdmitAsync("coop", "Z");
        await market.OrderAsync(new DefineReserveZone { ReserveZone = "MAD", Buses = [East] });
        await market.AddUnitAsync("only", West, Only(hour => hour < 2, Flat(100, 30)));
        await market.AddUnitAsync("cheap", West, Only(hour => hour >= 2, Flat(100, 20) with { RampMwPerMinute = 3 }));
        await market.AddUnitAsync("dear", East, Only(hour => hour >= 2, Flat(100, 50) with { RampMwPerMinute = 1 }));
        await market.OrderAsync(new RegisterResource { Resource = "turbine", Owner = "gen", Bus = East, Technology = Technology.CombustionTurbine, CapacityMw = 50 });
        await market.SendAsync("gen", Offer("turbine", Only(hour => hour is 1 or > 8, Flat(50, 300, minMw: 40).Starting(5_000, leadHours: 0.1m))));
        await market.SendAsync("gen", Tier2("turbine", 50, 6) with { Status = ReserveOfferStatus.Unavailable, Condenser = new() { EnergyUseMw = 1, StartupCost = 100, HourlyCost = 30 } });
        await market.SendAsync("gen", Update("turbine", 2, new() { HourBeginning = At(10), Status = ReserveOfferStatus.Available }));
        await market.DemandAsync(hour => hour < 3 ? 90 : 120);

        await market.OrderAsync(Requirement(new() { HourBeginning = At(0), SynchronizedMw = 20, PrimaryMw = 30 }));
        await market.OrderAsync(Requirement(new() { HourBeginning = At(1), SynchronizedMw = 5, PrimaryMw = 80 }));
        foreach (var hour in Enumerable.Range(5, 3))
            await market.OrderAsync(Requirement(new() { HourBeginning = At(hour), SynchronizedMw = 30 }));
        await market.OrderAsync(Requirement(new() { HourBeginning = At(10), SynchronizedMw = 25 }, "MAD"));
        await market.BuyAsync("coop", "gen", AncillaryService.NonSynchronizedReserve, 1, mw: 10, zone: Rto);
        await market.BuyAsync("lse", "coop", AncillaryService.SynchronizedReserve, 10, percent: 25, zone: "MAD");

        await market.AdvanceToAsync(At(24));
        await market.MeterLoadAsync("lse", Zone, 80);
        await market.MeterLoadAsync("coop", West, 40);
        await market.AdvanceToAsync(Settled);
        return market;
    }
}
