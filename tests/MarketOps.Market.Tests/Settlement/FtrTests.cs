using MarketOps.Tests;

namespace MarketOps.Market.Tests.Settlement;

public sealed class FtrTests(TestDatabase database)
{
    private static readonly DateOnly July = new(2026, 7, 1);

    [Fact]
    public async Task TheFiveBusHourPaysBothTargetsAndHoldsTheRest()
    {
        await using var market = await TestMarket.OpenAsync(database, FiveBuses(), Lossless with { ScedLoadBiasPercent = 0 });
        await market.AdmitAsync("trader");
        foreach (var (name, bus, mw, price) in new[] { ("alta", 1, 40, 14), ("park", 1, 170, 15), ("solitude", 3, 520, 30), ("sundance", 4, 200, 40), ("brighton", 5, 600, 10) })
            await market.AddUnitAsync(name, bus, Flat(mw, price));
        await market.DemandAsync(hour => hour == 0 ? 1_000 : 0);
        await market.SettlingAsync(Holding(July, "lse", 1, Ftr("a", 5, 4, 300), Ftr("expired", 5, 4, 100) with { LastDay = Day.AddDays(-1) }));
        await market.OrderAsync(Holding(July, "trader", 1, Ftr("b", 1, 2, 400)));
        await market.AdvanceToAsync(Settled);

        // 300 × (39.9427 − 10) and 400 × (26.3845 − 16.9774), out of $14,957.29.
        foreach (var (account, expected) in new[] { ("lse", 8_982.82m), ("trader", 3_762.84m), ("market:congestion", 2_211.63m) })
            Assert.InRange(-(await market.LinesAsync(account))[LineItems.CongestionCredit], expected - 0.05m, expected + 0.05m);
        var why = Assert.Single(await market.AskAsync(new ExplanationsQuery { Day = Day, LineItem = LineItems.CongestionCredit }, "trader"));
        Assert.Equal(("b", "-mw * (sinkPrice - sourcePrice)", "ftr_holdings_recorded_v1"), (why.Resource, why.Formula, Assert.Single(why.Determinants[0].Sources).Type));
        Assert.Equal([new("trader", 1, "b", 1, 2, 400, false, July, new(2026, 7, 31))], await market.AskAsync(new FtrHoldingsQuery { Month = Day }, "trader"));
        await market.AssertBalancedAndExplainedAsync();

        // A revision that changes only days to come leaves the settled one alone.
        Assert.Empty((await market.TrySettlingAsync(Holding(July, "trader", 2, Ftr("b", 1, 2, 400) with { LastDay = Day }))).Warnings);
    }

    [Fact]
    public async Task EveryFaultOfAnInputIsNamedAndNothingIsKept()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.SettlingAsync(Holding(July, "lse", 1, Ftr("a", West, East, 10)));
        var holdings = Holding(
            Day, "lse", 1, Ftr("=a", 99, East, -1), Ftr("b", West, West, 1) with { FirstDay = new(2026, 6, 30) }, Ftr("b", West, East, 1) with { FirstDay = Day, LastDay = July });

        Assert.Equal(
            [
                (FaultCodes.BadPeriod, "month"), (FaultCodes.StaleRevision, "revision"), (FaultCodes.Duplicate, "holdings[2].ftr"), (FaultCodes.BadName, "holdings[0].ftr"),
                (FaultCodes.NotFound, "holdings[0].sourcePnodeId"), (FaultCodes.OutOfRange, "holdings[0].mw"), (FaultCodes.IneligiblePath, "holdings[1].sinkPnodeId"),
                (FaultCodes.BadPeriod, "holdings[1].firstDay"), (FaultCodes.LimitsOutOfOrder, "holdings[2].lastDay"),
            ],
            (await market.TrySettlingAsync(holdings)).Faults.Select(fault => (fault.Code, fault.Field)));
        AssertRefused(await market.TrySettlingAsync(Holding(July, "nobody", 1)), FaultCodes.NotFound, "participant");
        Assert.Equal(10, Assert.Single(await market.AskAsync(new FtrHoldingsQuery { Month = July })).Mw);

        var charges = new RecordDemandCharges { Year = 0, Revision = 0, Amounts = [new("lse", 0.001m), new("lse", -1), new("nobody", 1)] };
        Assert.Equal(
            ["year", "revision", "amounts[1].participant", "amounts[0].amount", "amounts[1].amount", "amounts[2].participant"],
            (await market.TrySettlingAsync(charges)).Faults.Select(fault => fault.Field));
    }

    internal static FtrHolding Ftr(string id, long source, long sink, decimal mw) => new() { Ftr = id, SourcePnodeId = source, SinkPnodeId = sink, Mw = mw };

    internal static RecordFtrHoldings Holding(DateOnly month, string participant, long revision, params FtrHolding[] holdings) =>
        new() { Month = month, Participant = participant, Revision = revision, Holdings = holdings };

    private static NetworkModel FiveBuses() => new()
    {
        Buses = [.. Enumerable.Range(1, 5).Select(bus => new NetworkBus { PnodeId = bus, Name = $"Bus {bus}", Zone = "Z", LoadWeight = bus switch { 2 or 3 => 300, 4 => 400, _ => 0 } })],
        Branches =
        [
            .. new[] { (1, 2, 0.0281, 400), (1, 4, 0.0304, 426), (1, 5, 0.0064, 426), (2, 3, 0.0108, 426), (3, 4, 0.0297, 426), (4, 5, 0.0297, 240) }
                .Select(line => new NetworkBranch { Name = $"{line.Item1}-{line.Item2}", FromBus = line.Item1, ToBus = line.Item2, Reactance = line.Item3, NormalMw = line.Item4 }),
        ],
        Zones = [new(Zone, "Z")],
    };
}
