using MarketOps.Market.Calendar;
using MarketOps.Market.Forecasts;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.DayAhead;

/// <summary>RAC: keeps the day-ahead commitments, and adds the units that the load forecast and the interchange need, at the least start-up and no-load cost.</summary>
internal static class ReliabilityCommitment
{
    // Energy prices only break ties.
    private const double EnergyWeight = 0.001;

    /// <param name="order">Null for the run at the rebid close.</param>
    public static Run RunOf(DateOnly date, RacRunOrdered? order) => new(
        RunKind.Rac,
        order is null ? date.Iso() : $"{date.Iso()}/{order.Number:D4}",
        TimeSpan.FromMinutes(order is null ? 60 : 15),
        history => PlanAsync(date, order, history),
        Fallback.Nothing("No unit was added, and real time starts what it needs.", date, order?.From));

    private static async Task<RunPlan> PlanAsync(DateOnly date, RacRunOrdered? order, History history)
    {
        var deadlines = await Deadlines.ReadAsync(date, history);
        var (day, dueAt) = (deadlines.Day, order?.At ?? deadlines.RebidClose);
        var schedule = await DaySchedule.ReadAsync(date, dueAt, dueAt, day.HourOf(order?.From ?? day.Start), history);
        var (outlook, distribution) = (schedule.Outlook, await history.ReadAsync(Distribution.Stream(date)));
        var ties = await TieSchedule.ReadAsync(outlook, schedule.Start, day.End, history);
        double[][] loadMw =
        [
            .. schedule.Hours.Select(hour => outlook
                .ZoneLoads(zone => distribution.ReliabilityMw(zone, day.HourOf(hour), outlook.Forecast.Mw(zone, hour + (OperatingDay.Hour / 2), day) ?? 0))
                .Zip(ties.BusExportMw(hour, hour + OperatingDay.Hour), (load, export) => load + export)
                .ToArray()),
        ];

        // With no day-ahead result, no other run has chosen the day's units on their energy costs, or planned its pumping.
        var hasCleared = (await history.ReadAsync(PeriodPriced.Stream(date, MarketKind.DayAhead))).Event is not null;
        return new(day, schedule.Start, solver =>
        {
            var problem = schedule.Problem(loadMw, hasCleared ? EnergyWeight : 1);
            var result = solver.Solve("commitment", problem);
            return
            [
                .. schedule.Pumps.Schedules(result),
                .. schedule.AddedCommitments(RunKind.Rac, result, order?.Reason),
                CongestionOutlook.Record(outlook, RunKind.Rac, dueAt, [.. schedule.Hours, day.End], new(problem, result)),
            ];
        });
    }
}
