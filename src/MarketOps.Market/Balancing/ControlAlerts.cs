using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Balancing;

/// <summary>What needs the operator's attention. Alerts follow from the measures, so one that late data disproves is gone.</summary>
internal static class ControlAlerts
{
    public static async Task<IEnumerable<ControlAlertRow>> ReadAsync(DateOnly date, QueryScope scope)
    {
        var (minutes, disturbances) = await ControlReports.DayAsync(date, scope);
        var rules = (await scope.History.ReadAsync(Rulebooks.Stream)).Day(date).Rules;
        List<ControlAlertRow> alerts = [];
        foreach (var alert in Of(minutes, disturbances, await Restoration.ReadAsync(disturbances, scope), minutes is [] ? [] : await ControlReports.PerformanceAsync(date, scope), rules))
        {
            var silent = alert.Kind == ControlAlertKind.TelemetryGap ? await TransferReports.SilentAsync(alert.At, scope.History) : [];
            alerts.Add(silent is [] ? alert : alert with { Message = $"{alert.Message} It needs the output of {string.Join(", ", silent)}." });
        }

        return alerts;
    }

    public static IEnumerable<ControlAlertRow> Of(
        ControlMinuteRow[] minutes, DisturbanceRow[] disturbances, ReserveRestorationRow[] restorations, ControlPerformanceRow[] periods, MarketRules rules)
    {
        ControlAlertRow[] alerts =
        [
            .. OfMinutes(minutes, rules),
            .. disturbances.Where(row => row.Reportable).SelectMany(OfDisturbance),
            .. from row in restorations
               where row.Outcome == RestorationOutcome.NotRestored
               select new ControlAlertRow(row.RestoreBy, ControlAlertKind.ReserveNotRestored, $"Synchronized reserve is still {Text.Of(row.ShortMw)} MW short after {row.Disturbance}."),
            .. from row in periods
               where row.Period is ControlPeriod.Day or ControlPeriod.RollingYear && row.Cps1Percent < rules.Cps1StandardPercent
               select new ControlAlertRow(
                   minutes[^1].Start.AddMinutes(1), ControlAlertKind.LowCps1, $"CPS1 is {Text.Of(row.Cps1Percent)}% for the {(row.Period == ControlPeriod.Day ? "day" : "rolling year")}."),
        ];
        return alerts.OrderBy(alert => alert.At);
    }

    private static IEnumerable<ControlAlertRow> OfMinutes(ControlMinuteRow[] minutes, MarketRules rules)
    {
        foreach (var (i, minute) in minutes.Index())
        {
            var end = minute.Start.AddMinutes(1);
            if (minute.IsGap() && (i == 0 || !minutes[i - 1].IsGap()))
                yield return new(minute.Start, ControlAlertKind.TelemetryGap, $"ACE is missing until {Text.Of(minutes.Skip(i).TakeWhile(ControlMinutes.IsGap).Last().Start.AddMinutes(1))}.");
            if (minute.Reaches(rules.BaalWarningMinutes))
                yield return new(end, ControlAlertKind.BaalWarning, Beyond(minute));
            if (minute.ViolatesBaal(rules))
                yield return new(end, ControlAlertKind.BaalViolation, Beyond(minute));
        }

        string Beyond(ControlMinuteRow minute) =>
            $"ACE has been beyond its limit for {minute.ConsecutiveBaalMinutes} minutes, of {rules.BaalLimitMinutes} allowed: {Text.Of(minute.AceMw)} MW against {Text.Of(minute.BaalLimitMw)}.";
    }

    private static IEnumerable<ControlAlertRow> OfDisturbance(DisturbanceRow row)
    {
        yield return new(row.Start, ControlAlertKind.Disturbance, $"{row.Disturbance} lost {Text.Of(row.LostMw)} MW. ACE must recover by {Text.Of(row.RecoverBy)}.");
        if (row.Outcome == DisturbanceOutcome.NotRecovered)
            yield return new(row.RecoverBy, ControlAlertKind.DisturbanceNotRecovered, $"{Text.Of(row.RecoveryPercent)}% of {row.Disturbance} was recovered in time.");
    }
}
