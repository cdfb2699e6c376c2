using MarketOps.Market.Bilaterals;
using MarketOps.Market.Calendar;
using MarketOps.Market.Platform;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;
using MarketOps.Tests;

namespace MarketOps.Market.Tests;

public sealed class BilateralTests(TestDatabase database)
{
    private static readonly Actor Seller = new(Role.Participant, "gen"), Buyer = new(Role.Participant, "lse");

    private static readonly ReportAncillaryBilateral Regulation =
        new() { OperatingDay = Day, Bilateral = "reg", Service = AncillaryService.Regulation, Seller = "gen", Start = At(22), End = At(26), Mw = 5 };

    private static readonly ReportAncillaryBilateral Reserve =
        Regulation with { Bilateral = "res", Service = AncillaryService.SynchronizedReserve, Start = At(0), Mw = null, Percent = 40, ReserveZone = "RTO" };

    [Fact]
    public void RegulationAndReserveAreReportedAndConfirmedBeforeFourOnTheDayAfterTheyStart()
    {
        var members = Members.Empty.Evolve(new ParticipantRegistered(new() { Participant = "gen", Name = "gen" }));
        Decision Report(ReportAncillaryBilateral command, DateTimeOffset now) => ReportRules.Decide(command, Buyer, Bilateral.Empty, members, ReserveZones.Empty, GateAt(now));
        var (justInTime, late) = (At(40).AddMilliseconds(-1), At(40));
        var reported = Bilateral.Empty.Evolve(Assert.Single(Report(Regulation, justInTime).Events).Event);

        Assert.Equal(FaultCodes.GateClosed, Assert.Single(Report(Regulation, late).Faults).Code);
        Assert.Empty(BilateralRules.Decide(Confirm("reg"), Seller, reported, GateAt(justInTime)).Faults);
        Assert.Equal(FaultCodes.GateClosed, Assert.Single(BilateralRules.Decide(Confirm("reg"), Seller, reported, GateAt(late)).Faults).Code);
        Assert.Equal((BilateralStatus.Reported, BilateralStatus.Expired), (reported.StatusAt(GateAt(justInTime)), reported.StatusAt(GateAt(late))));
        Assert.Empty(Report(Reserve with { Percent = 100 }, At(0)).Faults);
        (ReportAncillaryBilateral Command, string Code, string Field)[] refused =
        [
            (Regulation with { Mw = null, Percent = 5 }, FaultCodes.BadBilateralTerms, "mw"),
            (Reserve with { Mw = 5 }, FaultCodes.BadBilateralTerms, "mw"),
            (Reserve with { ReserveZone = null }, FaultCodes.BadBilateralTerms, "reserveZone"),
            (Reserve with { Service = AncillaryService.SchedulingReserve }, FaultCodes.BadBilateralTerms, "reserveZone"),
            (Reserve with { Percent = 100.001m }, FaultCodes.OutOfRange, "percent"),
            (Reserve with { Start = At(24) }, FaultCodes.BadPeriod, "start"),
            (Reserve with { End = At(2, 30) }, FaultCodes.BadPeriod, "end"),
            (Reserve with { End = At((366 * 24) + 1) }, FaultCodes.OutOfRange, "end"),
        ];
        Assert.All(refused, bad => Assert.Equal([(bad.Code, bad.Field)], Report(bad.Command, At(0)).Faults.Select(fault => (fault.Code, fault.Field))));
    }

    [Fact]
    public async Task OnlyConfirmedHoursBeforeAnEndSettleOrMoveAnObligation()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AdmitAsync("other");
        await market.AddUnitAsync("unit", West, Flat(100, 20));
        await market.DemandAsync(_ => 60);
        var sale = new ReportBilateral
        {
            OperatingDay = Day,
            Bilateral = "ended",
            Seller = "gen",
            Buyer = "lse",
            Market = MarketKind.RealTime,
            SourcePnodeId = West,
            SinkPnodeId = Zone,
            Hours = [new(At(0), 10), new(At(1), 10), new(At(2), 10)],
        };
        foreach (var report in new ICommand[]
        {
            sale, sale with { Bilateral = "expired", Market = MarketKind.DayAhead }, sale with { Bilateral = "rejected" }, sale with { Bilateral = "withdrawn" }, Regulation, Reserve,
        })
        {
            await market.SendAsync("lse", report);
        }

