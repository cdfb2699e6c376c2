using MarketOps.Engine;
using MarketOps.Market.Calendar;
using MarketOps.Market.Mitigation;
using MarketOps.Market.Offers;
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
        new("There are no day-ahead awards or prices, and all energy settles in real time.", history => CapPreCommitmentsAsync(date, history)))
    {
        Prelude = (journal, cancellation) => CarryForward.RecordAsync(date, journal, cancellation),
    };

    public static async Task<RunPlan> PlanAsync(DateOnly date, History history)
    {
        var deadlines = await Deadlines.ReadAsync(date, history);
        var schedule = await DaySchedule.ReadAsync(date, deadlines.DayAheadClose, deadlines.DayAheadPosting, firstHour: 0, history);
        var (demand, response) = (await Demand.ReadAsync(schedule.Outlook, history), await LoadResponse.ReadAsync(schedule.Outlook, history));
        return new(schedule.Day, schedule.Start, solver => Clear(schedule, demand, response, solver));
    }

    /// <summary>All that is left of the run when it fails: a pre-committed unit is capped whatever the market decides.</summary>
    private static async Task<RunPlan> CapPreCommitmentsAsync(DateOnly date, History history)
    {
        var day = (await history.ReadAsync(Rulebooks.Stream)).Day(date);
        var rows = (await history.ReadAsync(Commitments.Stream(date))).ByResource.OrderBy(unit => unit.Key, StringComparer.Ordinal).SelectMany(unit => unit.Value);
        var caps = rows.Select(row => new OfferCapRow(row.Participant, row.Resource, row.Start, row.End, RunKind.DayAhead, OnCost: false));
        return new(day, day.Start, _ => OfferCaps.Record(date, RunKind.DayAhead, day.Start, caps));
    }

    /// <summary>Operating Agreement, Schedule 1, section 2.6.</summary>
    private static IEnumerable<PendingEvent> Clear(DaySchedule offered, Demand demand, LoadResponse response, ISolver solver)
    {
        var (day, loadMw) = (offered.Day, demand.FixedLoadMw());
        var preCommitted = PreCommitted(offered);
        var schedule = offered with { Outlook = offered.Outlook.Capping(preCommitted) };
        var economic = Commit("commitment");

        var test = EnergyTps.Of(schedule.Outlook, RunKind.DayAhead, day.Start, economic);
        if (schedule.Outlook.Capping(test.Failing.Except(preCommitted).ToHashSet()) is var capped && !ReferenceEquals(capped, schedule.Outlook))
        {
            schedule = schedule with { Outlook = capped };
            economic = Commit("capped commitment");
        }

        var (dispatch, warnings) = new EmergencySteps(schedule, demand.IsDemand(), economic).Take(solver);
        var pricing = Price(schedule.Outlook, response, dispatch, solver);
        var (result, traded) = (dispatch.Result, demand.Traded(dispatch.Result));
        return
        [
            .. day.Hours.Select((hour, t) => PeriodPriced.Record(schedule.Outlook, MarketKind.DayAhead, hour, dispatch, pricing, t, traded[t])),
            demand.Totals(),
            CongestionOutlook.Record(schedule.Outlook, RunKind.DayAhead, schedule.CalledAt, [.. day.Hours, day.End], pricing),
            .. test.Events,
            .. OfferCaps.Record(day.Date, RunKind.DayAhead, day.Start, Caps(schedule.Outlook, result)),
            .. GenerationWarningsIssued.Record(day.Date, warnings),
            .. schedule.Pumps.Schedules(result),
            .. schedule.AddedCommitments(RunKind.DayAhead, result),
            .. GenerationAwards.Of(schedule, dispatch).Concat(demand.Awards(result)).Concat(response.Awards(result))
                .GroupBy(award => award.Participant, award => award.Award)
                .Select(awards => DayAheadAwarded.Stream(day.Date, awards.Key).Append(new DayAheadAwarded(day.Date, day.Start, awards.Key, [.. awards]))),
        ];

        Solved Commit(string stage)
        {
            var problem = response.AddTo(demand.AddTo(schedule.Problem(loadMw, energyWeight: 1)));
            return new(problem, solver.Solve(stage, problem));
        }
    }

    private static HashSet<string> PreCommitted(DaySchedule schedule) =>
    [
        .. from resource in schedule.Outlook.Resources
           where Array.Exists(resource.Commitments, row => row.Run == RunKind.Operator && row.Start >= schedule.Start && row.Start < schedule.Day.End)
           select resource.Resource.Resource,
    ];

    private static Solved Price(Outlook outlook, LoadResponse response, Solved dispatch, ISolver solver)
    {
        var ages = dispatch.Problem.Units.Zip(dispatch.Result.Units, (unit, schedule) => UnitAge.ByHour(unit.Initial, schedule.On)).ToArray();
        return PricingRun.Solve(solver, dispatch, outlook.Day.Rules, (unit, t) =>
            ages[unit][t] is not { } age ? null
            : unit < outlook.Resources.Length ? PricingRun.Adder(outlook.Resources[unit], outlook.Day.HourStart(t), OperatingDay.Hour, age.HoursOff, age.HoursOn)
            : response.Adder(dispatch.Problem, unit, t, age));
    }

    /// <summary>A cap lasts for the hours in which the unit is scheduled.</summary>
    private static IEnumerable<OfferCapRow> Caps(Outlook outlook, ClearingResult result) =>
        from unit in outlook.Resources.Zip(result.Units)
        where unit.First.DayAt(outlook.Day.Start)!.IsCapped(outlook.Day.Start)
        from span in Commitments.OfHours(unit.First.Resource, RunKind.DayAhead, outlook.Day, hour => unit.Second.On[hour])
        select EnergyTps.Cap(unit.First, RunKind.DayAhead, span.Start, span.End);
}
