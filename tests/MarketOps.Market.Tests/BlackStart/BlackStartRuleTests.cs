using MarketOps.Market.BlackStart;
using static MarketOps.Contracts.BlackStartStatus;
using static MarketOps.Market.Tests.BlackStart.Restoration;

namespace MarketOps.Market.Tests.BlackStart;

public sealed class BlackStartRuleTests
{
    [Theory]
    [InlineData("2026-02-28", "2026-02-10", "2026-03-01")]
    [InlineData("2026-02-10", "2026-02-28", "2026-03-01")]
    [InlineData("2026-02-10", "2026-03-01", "2026-04-01")]
    [InlineData("2026-03-01", "2026-02-10", "2026-04-01")]
    public void ANewUnitIsPaidFromTheMonthAfterBothItsCostsAndItsPassAreIn(string designatedOn, string reportedOn, string paidFrom)
    {
        var desk = new Restoration().On("2026-01-05").Accept(Unit("ct"), Owner);
        foreach (var day in new[] { designatedOn, reportedOn }.Order())
            desk.On(day).Accept(day == designatedOn ? Designation(day) : Report("2026-02-09"));

        var (standing, first) = (desk.Standing(), Date(paidFrom));
        Assert.Equal((Qualifying, Eligible), (standing.StatusOn(first.AddDays(-1), first), standing.StatusOn(first, first)));
        Assert.Null(standing.CreditOn(first.AddDays(-1)));
        Assert.Equal(new("Z", 120_000, IsForfeited: false), standing.CreditOn(first));
    }

    [Fact]
    public void AnIntegratingUnitIsPaidAtOnceAndHasSixMonthsToPass()
    {
        var desk = new Restoration().On("2026-01-05").Accept(Unit("ct"), Owner).Accept(Designation("2026-01-15") with { Integrating = true });

        Assert.Equal([Registered, Eligible, Eligible, TestOverdue], Statuses(desk, "2026-01-14", "2026-01-15", "2026-07-14", "2026-07-15"));
        Assert.Equal([Eligible], Statuses(desk.Pass("2026-07-14"), "2026-07-15"));
    }

    [Fact]
    public void APassCoversToTheEndOfTheThirteenthMonthAndALateOneFromTheMonthAfterIt()
    {
        Assert.Equal([Eligible, TestOverdue], Statuses(Serving(), "2026-07-31", "2026-08-01"));
        Assert.Equal(Date("2026-08-01"), Serving().Standing().NextDeadline(Date("2025-06-10")));
        Assert.Equal([Eligible, Eligible, TestOverdue], Statuses(Serving().Pass("2026-07-31"), "2026-08-01", "2027-08-31", "2027-09-01"));
        Assert.Equal([TestOverdue, TestOverdue, Eligible], Statuses(Serving().Pass("2026-08-01"), "2026-08-01", "2026-08-31", "2026-09-01"));
        Assert.Equal([TestOverdue, Eligible], Statuses(Serving().On("2026-08-01").Accept(Report("2026-07-31")), "2026-08-31", "2026-09-01"));
    }

    [Fact]
    public void APassOnTheTenthDayCostsNothingAndOneOnTheEleventhCostsWholeMonths()
    {
        string[] days = ["2026-02-28", "2026-03-01", "2026-03-25", "2026-04-30", "2026-05-01"];

        Assert.Equal([Eligible, Eligible, InGrace, Eligible, Eligible], Statuses(Serving().Fail("2026-03-25").Pass("2026-04-04"), days));
        Assert.Equal([Eligible, Forfeiting, Forfeiting, Forfeiting, Eligible], Statuses(Serving().Fail("2026-03-25").Pass("2026-04-05"), days));
        Assert.Equal([Eligible, InGrace], Statuses(Serving().Fail("2026-03-25").On("2026-04-04"), "2026-03-01", "2026-04-04"));
        Assert.Equal([Forfeiting], Statuses(Serving().Fail("2026-03-25").Fail("2026-04-03").On("2026-04-05"), "2026-03-01"));
    }

    [Theory]
    [InlineData("2026-07-31", Eligible)]
    [InlineData("2026-08-01", Forfeiting)]
    public void TheGraceEndsWithTheThirteenthMonth(string passedOn, BlackStartStatus july) =>
        Assert.Equal(july, Serving().Fail("2026-07-28").Pass(passedOn).Status("2026-07-01"));

