using MarketOps.Market.Rulebook;

namespace MarketOps.Market.BlackStart;

/// <summary>How a black start service begins, is priced and ends: Manual 12, sections 4.56.8 to 4.56.11 and 4.56.15.</summary>
internal static class ServiceRules
{
    public const int MostYearsToBegin = 2;

    private const int MostYearsToEnd = 3, FirstInServiceYear = 1880, MostStartMinutes = 1_440;
    private const decimal MostRevenue = 1_000_000_000;

    public static Decision Decide(RegisterBlackStartUnit command, UnitFile file)
    {
        var faults = new Faults();
        if (file.RequireOwn(faults))
        {
            faults.Between("mw", command.Mw, 0.001m, file.Resource.CapacityMw);
            faults.Require(!file.Standing.IsDesignatedOn(file.Today), FaultCodes.WrongState, "resource", "It cannot be changed while it is designated.", value: file.Id);
        }

        faults.Name("plant", command.Plant);
        faults.Name("crankingPath", command.CrankingPath);
        faults.Between("inServiceYear", command.InServiceYear, FirstInServiceYear, file.Today.Year + MostYearsToBegin);
        return file.Record(faults, "It was registered.", () => new BlackStartUnitRegistered(file.Actor.Name, command));
    }

    public static Decision Decide(DesignateBlackStartUnit command, UnitFile file)
    {
        var (faults, rules, first) = (new Faults(), file.Rules, command.FirstDay);
        if (file.RequireRegistered(faults))
            file.RequireFree(first, "resource", faults);
        if (command.Zone is not null)
            file.Network.RequireZone(command.Zone, "zone", faults);
        faults.Within("firstDay", first, file.Today, file.Today.AddYears(MostYearsToBegin));
        RequireRevenue(command.AnnualRevenue, faults);
        faults.Between("startMinutes", command.StartMinutes ?? 1, 1, MostStartMinutes);
        faults.Require(
            !command.Integrating || file.Unit.Services.IsEmpty, FaultCodes.WrongState, "integrating", "A unit that has served in this market comes back as a new one.");
        return file.Record(faults, "It was designated.", () => new BlackStartUnitDesignated(
            file.Id,
            file.Now,
            file.Today,
            new(
                command.Zone ?? file.Network.Find(file.Resource.Bus)!.Row.Zone!,
                first,
                command.RecoversCapital ? null : first.AddMonths(rules.BlackStartCommitmentMonths).AddDays(-1),
                LastDay: null,
                command.AnnualRevenue,
                command.StartMinutes ?? rules.BlackStartMinutes,
                Replaces: null),
            command.Integrating ? first.AddMonths(rules.BlackStartIntegrationMonths).AddDays(-1) : null));
    }

    public static Decision Decide(ApproveBlackStartRevenue command, UnitFile file)
    {
        var (faults, from) = (new Faults(), Month.Of(command.SubmittedOn).Next.First);
        faults.Within("submittedOn", command.SubmittedOn, file.Today.AddYears(-1), file.Today);
        RequireRevenue(command.AnnualRevenue, faults);
        if (file.RequireService(faults)?.Service is { } service)
        {
            var earliest = (service.Revenues.LastOrDefault()?.From ?? service.FirstDay).AddMonths(file.Rules.BlackStartChangeMonths);
            faults.Require(from >= earliest, FaultCodes.ChangedTooSoon, "submittedOn", "The change would take effect too soon after the revenue was last set.", earliest, from);
        }

        return file.Record(faults, "A new revenue was approved.", () => new BlackStartRevenueApproved(file.Id, from, command.AnnualRevenue));
    }

    public static Decision Decide(TerminateBlackStartService command, UnitFile file)
    {
        var (faults, last, today) = (new Faults(), command.LastDay, file.Today);
        faults.Name("reason", command.Reason);
        faults.Require(
            command.Ground == TerminationGround.Notice || file.Actor.Role == Role.Operator, FaultCodes.Forbidden, "ground", "Only the operator can find that.", value: command.Ground);
        if (file.RequireService(faults)?.Service is { } service)
        {
            faults.Require(!(last >= service.LastDay), FaultCodes.WrongState, "lastDay", "Its service ends by then already.", service.LastDay, last);
            faults.Require(last >= service.FirstDay.AddDays(-1), FaultCodes.LimitsOutOfOrder, "lastDay", "Its service begins later.", service.FirstDay, last);
            var committed = service.Designated.Terms.CommittedThrough;
            if (command.Ground == TerminationGround.Notice)
            {
                faults.Require(
                    last >= committed, FaultCodes.StillCommitted, "lastDay", committed is null ? "It recovers capital, so it needs the operator's consent." : "It is committed for longer.", committed, last);
            }
        }

        if (command.Ground == TerminationGround.NonPerformance)
        {
            faults.Within("lastDay", last, today.AddYears(-1).AddDays(-1), today.AddDays(-1));
        }
        else if (faults.Within("lastDay", last, today.AddDays(-1), today.AddYears(MostYearsToEnd)) && command.Ground != TerminationGround.ForceMajeure)
        {
            var earliest = today.AddMonths(file.Rules.BlackStartNoticeMonths);
            faults.Require(last >= earliest, FaultCodes.NoticeTooShort, "lastDay", "A termination needs longer notice.", earliest, last);
        }

        return file.Record(faults, $"Its service was terminated: {command.Reason}", () => new BlackStartServiceTerminated(file.Id, today, last, command.Ground, command.Reason));
    }

    public static void RequireRevenue(decimal dollars, Faults faults)
    {
        if (faults.Between("annualRevenue", dollars, 0, MostRevenue))
            faults.Require(dollars == Math.Round(dollars, 2), FaultCodes.OutOfRange, "annualRevenue", "It must be whole cents.", value: dollars);
    }

    public static bool Within(this Faults faults, string field, DateOnly day, DateOnly first, DateOnly last) =>
        faults.Require(day >= first && day <= last, FaultCodes.BadPeriod, field, $"It must be from {first.Iso()} to {last.Iso()}.", day < first ? first : last, day);
}
