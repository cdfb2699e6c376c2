using MarketOps.Engine;
using MarketOps.Market.Metering;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.RealTime;

/// <summary>RT SCED: dispatches the running units for the end of a five-minute interval, and prices it.</summary>
internal static class Sced
{
    private const double NoticeableMw = 0.001;

    public static Run RunOf(DateTimeOffset start) => new(RunKind.Sced, start.Iso(), TimeSpan.FromMinutes(1));

    public static async Task<RunPlan> PlanAsync(DateOnly date, DateTimeOffset start, History history)
    {
        var outlook = await Outlook.ReadAsync(date, start, start + OperatingDay.Interval + ScedUnit.LongestClimb, history);
        var measured = await SystemState.ReadAsync(start, outlook.Day.Rules, outlook.Members, history);
        var nowcast = new Nowcast(outlook, measured);
        var loadMw = outlook.ZoneLoads(zone => nowcast.LoadMw(zone, start + OperatingDay.Interval));
        var units = Array.ConvertAll(outlook.Resources, resource => new ScedUnit(resource, start, measured.Resources.GetValueOrDefault(resource.Resource.Resource)?.Value));

        // Five minutes are too few to judge whether a start pays, so units are started only when the running ones fall short.
        return Plan(mayStart: false) with
        {
            WarmStart = (await history.ReadAsync(PeriodPriced.Stream(date, MarketKind.RealTime))).Event?.AsWarmStart(outlook.Network),
            Escalate = result => FallsShort(result.Periods[0]) && units.Any(unit => unit.CanQuickStart(outlook.Day.Rules)) ? Plan(mayStart: true) : null,
        };

        RunPlan Plan(bool mayStart)
        {
            var rules = outlook.Day.Rules;
            var energy = outlook.Problem(start, OperatingDay.Interval, [loadMw], units.Select(unit => unit.ToUnit(outlook.Network, mayStart && unit.CanQuickStart(rules))));
            var problem = Reserve.Synchronized.RequireIn(energy, rules, _ => rules.SynchronizedReserveMw);
            return new(outlook.Day, start, problem, result => Results(outlook, start, units, problem, result));
        }
    }

    private static bool FallsShort(PeriodResult period) =>
        period.UnservedMw > NoticeableMw
        || period.ReserveShortMw.Any(mw => mw > NoticeableMw)
        || period.BindingLimits.Any(limit => Math.Abs(limit.FlowMw) > limit.LimitMw + NoticeableMw);

    private static IEnumerable<PendingEvent> Results(Outlook outlook, DateTimeOffset start, ScedUnit[] units, ClearingProblem problem, ClearingResult result)
    {
        var date = outlook.Day.Date;
        List<CommitmentRow> starts = [];
        yield return PeriodPriced.Record(outlook, MarketKind.RealTime, start, problem, result, 0);
        foreach (var (unit, asked, dispatch) in units.Zip(problem.Units, result.Units))
        {
            var (owner, id) = (unit.Outlook.Resource.Owner, unit.Outlook.Resource.Resource);
            var started = asked.Periods[0].Commitment == Commitment.Free && dispatch.On[0];
            var state = started ? unit.State.StartedAt(start) : unit.State;
            if (started)
                starts.Add(new(owner, id, start, start + unit.ShortestRun, RunKind.Sced));
            yield return InstructionIssued.Stream(date, id).Append(
                new InstructionIssued(date, start, owner, id, state, Recorded.Mw(dispatch.Mw[0]), Recorded.Mw(dispatch.ReserveMw[0][0])));
        }

        foreach (var committed in Commitments.Record(date, RunKind.Sced, start, starts))
            yield return committed;
    }
}