        var withdraw = new WithdrawBilateral { OperatingDay = Day, ReportedBy = "lse", Bilateral = "withdrawn" };
        var end = new EndBilateral { OperatingDay = Day, ReportedBy = "lse", Bilateral = "ended" };
        AssertRefused(await market.TryAsync("gen", withdraw), FaultCodes.Forbidden, "reportedBy");
        AssertRefused(await market.TryAsync("other", Confirm("reg")), FaultCodes.NotFound, "bilateral");
        AssertRefused(await market.TryAsync("gen", end), FaultCodes.WrongState, "bilateral");
        await market.SendAsync("lse", withdraw);
        AssertRefused(await market.TryAsync("gen", Confirm("withdrawn")), FaultCodes.WrongState, "bilateral");
        await market.SendAsync("gen", new RejectBilateral { OperatingDay = Day, ReportedBy = "lse", Bilateral = "rejected" });
        Assert.Empty(await market.AskAsync(new ObligationTransfersQuery { Day = Day }));
        foreach (var name in new[] { "ended", "reg", "res" })
            await market.SendAsync("gen", Confirm(name));

        await market.AdvanceToAsync(At(1, 30));
        AssertRefused(await market.TryAsync("gen", Confirm("expired")), FaultCodes.GateClosed, "operatingDay");
        await market.SendAsync("gen", end);
        await market.SendAsync("lse", end with { Bilateral = "res" });
        Assert.Equal(
            [BilateralStatus.Ended, BilateralStatus.Expired, BilateralStatus.Rejected, BilateralStatus.Withdrawn],
            (await market.AskAsync(new BilateralsQuery { Day = Day }, "gen")).Select(row => row.Status));
        Assert.Equal(
            [(At(22), -5, null), (At(23), -5, null), (At(0), null, -40)],
            (await market.AskAsync(new ObligationTransfersQuery { Day = Day }, "lse")).Select(row => (row.HourBeginning, row.Mw, row.Percent)));
        Assert.Equal([(At(24), 5), (At(25), 5)], (await market.AskAsync(new ObligationTransfersQuery { Day = Day.AddDays(1) }, "gen")).Select(row => (row.HourBeginning, row.Mw)));
        Assert.Equal([BilateralStatus.Confirmed, BilateralStatus.Ended], (await market.AskAsync(new AncillaryBilateralsQuery { Day = Day }, "gen")).Select(row => row.Status));
        Assert.Empty(await market.AskAsync(new AncillaryBilateralsQuery { Day = Day }, "other"));

        // Settlement waits for an extended gate. One hour of 10 MW at $20 was delivered: $16.67 in each interval.
        await market.OrderAsync(new ExtendGate { OperatingDay = Day, Window = Window.Settlement, Until = At(38), Reason = "Late meters" });
        await market.AdvanceToAsync(At(37));
        Assert.Empty(await market.AskAsync(new LedgerQuery { Day = Day }));
        await market.AdvanceToAsync(At(38, 1));
        Assert.Equal(12 * -16.67m, (await market.AskAsync(new LedgerQuery { Day = Day }, "lse")).Single(row => row.LineItem == "Balancing Spot Market Energy").Amount);
    }

    private static ConfirmBilateral Confirm(string name) => new() { OperatingDay = Day, ReportedBy = "lse", Bilateral = name };

    private static Gate GateAt(DateTimeOffset now) => new(new OperatingDay(Day, Lossless, 1), true, DayProgress.Empty, now);
}
