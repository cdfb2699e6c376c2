using MarketOps.Tests;
using static MarketOps.Market.Tests.Reserves.ReserveDesk;

namespace MarketOps.Market.Tests.Reserves;

public sealed class ReservePropertyTests(TestDatabase database)
{
    private const decimal RoundingMw = 0.01m;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task ReserveFitsEachUnitAndMeetsItsRequirementsAndPricesKeepTheirOrder(int seed)
    {
        var random = new Random(seed);
        var rules = Lossless with { MarginalLosses = true, SynchronizedReserveMw = 150, PrimaryReserveMw = 200 };
        await using var market = await TestMarket.OpenAsync(database, TwoBuses(Line(limitMw: 250) with { Resistance = 0.01 }), rules);
        await AddFleetAsync(market, random);

        for (var start = At(0); start < At(1, 10); start = start.AddMinutes(5))
        {
            foreach (var (zone, mostMw) in new[] { (Rto, 300), ("MAD", 120) })
                await market.OrderAsync(Requirement(new() { HourBeginning = At(start < At(1) ? 0 : 1), SynchronizedMw = random.Next(mostMw), PrimaryMw = random.Next(mostMw) }, zone));
            if (start == At(0, 45))
                await market.OrderAsync(new BeginEmergencyAction { Kind = EmergencyActionKind.VoltageReduction, ReserveZone = seed % 2 == 0 ? Rto : "MAD", Reason = "Short" });
            await market.DispatchAsync(start, random.Next(430, 520));
            await CheckAsync(market, start);
        }

        Assert.Empty(await market.AskAsync(new FallbacksQuery { Day = Day }));
    }

    private static async Task AddFleetAsync(TestMarket market, Random random)
    {
        await market.OrderAsync(new DefineReserveZone { ReserveZone = "MAD", Buses = [East] });
        for (var i = 0; i < 9; i++)
        {
            var (id, isTurbine) = ($"u{i}", i >= 6);
            var offer = isTurbine ? Flat(40, random.Next(90, 200), minMw: 20).Starting(300, leadHours: 0.1m, noLoadCost: 50) : Flat(100, random.Next(10, 90));
            var technology = isTurbine ? Technology.CombustionTurbine : i == 0 ? Technology.Hydro : Technology.Steam;
            await market.OrderAsync(new RegisterResource { Resource = id, Owner = "gen", Bus = i % 2 == 0 ? West : East, Technology = technology, CapacityMw = 110 });
            await market.SendAsync("gen", Offer(id, offer with { RampMwPerMinute = random.Next(1, 9) }));
            await market.SendAsync("gen", Tier2(id, random.Next(60), random.Next(8)) with
            {
                Status = (ReserveOfferStatus)Math.Max(0, random.Next(-2, 3)),
                SpinMaxMw = isTurbine ? null : random.Next(95, 111),
                Condenser = isTurbine ? new() { EnergyUseMw = 1, StartupCost = 20 } : null,
            });
        }

        await market.AddLoadAsync("mill", 40, random.Next(8));
        await market.DemandAsync(_ => 470);
    }

    private static async Task CheckAsync(TestMarket market, DateTimeOffset start)
    {
        var (rto, east, held) = (await market.ReservePriceAsync(start), await market.ReservePriceAsync(start, "MAD"), await market.HeldAsync(start));
        Assert.InRange(east.SynchronizedPrice, rto.SynchronizedPrice, 1_700);
        foreach (var (_, _, price, nonSynchronizedPrice, _, totals) in new[] { rto, east })
        {
            Assert.InRange(nonSynchronizedPrice, 0, price);
            Assert.True(totals.Tier1Mw + totals.Tier2Mw + totals.SynchronizedShortMw >= totals.SynchronizedRequiredMw - RoundingMw);
            Assert.True(totals.Tier1Mw + totals.Tier2Mw + totals.NonSynchronizedMw + totals.PrimaryShortMw >= totals.PrimaryRequiredMw - RoundingMw);
        }

        foreach (var instruction in await market.AskAsync(new InstructionsQuery { Day = Day, Start = start }))
        {
            var row = held.GetValueOrDefault(instruction.Resource);
            Assert.InRange(instruction.ReserveMw - (row?.Tier1Mw ?? 0) - (row?.Tier2?.Mw ?? 0), -RoundingMw, RoundingMw);
            Assert.InRange(instruction.BasePointMw + instruction.ReserveMw + (row?.NonSynchronizedMw ?? 0), 0, 110 + RoundingMw);
        }
    }
}