    [Fact]
    public void APassThatIsReportedLateGivesBackTheDaysThatWereForfeited()
    {
        var desk = Serving();
        Assert.Equal((Date("2026-03-01"), Date("2026-03-16"), 16), Changed(desk.On("2026-03-16").Try(Failed("2026-03-05"))));
        Assert.Equal((Date("2026-03-01"), Date("2026-03-20"), 20), Changed(desk.On("2026-03-20").Try(Report("2026-03-15"))));
        Assert.Equal(Eligible, desk.Status("2026-03-01"));
    }

    [Fact]
    public void AUnitThatIsNotRepairedInNinetyDaysNeedsANewDesignationAndAPass()
    {
        // 90 days from 1 January is 1 April.
        Assert.Equal([Forfeiting, Eligible], Statuses(Serving().Fail("2026-01-01").Pass("2026-04-01"), "2026-04-30", "2026-05-01"));
        Assert.Equal([Forfeiting, Disqualified, Disqualified], Statuses(Serving().Fail("2026-01-01").Pass("2026-04-02"), "2026-04-01", "2026-04-02", "2026-05-01"));

        var desk = Serving().Fail("2026-01-01");
        Assert.Equal([(FaultCodes.WrongState, "resource")], desk.On("2026-04-01").Faults(Designation("2026-04-02")));
        Assert.Equal([(FaultCodes.WrongState, "integrating")], desk.On("2026-04-02").Faults(Designation("2026-04-02") with { Integrating = true }));
        Assert.Equal([Forfeiting, Qualifying], Statuses(desk.Accept(Designation("2026-04-02")), "2026-04-01", "2026-05-01"));
        Assert.Equal([Qualifying, Eligible], Statuses(desk.Pass("2026-05-06"), "2026-05-31", "2026-06-01"));
    }

    [Fact]
    public void ARepairMayBeExtendedToAYearWhileItStillRuns()
    {
        static ExtendBlackStartRepair To(string day) => new() { Resource = "ct", LastDay = Date(day), Reason = "Parts" };

        Assert.Equal([(FaultCodes.WrongState, "resource")], Serving().Faults(To("2026-01-01")));
        Assert.Equal([(FaultCodes.WrongState, "resource")], Serving().Fail("2026-01-01").On("2026-04-02").Faults(To("2026-05-01")));
        var desk = Serving().Fail("2026-01-01").On("2026-04-01");
        Assert.Equal([(FaultCodes.BadPeriod, "lastDay")], desk.Faults(To("2027-01-02")));
        Assert.Equal([Forfeiting, Disqualified], Statuses(desk.Accept(To("2027-01-01")), "2027-01-01", "2027-01-02"));
    }

    [Fact]
    public void ATestFailsOnEachStandardThatItMissesAndThenNeedsACorrectiveAction()
    {
        var desk = Serving().On("2026-03-02");
        var report = Report("2026-03-02") with { RanUnaided = false, MinutesToDeadBus = 181, StableMinutes = 29, HeldFrequency = false, HeldVoltage = false, Communicated = false };

        Assert.Equal([(FaultCodes.MissingField, "correctiveAction")], desk.Faults(report));
        Assert.Equal(
            ["ranUnaided", "minutesToDeadBus", "stableMinutes", "heldFrequency", "heldVoltage", "communicated"],
            desk.Accept(report with { CorrectiveAction = "An overhaul" }).Record().Tests[^1].Test.Unmet);
        Assert.Equal([(FaultCodes.Duplicate, "start")], desk.Faults(Report("2026-03-02")));
        Assert.Equal([(FaultCodes.BadPeriod, "start")], desk.Faults(Report("2026-03-03")));
        Assert.Equal([(FaultCodes.BadPeriod, "start")], desk.Faults(Report("2025-01-31")));
        Assert.Empty(desk.Faults(Report("2025-02-01")));

        var quick = new Restoration().On("2026-03-02").Accept(Unit("ct"), Owner).Accept(Designation("2026-03-02") with { StartMinutes = 60 }).On("2026-03-04");
        Assert.Empty(quick.Faults(Report("2026-03-03") with { MinutesToDeadBus = 60 }));
        Assert.Equal([(FaultCodes.MissingField, "correctiveAction")], quick.Faults(Report("2026-03-04") with { MinutesToDeadBus = 61 }));
    }

    [Fact]
    public void AnOwnerSchedulesATestThreeBusinessDaysAheadAndReportsItInFourteenDays()
    {
        static ScheduleBlackStartTest For(string day) => new() { Resource = "ct", Day = Date(day) };

        // A Thursday.
        var desk = Serving().On("2026-03-05");
        Assert.Equal([(FaultCodes.NoticeTooShort, "day")], desk.Faults(For("2026-03-09"), Owner));
        Assert.Equal([(FaultCodes.Forbidden, "resource")], desk.Faults(For("2026-03-10"), new(Role.Participant, "rival")));
        desk.Accept(For("2026-03-10"), Owner).Accept(For("2026-03-11"), Owner).On("2026-03-25");
        Assert.Equal([(FaultCodes.TestNotScheduled, "start")], desk.Faults(Report("2026-03-12"), Owner));
        Assert.Empty(desk.Try(Report("2026-03-11"), Owner).Warnings);
        Assert.Equal(FaultCodes.TestReportedLate, Assert.Single(desk.Try(Report("2026-03-10"), Owner).Warnings).Code);
    }

