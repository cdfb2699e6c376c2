namespace MarketOps.Market.Offers;

/// <summary>Manual 11, sections 2.3.4.1 and 2.3.4.4.</summary>
internal static class Parameters
{
    public const decimal MostHours = 8_760;
    public const int MostStarts = 10_000;

    public static OperatingParameters OverriddenBy(this OperatingParameters limits, OperatingParameters changes) => new()
    {
        TurnDownRatio = changes.TurnDownRatio ?? limits.TurnDownRatio,
        MinDownHours = changes.MinDownHours ?? limits.MinDownHours,
        MinRunHours = changes.MinRunHours ?? limits.MinRunHours,
        MaxRunHours = changes.MaxRunHours ?? limits.MaxRunHours,
        MaxDailyStarts = changes.MaxDailyStarts ?? limits.MaxDailyStarts,
        MaxWeeklyStarts = changes.MaxWeeklyStarts ?? limits.MaxWeeklyStarts,
        StartupHours = changes.StartupHours ?? limits.StartupHours,
        NotificationHours = changes.NotificationHours ?? limits.NotificationHours,
    };

    public static void CheckRanges(OperatingParameters values, string field, Faults faults)
    {
        faults.Between($"{field}.turnDownRatio", values.TurnDownRatio ?? 1, 1, 1_000);
        faults.Between($"{field}.minDownHours", values.MinDownHours ?? 0, 0, MostHours);
        faults.Between($"{field}.minRunHours", values.MinRunHours ?? 0, 0, MostHours);
        faults.Between($"{field}.maxRunHours", values.MaxRunHours ?? MostHours, Math.Clamp(values.MinRunHours ?? 1, 1, MostHours), MostHours);
        faults.Between($"{field}.maxDailyStarts", values.MaxDailyStarts ?? 0, 0, MostStarts);
        faults.Between($"{field}.maxWeeklyStarts", values.MaxWeeklyStarts ?? 0, 0, MostStarts);
        faults.Between($"{field}.startupHours", values.StartupHours ?? 0, 0, MostHours);
        faults.Between($"{field}.notificationHours", values.NotificationHours ?? 0, 0, MostHours);
    }

    /// <summary>Lists where a schedule is less flexible than its limits.</summary>
    public static void Check(OfferSchedule schedule, OperatingParameters limits, string field, Faults faults)
    {
        Within("minDownHours", schedule.MinDownHours > limits.MinDownHours, limits.MinDownHours, schedule.MinDownHours);
        Within("minRunHours", schedule.MinRunHours > limits.MinRunHours, limits.MinRunHours, schedule.MinRunHours);
        Within("maxRunHours", schedule.MaxRunHours < limits.MaxRunHours, limits.MaxRunHours, schedule.MaxRunHours);
        Within("maxDailyStarts", schedule.MaxDailyStarts < limits.MaxDailyStarts, limits.MaxDailyStarts, schedule.MaxDailyStarts);
        Within("maxWeeklyStarts", schedule.MaxWeeklyStarts < limits.MaxWeeklyStarts, limits.MaxWeeklyStarts, schedule.MaxWeeklyStarts);
        foreach (var (name, start) in schedule.Starts())
        {
            Within($"{name}.startupHours", start.StartupHours > limits.StartupHours, limits.StartupHours, start.StartupHours);
            Within($"{name}.notificationHours", start.NotificationHours > limits.NotificationHours, limits.NotificationHours, start.NotificationHours);
        }

        void Within(string name, bool breaks, object? limit, object? value) =>
            faults.Require(!breaks, FaultCodes.ParameterLimit, $"{field}.{name}", "It is less flexible than the resource's parameter limit.", limit, value);
    }

    /// <summary>A schedule that was accepted under an exception goes back to the limits when that no longer counts.</summary>
    public static OfferSchedule HeldTo(this OfferSchedule schedule, OperatingParameters limits) => schedule.WithTimes(
        new OperatingParameters
        {
            MinDownHours = schedule.MinDownHours > limits.MinDownHours ? limits.MinDownHours : null,
            MinRunHours = schedule.MinRunHours > limits.MinRunHours ? limits.MinRunHours : null,
            MaxRunHours = schedule.MaxRunHours < limits.MaxRunHours ? limits.MaxRunHours : null,
            MaxDailyStarts = schedule.MaxDailyStarts < limits.MaxDailyStarts ? limits.MaxDailyStarts : null,
            MaxWeeklyStarts = schedule.MaxWeeklyStarts < limits.MaxWeeklyStarts ? limits.MaxWeeklyStarts : null,
        },
        start => new(start.Cost, Math.Min(start.NotificationHours, limits.NotificationHours ?? MostHours), Math.Min(start.StartupHours, limits.StartupHours ?? MostHours)));

    public static OfferSchedule WithRealTimeValues(this OfferSchedule schedule, OperatingParameters values) =>
        schedule.WithTimes(values, start => new(start.Cost, values.NotificationHours ?? start.NotificationHours, values.StartupHours ?? start.StartupHours));

    public static (string Name, StartTerms Terms)[] Starts(this OfferSchedule schedule) =>
        [("hotStart", schedule.HotStart), ("warmStart", schedule.WarmStart), ("coldStart", schedule.ColdStart)];

    public static OfferSchedule WithStarts(this OfferSchedule schedule, Func<StartTerms, StartTerms> change) =>
        schedule with { HotStart = change(schedule.HotStart), WarmStart = change(schedule.WarmStart), ColdStart = change(schedule.ColdStart) };

    /// <summary>The schedule with one of its hours' values in place of the day's.</summary>
    public static OfferSchedule In(this OfferSchedule schedule, ScheduleHour? hour) => schedule with
    {
        Curve = hour?.Curve ?? schedule.Curve,
        NoLoadCost = hour?.NoLoadCost ?? schedule.NoLoadCost,
        HotStart = hour?.HotStart ?? schedule.HotStart,
        WarmStart = hour?.WarmStart ?? schedule.WarmStart,
        ColdStart = hour?.ColdStart ?? schedule.ColdStart,
        MinRunHours = hour?.MinRunHours ?? schedule.MinRunHours,
        Hours = [],
    };

    public static OfferSchedule At(this OfferSchedule schedule, DateTimeOffset? hourBeginning) =>
        schedule.In(schedule.Hours.FirstOrDefault(hour => hour.HourBeginning == hourBeginning));

    private static OfferSchedule WithTimes(this OfferSchedule schedule, OperatingParameters values, Func<StartTerms, StartTerms> start) => schedule.WithStarts(start) with
    {
        MinDownHours = values.MinDownHours ?? schedule.MinDownHours,
        MinRunHours = values.MinRunHours ?? schedule.MinRunHours,
        MaxRunHours = values.MaxRunHours ?? schedule.MaxRunHours,
        MaxDailyStarts = values.MaxDailyStarts ?? schedule.MaxDailyStarts,
        MaxWeeklyStarts = values.MaxWeeklyStarts ?? schedule.MaxWeeklyStarts,
    };
}
