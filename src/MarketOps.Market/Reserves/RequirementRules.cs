using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Reserves;

/// <summary>The operator's hourly changes to requirements. Manual 11, section 4.2.2.</summary>
internal static class RequirementRules
{
    public static async Task<Decision> HandleAsync(SetReserveRequirement command, CommandScope scope)
    {
        await scope.Transaction.LockAsync(RequirementChanges.Stream(command.OperatingDay).Key);
        return Decide(command, await Requirements.ReadAsync(command.OperatingDay, scope.History), scope.Now);
    }

    public static Decision Decide(SetReserveRequirement command, Requirements requirements, DateTimeOffset now)
    {
        var faults = new Faults();
        requirements.Zones.Require(command.ReserveZone, "reserveZone", faults);
        faults.Name("reason", command.Reason);
        RequireHoursNotOver([.. command.Hours.Select(hour => hour.HourBeginning)], requirements.Day, now, faults);
        foreach (var (i, hour) in command.Hours.Index())
        {
            RequireWholeMw($"hours[{i}].synchronizedMw", hour.SynchronizedMw ?? 0, faults);
            RequireWholeMw($"hours[{i}].primaryMw", hour.PrimaryMw ?? 0, faults);
            RequireWholeMw($"hours[{i}].extendedMw", hour.ExtendedMw, faults);
            faults.Mw($"hours[{i}].largestContingencyMw", hour.LargestContingencyMw ?? 0);
            if (hour.ExtendedMw > 0 && !requirements.MayExtend(hour.HourBeginning))
                faults.Add(FaultCodes.ExtensionNotAllowed, $"hours[{i}].extendedMw", "The hour must be on peak, and the day under an alert.", value: hour.ExtendedMw);
        }

        return faults.OrElse(RequirementChanges.Stream(command.OperatingDay), new ReserveRequirementSet(command));
    }

    public static void RequireWholeMw(string field, decimal mw, Faults faults)
    {
        if (faults.Mw(field, mw))
            faults.Require(decimal.IsInteger(mw), FaultCodes.OutOfRange, field, "A requirement is in whole MW.", value: mw);
    }

    public static void RequireHoursNotOver(DateTimeOffset[] hours, OperatingDay day, DateTimeOffset now, Faults faults)
    {
        faults.Require(hours.Length > 0, FaultCodes.MissingField, "hours", "Name at least one hour.");
        day.RequireHours(hours, "hours", faults);
        foreach (var (i, hour) in hours.Index())
            faults.Require(now < hour + OperatingDay.Hour, FaultCodes.GateClosed, $"hours[{i}].hourBeginning", "The hour has ended.", hour + OperatingDay.Hour, now);
    }
}
