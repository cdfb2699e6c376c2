using MarketOps.Market.Tests.Performance;
using MarketOps.Tests;
using static MarketOps.Market.Tests.Balancing.AreaGiven;

namespace MarketOps.Market.Tests.Balancing;

public sealed class AreaRecordTests(TestDatabase database)
{
    [Fact]
    public async Task TransfersAndOrdersReachAceAndTheAccounts()
    {
        await using var market = await TestMarket.OpenAsync(database, TwoBuses() with { Interfaces = [new(NorthPnode, "North", [new(West, 1)])] });
        await RegisterTransfersAsync(market);
        await market.OrderAsync(new OrderTimeCorrection { Correction = "A", Start = At(0, 30), TimeErrorSeconds = 12 });
        await market.OrderAsync(new EndTimeCorrection { OperatingDay = Day, Correction = "A", End = At(1), Reason = "The monitor's order" });

        // 40 MW are scheduled out and 50 tied in. The meters show 70 coming in, so the area is 60 short by its ties. Half of the output comes late,
        // from the operator, whose samples the owner's cannot displace.
        await market.AdvanceToAsync(At(1));
        await market.OrderAsync(Ties(At(0), 59.98m, -70));
        await market.SendAsync("gen", Output(At(0), 900));
        await market.AdvanceToAsync(At(1, 6));
        Assert.Equal([new(At(0), PeakPeriod.OffPeak, 1_800, -10, 20, -30)], await market.AskAsync(new InadvertentHoursQuery { Day = Day }));
        Assert.EndsWith("It needs the output of far, share.", (await market.AskAsync(new ControlAlertsQuery { Day = Day })).First(row => row.Kind == ControlAlertKind.TelemetryGap).Message);
        await market.OrderAsync(Output(At(0, 30), 900));
        await market.SendAsync("gen", new ReportResourceOutput { Start = At(0, 30), Resources = [new("share", Repeat(0, 900))] });
        await market.AdvanceToAsync(At(1, 10));

        await GiveOrdersAsync(market);
        await market.AdvanceToAsync(At(2));
        await market.OrderAsync(Ties(At(1), 60, -10));
        await market.SendAsync("gen", Output(At(1), 1_800));
        await market.AdvanceToAsync(At(2, 6));
        await market.Host.RebuildProjectionsAsync(Cancellation);

        var ace = await market.AskAsync(new AceQuery { Start = At(0), Minutes = 120 });
        (int Minute, decimal ScheduledMw, decimal AceMw, decimal TargetMw)[] expected =
            [(29, 40, -360, 0), (30, 40, -60, 0), (60, 40, 0, 0), (70, 40, 0, 30), (80, 40, -60, 30), (90, 40, -60, 0), (100, 140, -160, 0), (105, 140, -100, 0), (110, 90, -50, 0), (115, 40, 0, 0)];
        Assert.Equal(expected, from each in expected let row = ace[30 * each.Minute] select (each.Minute, row.ScheduledMw!.Value, row.AceMw!.Value, row.TargetMw));
        Assert.Equal(new(At(1, 40), "north", 40 + 100 + 60, -10 + 50), (await market.AskAsync(new TieFlowsQuery { Start = At(1, 40), Minutes = 1 }))[0]);

        // The area gave none of the shared reserve: 150 samples at 100 MW and a ramp of 300 down from it, which are 30,050 ÷ 1,800 MWh.
        Assert.Equal([-60, -16.694m], (await market.AskAsync(new InadvertentHoursQuery { Day = Day })).Select(row => row.InadvertentMwh));
        Assert.Equal(
            [new(new(2026, 7, 1), PeakPeriod.OnPeak, 0, 0, 0, 0), new(new(2026, 7, 1), PeakPeriod.OffPeak, 0, -76.694m, -76.694m, 0)],
            await market.AskAsync(new InadvertentAccountsQuery { Month = Day }));
        Assert.Equal([0, -76.694m], (await market.AskAsync(new InadvertentAccountsQuery { Month = Day.AddMonths(1) })).Select(row => row.OpeningMwh));
        Assert.Equal([new(At(0), 3_600, -1.2m, -1.2m), new(At(1), 3_600, 0, -1.2m)], await market.AskAsync(new TimeErrorQuery { Day = Day }, "lse"));
        Assert.Equal([new("A", At(0, 30), At(1), 12, -0.02m)], await market.AskAsync(new TimeCorrectionsQuery { Day = Day }, "lse"));
        Assert.Equal([At(1, 30), At(1, 45)], (await market.AskAsync(new PaybacksQuery { Day = Day })).Select(row => row.End));
        Assert.Equal([new("help", "north", 100, At(1, 40), At(1, 45), At(1, 55))], await market.AskAsync(new SharedReservesQuery { Day = Day }));
        Assert.Equal([50, 50, null, 40, 40, null], (await market.AskAsync(new DynamicTransfersQuery { Day = Day }, "gen")).SelectMany(row => row.Hours).Select(hour => hour.Mwh));
        Assert.Empty(await market.AskAsync(new DynamicTransfersQuery { Day = Day }, "lse"));
        Assert.Equal(7, (await market.AskAsync(new InterventionsQuery { Day = Day })).Count(row => row.Kind == InterventionKind.AreaOrder));

        var ask = new ActivateSharedReserve { Activation = "ask", Neighbour = "north", Mw = -100, ForMismatch = true, Reason = "Short" };
        AssertRefused(await market.TryOrderAsync(ask), FaultCodes.SharingNotWarranted, "mw");
        await market.OrderAsync(new CallReserveEvent { Event = "trip", Reason = "A unit tripped" });
        await market.OrderAsync(ask);
        AssertRefused(await market.TryOrderAsync(new ReleaseSharedReserve { OperatingDay = Day, Activation = "none" }), FaultCodes.NotFound, "activation");

        static ReportAreaTelemetry Ties(DateTimeOffset hour, decimal hz, decimal mw) => new() { Start = hour, FrequencyHz = Repeat(hz, 1_800), Ties = [new("north", Repeat(mw, 1_800))] };

        static ReportResourceOutput Output(DateTimeOffset start, int count) => new() { Start = start, Resources = [new("share", Repeat(100, count)), new("far", Repeat(80, count))] };
    }

