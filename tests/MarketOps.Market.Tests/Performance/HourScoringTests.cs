using MarketOps.Market.Performance;
using MarketOps.Market.Reserves;
using MarketOps.Tests;
using static MarketOps.Market.Tests.Performance.Regulating;

namespace MarketOps.Market.Tests.Performance;

public sealed class HourScoringTests(TestDatabase database)
{
    private const RegulationSignal RegA = RegulationSignal.RegA;

    [Fact]
    public async Task ScoresAnHourWithItsNullPeriodsAndGroups()
    {
        await using var market = await TestMarket.OpenAsync(database);
        string[] posted = ["called", "half", "patchy", "shuffled", "twin1", "twin2"];
        foreach (var resource in posted.Append("hurried"))
            await market.QualifyAsync(resource, resource == "called" ? East : West);
        await market.SendAsync("gen", new SetPerformanceGroup { Group = "twins", Revision = 1, Resources = ["twin1", "twin2"] });
        await market.AdvanceToAsync(At(1));
        await market.AssignAsync(At(0), posted);
        await market.AppendAsync(
            Assigned(At(0), At(0, 20), [.. posted.Select(resource => (resource, At(-1))), ("hurried", At(0, 20))]),
            ReserveEventCalled.Stream(Day).Append(new ReserveEventCalled(Day, "trip", "East", [East], At(0, 20), 100, "A unit tripped")),
            ReserveEventCalled.Stream(Day).Append(new ReserveEventEnded(Day, "trip", At(0, 30))));

        await market.SignalAsync(At(0));
        await market.RespondAsync("half", At(0), 0.5m);
        await market.RespondAsync("twin1", At(0), 2);
        await market.RespondAsync("twin2", At(0), 0);
        foreach (var (resource, share, from, to) in new[]
        {
            ("called", 1, 0, 20), ("called", 0, 20, 40), ("called", 1, 40, 60), ("hurried", 0, 20, 30), ("hurried", 1, 30, 60),
            ("patchy", 1, 0, 14), ("patchy", 1, 15, 29), ("shuffled", 1, 30, 60), ("shuffled", 2, 10, 20), ("shuffled", 1, 0, 40), ("shuffled", 1, 30, 60),
        })
        {
            await market.RespondAsync(resource, At(0), share, from, to);
        }

        await market.AdvanceToAsync(At(1, 6));
        await market.Host.RebuildProjectionsAsync(Cancellation);

        Assert.Equal(
            [("called", 1, 2_400, null), ("half", 0.833333m, 3_600, null), ("hurried", 1, 1_800, null), ("patchy", 0.9m, null, null),
             ("shuffled", 1, 3_600, null), ("twin1", 1, 3_600, "twins"), ("twin2", 1, 3_600, "twins")],
            (await market.AskAsync(new RegulationScoresQuery { Day = Day }, "gen")).Select(row => (row.Resource, row.Score, row.Measured?.Seconds, row.Group)));
        Assert.Empty(await market.AskAsync(new RegulationScoresQuery { Day = Day }, "lse"));
        Assert.Equal([new(At(0), RegA, 1_799 * 0.04m, 1_799)], await market.AskAsync(new RegulationMileageQuery { Day = Day }, "lse"));

        var standing = await market.Journal().ReadAsync(history => RegulationStanding.ReadAsync(At(2), history), Cancellation);
        Assert.Equal(new(10, 0.901m), standing.Of("shuffled", RegA));
        Assert.Null(standing.Of("shuffled", RegulationSignal.RegD));
        Assert.Equal((71.96m, 71.96m, 30), (standing.HistoricMileage(RegA), standing.ActualMileage(RegA), standing.HistoricMileage(RegulationSignal.RegD)));
    }

