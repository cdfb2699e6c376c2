using MarketOps.Engine;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.DayAhead;

/// <summary>Clears offers against bids, with the scheduling reserve, for every hour of a day at once.</summary>
internal static class DayAheadMarket
{
    public static Run RunOf(DateOnly date) => new(
        RunKind.DayAhead,
        date.Iso(),
        TimeSpan.FromMinutes(120),
        history => PlanAsync(date, history),
        Fallback.Nothing("There are no day-ahead awards or prices, and all energy settles in real time.", date))
    {
        Prelude = (journal, cancellation) => Offers.CarryForward.RecordAsync(date, journal, cancellation),
    };

    public static async Task<RunPlan> PlanAsync(DateOnly date, History history)
    {
        var day = (await history.ReadAsync(Rulebooks.Stream)).Day(date);
        var schedule = await DaySchedule.ReadAsync(day, RunKind.DayAhead, history);
        var outlook = schedule.Outlook;
        var demand = await Demand.ReadAsync(outlook, history);
        var response = await LoadResponse.ReadAsync(outlook, history);
        var problem = response.AddTo(demand.AddTo(schedule.Problem(demand.FixedLoadMw(), energyWeight: 1)));
        return new(day, day.Start, solver => Results(solver.Solve("commitment", problem)));

        IEnumerable<PendingEvent> Results(ClearingResult result) =>
        [
            .. day.Hours.Select((hour, t) => PeriodPriced.Record(outlook, MarketKind.DayAhead, hour, new(problem, result), new(problem, result), t)),
            demand.Totals(),
            .. schedule.Pumps.Schedules(result),
            .. schedule.AddedCommitments(RunKind.DayAhead, result),
            .. Generation(outlook, schedule.Pumps.Netted(result)).Concat(demand.Awards(result)).Concat(response.Awards(result))
                .GroupBy(award => award.Participant, award => award.Award)
                .Select(awards => DayAheadAwarded.Stream(date, awards.Key).Append(new DayAheadAwarded(date, day.Start, awards.Key, [.. awards]))),
        ];
    }

    /// <summary>Every resource that offered has an award, if only of zero.</summary>
    private static IEnumerable<(string Participant, Award Award)> Generation(Outlook outlook, ClearingResult result) =>
        from unit in outlook.Resources.Zip(result.Units)
        where unit.First.OfferAt(outlook.Day.Start) is not null
        let resource = unit.First.Resource
        select (resource.Owner, new Award(
            AwardKind.Generation, resource.Resource, resource.Bus, Array.ConvertAll(unit.Second.Mw, Recorded.Mw), Array.ConvertAll(unit.Second.ReserveMw[0], Recorded.Mw)));
}