    [Fact]
    public async Task OnlyTheCapacityThatStaysIsDispatchedAndSettled()
    {
        await using var market = await TestMarket.OpenAsync(database, TwoBuses() with { Interfaces = [new(NorthPnode, "North", [new(West, 1)])] });
        await RegisterTransfersAsync(market);
        await market.SendAsync("gen", Offer("share", Flat(200, 10)));
        await market.AddUnitAsync("dear", East, Flat(100, 50));
        await market.DemandAsync(_ => 150);
        await market.AdvanceToAsync(At(24));
        await market.SendAsync("gen", new SubmitMeterReadings { Start = At(0), Revision = 1, Resources = [new("share", [120, 120.001m])] });
        await market.AdvanceToAsync(Settled);

        Assert.Equal([120m], await market.BasePointsAsync("share", At(0), 1));
        Assert.Equal([120, 120], (await market.AskAsync(new PositionsQuery { Day = Day, Market = MarketKind.RealTime }, "gen")).Where(row => row.PnodeId == West).Take(2).Select(row => row.Mw));
        Assert.Equal(At(0, 5), Assert.Single(await market.AskAsync(new MeterFlagsQuery { Day = Day }), row => row.Flag == MeterDoubt.TransferredOut).Start);
    }

    [Fact]
    public async Task SelectedEventsGiveEachGeneratorItsResponsesAndItsVerdict()
    {
        await using var market = await TestMarket.OpenAsync(database);
        foreach (var unit in new[] { "broken", "deaf", "good", "idle", "tight" })
            await market.ConnectAsync(unit, West, 200, status: unit == "deaf" ? new(true, At(-48), 100) : null);
        await market.QualifyAsync("regulator");
        await market.SendAsync("gen", Offer("deaf", Flat(150, 20, minMw: 10)));
        await market.DemandAsync(_ => 100);
        await market.SendAsync("gen", new SubmitOutageTicket { Ticket = "t", Revision = 1, Resource = "broken", Kind = OutageKind.Unplanned, Start = At(0), End = At(0, 30), Governor = true });
        await market.AdvanceToAsync(At(0, 20));
        await market.SendAsync("gen", new SetGovernor { Resource = "tight", DroopPercent = 4, DeadbandHz = 0 });
        await market.AdvanceToAsync(At(1, 6));
        await market.AssignAsync(At(0), "regulator");

        // Three minutes at 59.90 Hz, of which the last is measured in the next hour. The units that respond add 2.159 MW from two seconds in.
        int[] starts = [450, 900, 1_785];
        foreach (var (first, count) in new[] { (0, 1_800), (1_800, 150) })
        {
            decimal[] Series(decimal usual, decimal during, int lag = 1) =>
                [.. Enumerable.Range(first, count).Select(i => starts.Any(start => i >= start + lag && i < start + 30) ? during : usual)];

            var (start, responding) = (At(0).AddSeconds(2 * first), Series(100, 102.159m));
            await market.OrderAsync(new ReportAreaTelemetry { Start = start, FrequencyHz = Series(60, 59.9m, lag: 0) });
            await market.SendAsync("gen", new ReportResourceOutput
            {
                Start = start,
                Resources = [new("broken", responding), new("deaf", Repeat(100, count)), new("good", responding), new("regulator", responding), new("tight", responding)],
            });
        }

        var events = await market.AskAsync(new FrequencyEventsQuery { Day = Day }, "lse");
        Assert.Equal(starts.Select(start => new FrequencyEventRow(At(0).AddSeconds(2 * start), 60, 59.9m)), events);
        foreach (var row in events)
            await market.OrderAsync(new SelectFrequencyEvent { Start = row.Start });
        AssertRefused(await market.TryOrderAsync(new SelectFrequencyEvent { Start = At(0, 15) }), FaultCodes.Duplicate, "start");
        AssertRefused(await market.TryOrderAsync(new SelectFrequencyEvent { Start = At(0, 15).AddSeconds(2) }), FaultCodes.NotFound, "start");
        await market.AdvanceToAsync(At(2, 6));
        await market.Host.RebuildProjectionsAsync(Cancellation);

        Assert.All(await market.AskAsync(new FrequencyEventsQuery { Day = Day }), row => Assert.True(row.Selected));
        Assert.Empty(await market.AskAsync(new FrequencyResponsesQuery { Day = Day }, "lse"));
        var responses = (await market.AskAsync(new FrequencyResponsesQuery { Day = Day }, "gen"))[..6];
        Assert.Equal([ResponseExclusion.GovernorOutage, null, null, ResponseExclusion.Offline, ResponseExclusion.Regulating, null], responses.Select(row => row.Exclusion));
        Assert.Equal(new(59.9m, 5, 0.036m, 100, 2.159m, 0, 2.159m, 100), responses[2].Response);

        // Its offer, and not its capacity, limits a dispatched unit.
        Assert.Equal(new(59.9m, 5, 0.036m, 50, 1.08m, 0, 0, 0), responses[1].Response);

        // From its new setting, 100 × 0.1 ÷ 2.4 = 4.167 MW are expected of the tight governor, which gives 51.812% of that twice.
        Assert.Equal(
            [
                (2, 100, FrequencyVerdict.TooFewEvents), (3, 0, FrequencyVerdict.NotResponsive), (3, 100, FrequencyVerdict.Responsive),
                (0, null, FrequencyVerdict.TooFewEvents), (0, null, FrequencyVerdict.TooFewEvents), (3, 67.875m, FrequencyVerdict.Responsive),
            ],
            (await market.AskAsync(new FrequencyReviewsQuery { Quarter = Day }, "gen")).Select(row => (row.Events, row.Percent, row.Verdict)));
        Assert.Equal(0, (await market.AskAsync(new FrequencyReviewsQuery { Quarter = new(2026, 6, 30) }))[2].Events);
        Assert.Equal(3, (await market.AskAsync(new FrequencyReviewsQuery { Quarter = Day.AddYears(2) }))[2].Events);
    }

