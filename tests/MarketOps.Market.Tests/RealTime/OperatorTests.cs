using MarketOps.Market.Tests.Audit;
using MarketOps.Tests;

namespace MarketOps.Market.Tests.RealTime;

public sealed class OperatorTests(TestDatabase database)
{
    private static readonly IssueDirective Directive = new() { OperatingDay = Day, Name = "d", Start = At(0, 5), End = At(1), Reason = "A test" };

    [Fact]
    public async Task TheApprovedCaseIsDispatchedAndWithNoneTheLastOneStands()
    {
        await using var market = await OpenAsync(Lossless with { ScedLoadBiasPercent = 10 });
        await market.OrderAsync(Directive with { End = At(0, 15), CaseApproval = new() });
        await market.OrderAsync(Directive with { Name = "low", Start = At(0, 15), CaseApproval = new(LoadCase.Low) });

        await market.DispatchAsync(At(0, 5), 95);
        Assert.Empty(await market.BasePointsAsync("cheap", At(0, 5), 1));

        // What is reported after the cases were solved does not change the one that is approved.
        await market.OrderAsync(new ReportTelemetry { At = At(0, 5).AddSeconds(1), Zones = [new("Z", 10)] });
        await market.OrderAsync(new ApproveScedCase { Start = At(0, 5), Case = LoadCase.High });
        AssertRefused(await market.TryOrderAsync(new ApproveScedCase { Start = At(0, 5), Case = LoadCase.Low }), FaultCodes.WrongState, "case");
        AssertRefused(await market.TryOrderAsync(new ApproveScedCase { Start = At(0, 10), Case = LoadCase.Low }), FaultCodes.NotFound, "start");
        await market.DispatchAsync(At(0, 10), 50);
        await market.AdvanceToAsync(At(0, 12));
        AssertRefused(await market.TryOrderAsync(new ApproveScedCase { Start = At(0, 10), Case = LoadCase.Base }), FaultCodes.GateClosed, "start");
        await market.DispatchAsync(At(0, 15), 50);

        Assert.Equal([80, 100, 100, 45], await market.BasePointsAsync("cheap", At(0), 4));
        Assert.Equal([0, 4.5m, 4.5m, 0], await market.BasePointsAsync("dear", At(0), 4));
        Assert.Equal([20, 50, 50, 20], (await market.AskAsync(new PricesQuery { Day = Day, Market = MarketKind.RealTime, PnodeId = East })).Select(row => row.Lmp));
        Assert.Equal(
            [(95m, 20m, null), (104.5m, 50m, "operator/desk"), (85.5m, 20m, null)],
            (await market.AskAsync(new ScedCasesQuery { Day = Day, Start = At(0, 5) })).Select(row => (row.LoadMw, row.EnergyPrice, row.ApprovedBy)));
        Assert.Equal([(At(0, 10), "No case was approved in time.")], (await market.AskAsync(new FallbacksQuery { Day = Day })).Select(row => (row.Start, row.Reason)));
        await market.AssertVerifiesAsync();
    }

    [Fact]
    public async Task AUnitUnderManualDispatchRampsToItsOrderAndSetsNoPrice()
    {
        await using var market = await OpenAsync();
        await market.OrderAsync(Directive with { ManualDispatch = new("dear", 35) });
        await market.AdvanceToAsync(At(0, 17));
        await market.OrderAsync(new LiftDirective { OperatingDay = Day, Name = "d", Reason = "Done" });
        await market.AdvanceToAsync(At(0, 21));

        Assert.Equal([0, 20, 35, 35, 15], await market.BasePointsAsync("dear", At(0), 5));
        Assert.Equal(20, (await market.PriceAsync(MarketKind.RealTime, At(0, 10), East)).Lmp);
        Assert.Equal(InstructionBasis.Manual, (await market.AskAsync(new InstructionsQuery { Day = Day, Start = At(0, 10), Resource = "dear" }))[0].Basis);
        Assert.Equal(At(0, 17), Assert.Single(await market.AskAsync(new DirectivesQuery { Day = Day }, "gen")).LiftedAt);
        Assert.Empty(await market.AskAsync(new DirectivesQuery { Day = Day }, "lse"));
        AssertRefused(await market.TryOrderAsync(new LiftDirective { OperatingDay = Day, Name = "d", Reason = "Again" }), FaultCodes.WrongState, "name");
    }

