namespace MarketOps.Market.BlackStart;

/// <summary>One unit takes over another's service, with its zone, its commitment and any last day: Manual 12, section 4.56.16.</summary>
internal static class SubstitutionRules
{
    public static Decision Decide(RequestBlackStartSubstitution command, UnitFile file, UnitFile substitute)
    {
        var (faults, earliest) = (new Faults(), file.Today.AddDays(file.Rules.BlackStartSubstitutionNoticeDays));
        if (faults.Within("firstDay", command.FirstDay, file.Today, file.Today.AddYears(ServiceRules.MostYearsToBegin)))
            faults.Require(command.FirstDay >= earliest, FaultCodes.NoticeTooShort, "firstDay", "A substitution needs longer notice.", earliest, command.FirstDay);
        if (command.TechnicalReason is not null)
            faults.Name("technicalReason", command.TechnicalReason);
        Check(command, file, substitute, faults);
        return file.Record(faults, $"A substitution by {command.Substitute} was requested.", () => new BlackStartSubstitutionRequested(command));
    }

    public static Decision Decide(DecideBlackStartSubstitution command, UnitFile file, UnitFile substitute)
    {
        var (faults, request) = (new Faults(), file.Unit.Substitution);
        faults.Name("reason", command.Reason);
        if (command.Approve && faults.Require(command.AnnualRevenue is not null, FaultCodes.MissingField, "annualRevenue", "An approval needs the substitute's revenue."))
            ServiceRules.RequireRevenue(command.AnnualRevenue!.Value, faults);
        var isAsked = file.RequireRegistered(faults)
            && faults.Require(request?.Substitute == command.Substitute, FaultCodes.NotFound, "substitute", "No such request is waiting.", request?.Substitute, command.Substitute);
        if (isAsked && command.Approve)
        {
            faults.Require(request!.FirstDay >= file.Today, FaultCodes.BadPeriod, "substitute", "The first day that was asked for has passed.", request.FirstDay, file.Today);
            Check(request, file, substitute, faults);
        }

        var decided = file.Record(
            faults, $"The substitution was {(command.Approve ? "approved" : "denied")}: {command.Reason}", () => new BlackStartSubstitutionDecided(request!, command.Approve, command.Reason));
        if (faults.Any || !command.Approve)
            return decided;

        var terms = file.Unit.Services[^1].On(file.Today) with { FirstDay = request!.FirstDay, AnnualRevenue = command.AnnualRevenue!.Value, Replaces = file.Id };
        var taken = substitute.Record(faults, $"It takes over from {file.Id}.", () => new BlackStartUnitDesignated(substitute.Id, file.Now, file.Today, terms, null));
        return decided with { Events = [.. decided.Events, .. taken.Events], Sagas = [.. decided.Sagas, .. taken.Sagas] };
    }

    /// <summary>What must hold at the request, and still at the approval.</summary>
    private static void Check(RequestBlackStartSubstitution request, UnitFile file, UnitFile substitute, Faults faults)
    {
        var (service, first) = (file.RequireService(faults)?.Service, request.FirstDay);
        if (service is not null)
        {
            faults.Require(first > service.FirstDay && !(first > service.LastDay), FaultCodes.BadPeriod, "firstDay", "It must be a later day of the unit's service.", value: first);
            var earliest = service.FirstDay.AddMonths(file.Rules.BlackStartChangeMonths);
            faults.Require(
                service.Designated.Terms.Replaces is null || first >= earliest, FaultCodes.ChangedTooSoon, "firstDay", "The unit is itself a recent substitute.", earliest, first);
            faults.Require(!service.IsHandedOver, FaultCodes.ChangedTooSoon, "resource", "A substitute has been approved already.", value: file.Id);
        }

        if (!substitute.RequireRegistered(faults, "substitute"))
            return;
        substitute.RequireFree(first, "substitute", faults);
        var covered = substitute.Unit.Tests.LastOrDefault()?.CoversThrough;
        faults.Require(first <= covered, FaultCodes.SubstituteUntested, "substitute", "Its last test must be a pass that covers its first day.", covered, first);
        if (service is not null)
            Compare(file, substitute, request.TechnicalReason is null ? faults.Add : faults.Warn);
    }

    private static void Compare(UnitFile file, UnitFile substitute, Action<string, string, string, object?, object?> report)
    {
        var (unit, other) = (file.Unit.Registered!.Unit, substitute.Unit.Registered!.Unit);
        var (kv, otherKv) = (file.Network.Find(file.Resource.Bus)!.Row.VoltageKv, file.Network.Find(substitute.Resource.Bus)!.Row.VoltageKv);
        (bool IsAlike, string Message, object? Limit, object? Value)[] likenesses =
        [
            (other.Plant == unit.Plant, "It is of another plant.", unit.Plant, other.Plant),
            (otherKv == kv, "It is at another voltage.", kv, otherKv),
            (other.CrankingPath == unit.CrankingPath, "It is on another cranking path.", unit.CrankingPath, other.CrankingPath),
            (Math.Abs(other.InServiceYear - unit.InServiceYear) <= file.Rules.BlackStartSubstituteAgeYears, "It is of another age.", unit.InServiceYear, other.InServiceYear),
            (other.Mw >= unit.Mw, "It is smaller.", unit.Mw, other.Mw),
        ];
        foreach (var (_, message, limit, value) in likenesses.Where(likeness => !likeness.IsAlike))
            report(FaultCodes.SubstituteUnlike, "substitute", message, limit, value);
    }
}