    private static async Task RegisterTransfersAsync(TestMarket market)
    {
        var transfer = new RegisterDynamicTransfer { Resource = "share", Neighbour = "north", Kind = TransferKind.DynamicSchedule, Method = TransferMethod.Percentage, FirstDay = Day };
        await market.OrderAsync(new RegisterNeighbour { Neighbour = "north", Name = "North", InterfacePnodeIds = [NorthPnode] });
        await market.OrderAsync(Unit("share"));
        await market.OrderAsync(Unit("far") with { External = new(false) });
        await market.OrderAsync(transfer with { Percent = 40 });
        await market.OrderAsync(transfer with { Resource = "far", Kind = TransferKind.PseudoTie, Method = TransferMethod.AboveThreshold, ThresholdMw = 30 });

        var bidding = new RegisterPseudoTie { Resource = "share", InterfacePnodeId = NorthPnode, ReservationMw = 50 };
        AssertRefused(await market.TryOrderAsync(bidding), FaultCodes.WrongState, "resource");
    }

    /// <summary>Of the 60 MWh that the area owes, it schedules 10 alone and 30 with its neighbour, which it then assists.</summary>
    private static async Task GiveOrdersAsync(TestMarket market)
    {
        var payback = new SchedulePayback { Payback = "alone", Start = At(1, 10), End = At(1, 30), Mw = 30, Reason = "Owed" };
        await market.OrderAsync(payback);
        await market.OrderAsync(payback with { Payback = "both", Start = At(1, 20), End = At(1, 50), Mw = 60, With = new("north", 30) });
        var refused = Assert.Single((await market.TryOrderAsync(payback with { Payback = "more", Mw = 63 })).Faults);
        Assert.Equal((FaultCodes.PaybackTooLarge, "20", "21"), (refused.Code, refused.Limit, refused.Value));

        await market.AdvanceToAsync(At(1, 40));
        await market.OrderAsync(new ActivateSharedReserve { Activation = "help", Neighbour = "north", Mw = 100, Losses = [new(At(1, 39), 600)], Reason = "Its unit tripped" });
        await market.AdvanceToAsync(At(1, 45));
        await market.OrderAsync(new ReleaseSharedReserve { OperatingDay = Day, Activation = "help" });
        await market.OrderAsync(new EndPayback { OperatingDay = Day, Payback = "both", Reason = "The neighbour asked" });
    }
}