    [Fact]
    public async Task AnInterfaceLimitIsPricedAndAStabilityLimitIsNot()
    {
        await using var market = await OpenAsync();
        await market.OrderAsync(Directive with { Name = "eastern", End = At(0, 10), InterfaceLimit = new([new("tie")], 70) });
        await market.OrderAsync(Directive with { Start = At(0, 10), StabilityLimit = new(["cheap"], 65) });
        await market.AdvanceToAsync(At(0, 11));

        Assert.Equal([80, 70, 65], await market.BasePointsAsync("cheap", At(0), 3));
        Assert.Equal([20, 20, 50], (await market.AskAsync(new PricesQuery { Day = Day, Market = MarketKind.RealTime, PnodeId = West })).Select(row => row.Lmp));
        Assert.Equal([new(At(0, 5), "eastern", null, 70, 70, 30)], await market.AskAsync(new ConstraintsQuery { Day = Day, Market = MarketKind.RealTime }));
    }

    [Fact]
    public async Task AnInterfaceLimitHoldsInThePeriodsThatItOverlaps()
    {
        await using var market = await OpenAsync();
        await market.OrderAsync(Directive with { Name = "early", Start = At(1), End = At(2, 5), InterfaceLimit = new([new("tie")], 70) });
        await market.OrderAsync(Directive with { Name = "late", Start = At(4), End = At(5), InterfaceLimit = new([new("tie")], 60) });
        await market.OrderAsync(Directive with { Name = "lifted", End = At(6), InterfaceLimit = new([new("tie")], 10) });
        await market.OrderAsync(new LiftDirective { OperatingDay = Day, Name = "lifted", Reason = "Not needed" });
        await market.AdvanceToAsync(At(0, 1));

        Assert.Equal([80, 70, 70, 80, 60, 80], (await market.AwardedMwAsync("cheap"))[..6]);
        Assert.Equal(
            [new(At(1), "early", null, 70, 70, 30), new(At(2), "early", null, 70, 70, 30), new(At(4), "late", null, 60, 60, 30)],
            await market.AskAsync(new ConstraintsQuery { Day = Day, Market = MarketKind.DayAhead }));
        Assert.Equal([20, 20, 20, 50], (await market.AskAsync(new LookAheadQuery { Day = Day, At = At(0) })).Select(row => row.EnergyPrice));
    }

    [Fact]
    public async Task ABadDirectiveIsRefused()
    {
        await using var market = await OpenAsync();
        await market.OrderAsync(Directive with { ManualDispatch = new("dear", 35) });

        AssertRefused(await market.TryOrderAsync(Directive), FaultCodes.MissingField, "");
        AssertRefused(await market.TryOrderAsync(Directive with { Name = "e", ManualDispatch = new("dear", 5) }), FaultCodes.WrongState, "start");
        AssertRefused(await market.TryOrderAsync(Directive with { ManualDispatch = new("dear", 101) }), FaultCodes.OutOfRange, "manualDispatch.mw");
        AssertRefused(await market.TryOrderAsync(Directive with { End = At(24, 5), CaseApproval = new() }), FaultCodes.BadPeriod, "end");
        AssertRefused(await market.TryOrderAsync(Directive with { StabilityLimit = new(["none"], 5) }), FaultCodes.NotFound, "stabilityLimit.resources[0]");
        AssertRefused(await market.TryOrderAsync(Directive with { InterfaceLimit = new([new("none")], 5) }), FaultCodes.NotFound, "interfaceLimit.branches[0].branch");
        AssertRefused(await market.TryOrderAsync(Directive with { Name = "e", InterfaceLimit = new([new("tie")], 0) }), FaultCodes.OutOfRange, "interfaceLimit.maxMw");
    }

    [Fact]
    public async Task AnInstructionKeepsItsFirstAcknowledgement()
    {
        await using var market = await OpenAsync();
        var acknowledgement = new AcknowledgeInstructions { Start = At(0), Resources = ["cheap"] };
        await market.AdvanceToAsync(At(0, 1));
        await market.SendAsync("gen", acknowledgement);
        await market.AdvanceToAsync(At(0, 2));
        await market.SendAsync("gen", acknowledgement);
        await market.Host.RebuildProjectionsAsync(Cancellation);

        Assert.Equal([At(0, 1), null], (await market.AskAsync(new InstructionsQuery { Day = Day })).Select(row => row.AcknowledgedAt));
        AssertRefused(await market.TryAsync("gen", acknowledgement with { Start = At(0, 5) }), FaultCodes.NotFound, "resources[0]");
        AssertRefused(await market.TryAsync("lse", acknowledgement), FaultCodes.Forbidden, "resources[0]");
    }

    private async Task<TestMarket> OpenAsync(MarketRules? rules = null)
    {
        var market = await TestMarket.OpenAsync(database, rules: rules);
        await market.AddUnitAsync("cheap", West, Flat(100, 20));
        await market.AddUnitAsync("dear", East, Flat(100, 50) with { RampMwPerMinute = 4 });
        await market.DemandAsync(_ => 80);
        return market;
    }
}
