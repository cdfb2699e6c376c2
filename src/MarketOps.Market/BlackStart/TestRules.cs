using MarketOps.Market.Outages;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.BlackStart;

/// <summary>Annual tests, and repairs after a failure: Manual 12, sections 4.56.10 and 4.56.12 to 4.56.14.</summary>
internal static class TestRules
{
    private const int MostMinutes = 7 * 1_440;

    public static Decision Decide(ScheduleBlackStartTest command, UnitFile file)
    {
        var faults = new Faults();
        if (file.RequireRegistered(faults))
            faults.Require(!file.Unit.ScheduledTests.Contains(command.Day), FaultCodes.Duplicate, "day", "A test is scheduled for that day already.", value: command.Day);
        var earliest = BusinessDays.After(file.Today, file.Rules.BlackStartTestNoticeDays);
        if (faults.Within("day", command.Day, file.Today, file.Today.AddYears(1)))
            faults.Require(command.Day >= earliest, FaultCodes.NoticeTooShort, "day", "A test needs longer notice.", earliest, command.Day);
        return file.Record(faults, $"A test was scheduled for {command.Day.Iso()}.", () => new BlackStartTestScheduled(file.Id, command.Day));
    }

    public static Decision Decide(ReportBlackStartTest command, UnitFile file)
    {
        var (faults, rules, day) = (new Faults(), file.Rules, file.Rulebooks.DayOf(command.Start).Date);
        faults.Between("minutesToDeadBus", command.MinutesToDeadBus ?? 0, 0, MostMinutes);
        faults.Between("stableMinutes", command.StableMinutes, 0, MostMinutes);
        var end = faults.Any ? command.Start : command.Start.AddMinutes((command.MinutesToDeadBus ?? 0) + command.StableMinutes);
        faults.Require(end <= file.Now, FaultCodes.BadPeriod, "start", "The test would not be over yet.", file.Now, end);
        var oldest = Month.Of(file.Today).First.AddMonths(-rules.BlackStartTestMonths);
        faults.Require(day >= oldest, FaultCodes.BadPeriod, "start", "It is too old to cover any day from now on.", oldest, day);
        if (!file.RequireRegistered(faults))
            return Decision.Refuse(faults.All);

        faults.Require(
            !file.Unit.Tests.Exists(known => known.Test.Report.Start == command.Start), FaultCodes.Duplicate, "start", "That test is on record.", value: command.Start);
        faults.Require(
            file.Actor.Role == Role.Operator || file.Unit.ScheduledTests.Contains(day), FaultCodes.TestNotScheduled, "start", "No test was scheduled for that day.", value: day);
        var unmet = Unmet(command, file.Standing.IsDesignatedOn(day) ? file.Unit.Services[^1].Designated.Terms.StartMinutes : rules.BlackStartMinutes, rules);
        faults.Require(
            unmet is [] || !string.IsNullOrWhiteSpace(command.CorrectiveAction),
            FaultCodes.MissingField, "correctiveAction", $"The test failed on {string.Join(", ", unmet)}, so its report needs one.");
        var dueBy = day.AddDays(rules.BlackStartReportDays);
        if (file.Today > dueBy)
            faults.Warn(FaultCodes.TestReportedLate, "start", "The report is late. It counts all the same.", dueBy, file.Today);

        var row = new BlackStartTestRow(file.Resource.Owner, day, file.Today, unmet is [], unmet, command);
        return row.Passed
            ? file.Record(faults, $"It passed the test of {day.Iso()}.", () => new BlackStartTested(row, Month.Of(day.AddMonths(rules.BlackStartTestMonths)).Last, null, null))
            : file.Record(
                faults,
                $"It failed the test of {day.Iso()} on {string.Join(", ", unmet)}.",
                () => new BlackStartTested(row, null, day.AddDays(rules.BlackStartGraceDays), day.AddDays(rules.BlackStartRepairDays)));
    }

    public static Decision Decide(ExtendBlackStartRepair command, UnitFile file)
    {
        var faults = new Faults();
        faults.Name("reason", command.Reason);
        var service = file.RequireService(faults);
        var failure = service?.FailureOn(file.Today);
        if (service is not null && faults.Require(failure is not null, FaultCodes.WrongState, "resource", "It has no failed test to repair.", value: file.Id))
            faults.Within("lastDay", command.LastDay, failure!.RepairBy.AddDays(1), failure.FailedOn.AddMonths(file.Rules.BlackStartLongestRepairMonths));
        return file.Record(faults, $"Its repair was extended: {command.Reason}", () => new BlackStartRepairExtended(file.Id, failure!.FailedOn, command.LastDay, command.Reason));
    }

    private static string[] Unmet(ReportBlackStartTest report, int startMinutes, MarketRules rules)
    {
        (string Field, bool IsMet)[] standards =
        [
            ("ranUnaided", report.RanUnaided),
            ("minutesToDeadBus", report.MinutesToDeadBus <= startMinutes),
            ("stableMinutes", report.StableMinutes >= rules.BlackStartStableMinutes),
            ("heldFrequency", report.HeldFrequency),
            ("heldVoltage", report.HeldVoltage),
            ("communicated", report.Communicated),
        ];
        return [.. standards.Where(standard => !standard.IsMet).Select(standard => standard.Field)];
    }
}