    [Fact]
    public void ARevenueChangesOnceAYearFromTheMonthAfterItsCostsWereSubmitted()
    {
        static ApproveBlackStartRevenue Submitted(string day) => new() { Resource = "ct", SubmittedOn = Date(day), AnnualRevenue = 150_000 };

        var desk = Serving().On("2026-01-10");
        Assert.Equal([(FaultCodes.ChangedTooSoon, "submittedOn")], desk.Faults(Submitted("2025-11-30")));
        Assert.Equal((Date("2026-01-01"), Date("2026-01-10"), 10), Changed(desk.Try(Submitted("2025-12-01"))));
        Assert.Equal((120_000, 150_000), (desk.Standing().CreditOn(Date("2025-12-31"))!.AnnualRevenue, desk.Standing().CreditOn(Date("2026-01-01"))!.AnnualRevenue));
        Assert.Equal([(FaultCodes.ChangedTooSoon, "submittedOn")], desk.On("2026-12-01").Faults(Submitted("2026-11-30")));
        Assert.Empty(desk.Faults(Submitted("2026-12-01")));
    }

    [Theory]
    [InlineData("2025-07-01", "2026-12-30", TerminationGround.Notice, false, FaultCodes.StillCommitted)]
    [InlineData("2025-07-01", "2026-12-31", TerminationGround.Notice, false, null)]
    [InlineData("2026-03-10", "2027-03-09", TerminationGround.Notice, false, FaultCodes.NoticeTooShort)]
    [InlineData("2026-03-10", "2027-03-10", TerminationGround.Notice, false, null)]
    [InlineData("2026-03-10", "2029-03-10", TerminationGround.Notice, true, FaultCodes.StillCommitted)]
    [InlineData("2025-07-01", "2026-06-30", TerminationGround.Consent, true, FaultCodes.NoticeTooShort)]
    [InlineData("2025-07-01", "2026-07-01", TerminationGround.Consent, true, null)]
    [InlineData("2025-07-01", "2025-06-30", TerminationGround.ForceMajeure, true, null)]
    [InlineData("2025-07-01", "2025-06-29", TerminationGround.ForceMajeure, true, FaultCodes.BadPeriod)]
    [InlineData("2026-03-10", "2025-03-08", TerminationGround.NonPerformance, false, FaultCodes.BadPeriod)]
    public void ATerminationNeedsItsNoticeAndTheCommitmentServed(string today, string lastDay, TerminationGround ground, bool recoversCapital, string? code)
    {
        var desk = Serving(recoversCapital).On(today);
        var command = new TerminateBlackStartService { Resource = "ct", LastDay = Date(lastDay), Ground = ground, Reason = "Sold" };

        if (ground != TerminationGround.Notice)
            Assert.Contains((FaultCodes.Forbidden, "ground"), desk.Faults(command, Owner));
        Assert.Equal(code is null ? [] : [(code, "lastDay")], desk.Faults(command, ground == TerminationGround.Notice ? Owner : Operator));
        Assert.NotNull(desk.Standing().CreditOn(command.LastDay));
        Assert.Equal(code is null, desk.Standing().CreditOn(command.LastDay.AddDays(1)) is null);
    }

    [Fact]
    public void NonPerformanceForfeitsUpToAYear()
    {
        var desk = Serving().On("2026-03-10");
        var ended = desk.Try(new TerminateBlackStartService { Resource = "ct", LastDay = Date("2025-03-09"), Ground = TerminationGround.NonPerformance, Reason = "Sold its diesel" });

        Assert.Equal((Date("2025-03-10"), Date("2026-03-10"), 366), Changed(ended));
        Assert.Equal([Eligible, Forfeiting, Forfeiting, Ended], Statuses(desk, "2025-03-09", "2025-03-10", "2026-03-09", "2026-03-10"));
    }

