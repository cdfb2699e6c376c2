using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Runs;

/// <summary>Whether a unit is on and since when, and how often it has started today and in the week from Monday.</summary>
/// <param name="HoursOffBefore">How long it had been off at its last start; null if it has had none.</param>
internal readonly record struct UnitState(bool On, DateTimeOffset Since, int DailyStarts = 0, int WeeklyStarts = 0, double? HoursOffBefore = null)
{
    public double HoursAt(DateTimeOffset instant) => Math.Max(0, (instant - Since).TotalHours);

    /// <summary>The same state as a day begins.</summary>
    public UnitState AtStartOf(OperatingDay day) => this with { DailyStarts = 0, WeeklyStarts = day.Date.DayOfWeek == DayOfWeek.Monday ? 0 : WeeklyStarts };

    public UnitState StartedAt(DateTimeOffset instant) => new(true, instant, DailyStarts + 1, WeeklyStarts + 1, Math.Round(HoursAt(instant), 3));

    /// <summary>How many more times the market may start it today; null for no limit.</summary>
    /// <remarks>The engine limits the length of each run, so a unit with a most hours a day is started once at most.</remarks>
    public int? StartsLeft(OfferSchedule schedule) =>
        new[] { schedule.MaxDailyStarts - DailyStarts, schedule.MaxWeeklyStarts - WeeklyStarts, schedule.MaxRunHours < 24 ? 1 - DailyStarts : null }.Min() is { } left
            ? Math.Max(left, 0)
            : null;
}
