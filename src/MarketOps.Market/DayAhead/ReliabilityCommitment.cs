using MarketOps.Market.Forecasts;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.DayAhead;

/// <summary>RAC: keeps the day-ahead commitments, and adds the units that the load forecast needs, at the least start-up and no-load cost.</summary>
internal static class ReliabilityCommitment
{
    // Energy prices only break ties.
    private const double EnergyWeight = 0.001;

    public static Run RunOf(DateOnly date) => new(
        RunKind.Rac, date.Iso(), TimeSpan.FromMinutes(60), history => PlanAsync(date, history), Fallback.Nothing("No unit was added, and real time starts what it needs.", date));

    public static async Task<RunPlan> PlanAsync(DateOnly date, History history)
    {
        var day = (await history.ReadAsync(Rulebooks.Stream)).Day(date);
        var schedule = await DaySchedule.ReadAsync(day, RunKind.Rac, history);
        var outlook = schedule.Outlook;
        var distribution = await history.ReadAsync(Distribution.Stream(date));
        double[][] loadMw =
            [.. day.Hours.Select((hour, t) => outlook.ZoneLoads(zone => distribution.ReliabilityMw(zone, t, outlook.Forecast.Mw(zone, hour + (OperatingDay.Hour / 2), day) ?? 0)))];
        return new(day, day.Start, solver => schedule.AddedCommitments(RunKind.Rac, solver.Solve("commitment", schedule.Problem(loadMw, EnergyWeight))));
    }
}