    [Fact]
    public async Task DisqualifiesBelowFortyPercentAndLateDataCountsAsIfOnTime()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Lossless with { RegulationHistoryHours = 1 });
        await market.QualifyAsync("unit");
        await market.AdvanceToAsync(At(1));
        await market.AssignAsync(At(0), "unit");
        await market.AssignAsync(At(1), "unit");
        await market.SignalAsync(At(0));
        await market.RespondAsync("unit", At(0), 0, 0, 20);
        await market.AdvanceToAsync(At(2, 6));
        async Task<decimal[]> ScoresAsync() => [.. (await market.AskAsync(new RegulationScoresQuery { Day = Day })).Select(row => row.Score)];

        Assert.Equal(new decimal[] { 0, 0 }, await ScoresAsync());
        Assert.Equal(QualificationStatus.Disqualified, (await market.StandingAsync("unit")).Status);

        // Twenty minutes of nothing and twenty of perfection. The second hour has no data, and follows the historic score.
        await market.RespondAsync("unit", At(0), 1, 50, 60);
        await market.RespondAsync("unit", At(0), 1, 40, 50);
        await market.AdvanceToAsync(At(2, 7));

        Assert.Equal(new[] { 0.5m, 0.5m }, await ScoresAsync());
        Assert.Equal(new("gen", "unit", RegA, QualificationStatus.Qualified, 10, 0.5m, 1, 0), await market.StandingAsync("unit"));
    }

    [Fact]
    public async Task TwentyFiveHoursAtOneHalfTakeNinetyPercentToEighty()
    {
        await using var market = await TestMarket.OpenAsync(database, days: 9);
        await market.QualifyAsync("unit");
        byte[] Packed(decimal scale, int units) => MarketOps.Market.Performance.Samples.Pack(Regulating.Samples(600, scale), units);

        // The hours are scored here, as the saga would, to spare a week of dispatch. Each day's first also carries the older days forward.
        foreach (var hour in Enumerable.Range(0, 25).Select(i => At((24 * (i / 4)) + (i % 4))))
        {
            await market.AssignAsync(hour, "unit");
            foreach (var (start, share) in new[] { (hour, 1), (hour.AddMinutes(30), 0) })
            {
                await market.AppendAsync(
                    RegulationSignalsReported.Stream(hour).Append(new RegulationSignalsReported(start, Packed(1, 1_000_000), [])),
                    RegulationResponsesReported.Stream(hour, "gen").Append(new RegulationResponsesReported(start, [new("unit", Packed(share * AssignedMw, 1_000))])));
            }

            await market.Journal().TransactAsync(transaction => HourScoring.RecordAsync(hour, transaction), Cancellation);
        }

        var standing = await market.Journal().ReadAsync(history => RegulationStanding.ReadAsync(At(24 * 7), history), Cancellation);
        Assert.Equal(new(10, 0.8m), standing.Of("unit", RegA));
        Assert.Equal(16, standing.Scores.Days[0].Opening!.Resources.Single().Scores.Count);
        Assert.Equal(71.96m, standing.HistoricMileage(RegA));
    }

    [Fact]
    public async Task RefusesBlocksThatCannotBeTrue()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.ConnectAsync("unit", West, 100);
        await market.AdvanceToAsync(At(0, 1));
        var block = new ReportRegulationSignals { Start = At(0), RegD = [1, -1] };
        var response = new ReportRegulationResponses { Start = At(0), Resources = [new("unit", [201, 202])] };

        AssertRefused(await market.TryOrderAsync(block with { Start = At(0).AddSeconds(1) }), FaultCodes.BadPeriod, "start");
        AssertRefused(await market.TryOrderAsync(block with { Start = At(0, 2) }), FaultCodes.BadPeriod, "regD");
        AssertRefused(await market.TryOrderAsync(block with { Start = At(0).AddSeconds(-2) }), FaultCodes.GateNotOpen, "start");
        AssertRefused(await market.TryOrderAsync(block with { RegA = [0, -1.001m] }), FaultCodes.OutOfRange, "regA[1]");
        AssertRefused(await market.TryOrderAsync(block with { RegD = [] }), FaultCodes.MissingField, "regA");
        AssertRefused(await market.TryAsync("lse", response), FaultCodes.Forbidden, "resources[0].resource");
        Assert.Equal("resources[0].mw[1]", Assert.Single((await market.TryAsync("gen", response)).Faults).Field);
        await market.OrderAsync(new Batch { Commands = [block, block] });
    }
}
