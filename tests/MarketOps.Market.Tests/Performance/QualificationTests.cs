using MarketOps.Tests;
using static MarketOps.Market.Tests.Performance.Regulating;

namespace MarketOps.Market.Tests.Performance;

public sealed class QualificationTests(TestDatabase database)
{
    [Fact]
    public async Task ThreePassesInARowQualifyAndOnlyTheFirstMayBeTheOwners()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.ConnectAsync("unit", West, 100);

        await market.OrderAsync(Test(day: -12));
        await market.OrderAsync(Test(day: -11, share: 0.2m)); // (1 + 1 + 0.2) / 3 is under 0.75.
        Assert.Equal(0, (await market.StandingAsync("unit")).TestsPassed);

        for (var hour = 0; hour < 3; hour++)
            await market.SendAsync("gen", Test(day: -10, hour, share: 0.25m));
        AssertRefused(await market.TryAsync("gen", Test(day: -10, hour: 3)), FaultCodes.TooManyTests, "start");
        await market.OrderAsync(Test(day: -10, hour: 3, mw: 8));
        AssertRefused(await market.TryOrderAsync(Test(day: -10, hour: 4)), FaultCodes.TooManyTests, "start");
        Assert.Equal(new("gen", "unit", RegulationSignal.RegD, QualificationStatus.Testing, 0, null, 0, 2), await market.StandingAsync("unit"));

        await market.OrderAsync(Test(day: -9));
        Assert.Equal(new("gen", "unit", RegulationSignal.RegD, QualificationStatus.Qualified, 8, 0.916667m, 0, 0), await market.StandingAsync("unit"));
        Assert.Equal([1, 0.733333m, 0.75m, 0.75m, 0.75m, 1, 1], (await market.AskAsync(new RegulationTestsQuery(), "gen")).Select(test => test.Score));
        Assert.Empty(await market.AskAsync(new RegulationTestsQuery(), "lse"));
        Assert.Empty(await market.AskAsync(new RegulationQualificationsQuery(), "lse"));
    }

    [Fact]
    public async Task OneAdministeredTestRaisesCapabilityOrEndsARetest()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.OrderAsync(new RegisterLoadResponse { Resource = "unit", Participant = "gen", Bus = East, CapabilityMw = 20 });
        var qualify = new QualifyForRegulation { Resource = "unit", Signal = RegulationSignal.RegD, Mw = 10, Score = 0.75m, Reason = "Tested before" };
        var retest = new RequireRegulationRetest { Resource = "unit", Signal = RegulationSignal.RegD, Reason = "New control system" };
        var increase = Test(day: -9, mw: 15) with { Purpose = RegulationTestPurpose.CapabilityIncrease };
        async Task<(QualificationStatus, decimal, decimal?)> StandingAsync() => await market.StandingAsync("unit") is var row ? (row.Status, row.Mw, row.HistoricScore) : default;

        AssertRefused(await market.TryOrderAsync(increase), FaultCodes.WrongState, "purpose");
        AssertRefused(await market.TryOrderAsync(retest), FaultCodes.WrongState, "resource");
        AssertRefused(await market.TryOrderAsync(qualify with { Score = 0.749m }), FaultCodes.OutOfRange, "score");
        AssertRefused(await market.TryOrderAsync(qualify with { Mw = 20.001m }), FaultCodes.OutOfRange, "mw");
        await market.OrderAsync(qualify);
        AssertRefused(await market.TryAsync("gen", increase), FaultCodes.Forbidden, "purpose");
        AssertRefused(await market.TryOrderAsync(increase with { Mw = 10 }), FaultCodes.OutOfRange, "mw");
        AssertRefused(await market.TryOrderAsync(increase with { Shape = Samples(1_199) }), FaultCodes.BadPeriod, "shape");
        AssertRefused(await market.TryOrderAsync(increase with { Shape = Samples(1_200, 0.9m) }), FaultCodes.OutOfRange, "shape");
        AssertRefused(await market.TryOrderAsync(increase with { Start = Eve(7, 21) }), FaultCodes.BadPeriod, "start");
        await market.OrderAsync(increase);
        await market.OrderAsync(retest);
        Assert.Equal((QualificationStatus.AwaitingRetest, 15, 0.75m), await StandingAsync());

        await market.OrderAsync(Test(day: -8, mw: 15) with { Purpose = RegulationTestPurpose.SignalPath });
        Assert.Equal((QualificationStatus.Qualified, 15, 0.75m), await StandingAsync());
        await market.OrderAsync(Test(day: -7, mw: 15) with { Purpose = RegulationTestPurpose.NewOwner });
        Assert.Equal((QualificationStatus.Qualified, 15, 1), await StandingAsync());
    }

    [Fact]
    public async Task AGroupIsAlikeOrHasNoLostOpportunity()
    {
        var network = TwoBuses() with
        {
            Buses = [new() { PnodeId = West, Name = "West", Zone = "Y", LoadWeight = 1 }, TwoBuses().Buses[1]],
            Zones = [new(Zone, "Z"), new(11, "Y")],
        };
        await using var market = await TestMarket.OpenAsync(database, network);
        await market.ConnectAsync("unit", West, 1);
        foreach (var (id, bus, mw) in new[] { ("a", West, 5), ("b", East, 5), ("c", East, 5.001m) })
            await market.OrderAsync(new RegisterLoadResponse { Resource = id, Participant = "gen", Bus = bus, CapabilityMw = mw });
        static SetPerformanceGroup Group(string id, long revision, params string[] resources) => new() { Group = id, Revision = revision, Resources = resources };

        AssertRefused(await market.TryAsync("gen", Group("g", 1, "a", "c")), FaultCodes.IneligibleGroup, "resources");
        AssertRefused(await market.TryAsync("gen", Group("g", 1, "a", "unit")), FaultCodes.IneligibleGroup, "resources");
        await market.SendAsync("gen", Group("g", 1, "a", "b"));
        AssertRefused(await market.TryAsync("gen", Group("h", 1, "b", "c")), FaultCodes.Duplicate, "resources[0]");
        await market.SendAsync("gen", Group("g", 2));
        await market.SendAsync("gen", Group("h", 1, "b", "c"));

        Assert.Equal([("g", 0, Eve(9)), ("h", 2, Eve(9))], (await market.AskAsync(new PerformanceGroupsQuery(), "gen")).Select(row => (row.Group, row.Resources.Count, row.From)));
        Assert.Empty(await market.AskAsync(new PerformanceGroupsQuery(), "lse"));
    }

    private static ReportRegulationTest Test(int day, int hour = 0, decimal share = 1, decimal mw = 10) => new()
    {
        Resource = "unit",
        Signal = RegulationSignal.RegD,
        Start = At((24 * day) + hour),
        Mw = mw,
        BasePointMw = 50,
        Shape = Samples(1_200),
        OutputMw = [.. Samples(1_200, share * mw).Select(move => 50 + move)],
    };
}