    [Fact]
    public void ASubstituteIsAlikeUnlessThereIsATechnicalReason()
    {
        var desk = Serving().On("2026-01-05")
            .Accept(Unit("far") with { Plant = "Dam", CrankingPath = "South", InServiceYear = 2006, Mw = 49.999m }, Owner).Pass("2026-01-05", "far")
            .Accept(Unit("twin") with { InServiceYear = 1995 }, Owner).Pass("2026-01-05", "twin");
        var unlike = Enumerable.Repeat(FaultCodes.SubstituteUnlike, 5).ToArray();

        Assert.Equal(unlike, desk.Try(Request("ct", "far", "2026-03-01"), Owner).Faults.Select(fault => fault.Code));
        Assert.Equal(unlike, desk.Try(Request("ct", "far", "2026-03-01") with { TechnicalReason = "A flood wall" }, Owner).Warnings.Select(fault => fault.Code));
        Assert.Empty(desk.Faults(Request("ct", "twin", "2026-03-01"), Owner));
        Assert.Equal([(FaultCodes.NotFound, "substitute")], desk.Faults(Approval("ct", "far")));
        Assert.Equal([(FaultCodes.SubstituteUntested, "substitute")], desk.Fail("2026-01-06", "twin").Faults(Approval("ct", "twin")));
        Assert.Null(desk.Accept(Approval("ct", "twin") with { Approve = false }).Record().Substitution);
    }

    [Fact]
    public void ATestedSubstituteTakesOverAfterFortyDaysOnceAYear()
    {
        var desk = Serving().Accept(Unit("twin"), Owner).Accept(Unit("third"), Owner).Accept(Report("2025-01-20", "twin")).On("2026-01-05");

        Assert.Equal([(FaultCodes.NoticeTooShort, "firstDay")], desk.Faults(Request("ct", "twin", "2026-02-13"), Owner));
        Assert.Equal([(FaultCodes.SubstituteUntested, "substitute")], desk.Faults(Request("ct", "twin", "2026-03-01"), Owner));
        Assert.Contains((FaultCodes.WrongState, "substitute"), desk.Faults(Request("ct", "ct", "2026-02-14"), Owner));
        desk.Accept(Request("ct", "twin", "2026-02-28"), Owner).Accept(Request("ct", "twin", "2026-02-14"), Owner).Accept(Approval("ct", "twin"));

        Assert.Equal([Eligible, Ended], Statuses(desk, "2026-02-13", "2026-02-14"));
        Assert.Equal((Registered, Eligible), (desk.Status("2026-02-13", "twin"), desk.Status("2026-02-14", "twin")));
        Assert.Equal(new("Z", Date("2026-02-14"), Date("2026-12-31"), null, 90_000, 180, "ct"), desk.Record("twin").Reviewed!.Service);

        desk.Pass("2026-01-06", "third");
        Assert.Contains((FaultCodes.ChangedTooSoon, "resource"), desk.Faults(Request("ct", "third", "2026-02-20"), Owner));
        Assert.Equal([(FaultCodes.ChangedTooSoon, "firstDay")], desk.Faults(Request("twin", "third", "2027-02-13"), Owner));
        Assert.Empty(desk.Faults(Request("twin", "third", "2027-02-14"), Owner));
    }

    [Fact]
    public void ARefusalListsEveryFault()
    {
        var desk = new Restoration().On("2026-01-05");

        Assert.Equal(
            [(FaultCodes.OutOfRange, "mw"), (FaultCodes.BadName, "plant"), (FaultCodes.OutOfRange, "inServiceYear")],
            desk.Faults(Unit("ct") with { Mw = 101, Plant = " ", InServiceYear = 26 }, Owner));
        Assert.Equal(
            [(FaultCodes.NotFound, "resource"), (FaultCodes.NotFound, "zone"), (FaultCodes.BadPeriod, "firstDay"), (FaultCodes.OutOfRange, "annualRevenue")],
            desk.Faults(Designation("2026-01-04") with { Zone = "Y", AnnualRevenue = 0.001m }));
        Assert.Equal([(FaultCodes.WrongState, "resource")], Serving().Faults(Unit("ct"), Owner));
    }

    private static BlackStartStatus[] Statuses(Restoration desk, params string[] days) => Array.ConvertAll(days, day => desk.Status(day));

    private static (DateOnly First, DateOnly Last, int Count) Changed(Platform.Decision decision)
    {
        var days = decision.Events.Select(pending => pending.Event).OfType<BlackStartUnitReviewed>().Single().ChangedDays;
        return (days[0], days[^1], days.Length);
    }

    private static RequestBlackStartSubstitution Request(string unit, string substitute, string firstDay) => new() { Resource = unit, Substitute = substitute, FirstDay = Date(firstDay) };

    private static DecideBlackStartSubstitution Approval(string unit, string substitute) =>
        new() { Resource = unit, Substitute = substitute, Approve = true, AnnualRevenue = 90_000, Reason = "Agreed" };
}
