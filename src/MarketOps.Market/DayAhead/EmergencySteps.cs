using MarketOps.Engine;
using MarketOps.Market.Runs;

namespace MarketOps.Market.DayAhead;

[StoredAs("generation_warnings_issued_v1")]
internal sealed record GenerationWarningsIssued(DateOnly Day, IReadOnlyList<GenerationWarningRow> Warnings)
{
    public static StreamId<Latest<GenerationWarningsIssued>> Stream(DateOnly day) => new($"generation-warnings/{day.Iso()}");

    /// <summary>The event for a run's warnings, if it had any.</summary>
    public static IEnumerable<PendingEvent> Record(DateOnly day, GenerationWarningRow[] warnings) => warnings.Length > 0 ? [Stream(day).Append(new GenerationWarningsIssued(day, warnings))] : [];
}

/// <summary>
/// Balances the hours that economic limits leave short or in surplus (Manual 11 of 2005, section 2). Each step is a solve that keeps the
/// economic commitment and opens one more range of output, so no emergency MW displace economic ones.
/// </summary>
/// <param name="isDemand">Which of the problem's bids are price-sensitive demand.</param>
internal sealed class EmergencySteps(DaySchedule schedule, bool[] isDemand, Solved economic)
{
    private const double NoticeableMw = 0.001;

    /// <summary>$/MWh between one step's range and the next while the steps are searched. The last solve prices without it.</summary>
    private const double TieBreak = 0.01;

    private readonly EmergencyHour[] _hours = [.. Enumerable.Range(0, economic.Problem.PeriodCount).Select(t => new EmergencyHour(schedule, economic, t))];
    private readonly ILookup<int, int> _bidsByHour = Enumerable.Range(0, economic.Problem.Bids.Length).ToLookup(bid => economic.Problem.Bids[bid].Period);

    /// <returns>The economic result itself if every hour balances.</returns>
    public (Solved Dispatch, GenerationWarningRow[] Warnings) Take(ISolver solver)
    {
        double[] shortMw = [.. _hours.Select(hour => economic.Result.Periods[hour.Index].UnservedMw > NoticeableMw || !hour.HasSpareCapacity ? ShortMw(economic, hour) : 0)];
        foreach (var hour in _hours)
        {
            hour.Up = shortMw[hour.Index] > NoticeableMw ? EmergencyStep.EmergencyMaximums : null;
            hour.Down = HasSurplus(economic, hour) ? EmergencyStep.EmergencyMinimums : null;
        }

        if (!Array.Exists(_hours, hour => hour.IsEmergency))
            return (economic, []);

        var dispatch = Balance(solver);
        return (dispatch, [.. _hours.SelectMany(hour => Warnings(hour, shortMw[hour.Index], dispatch))]);
    }

    private static Solved? Solve(ISolver solver, string stage, ClearingProblem problem) =>
        solver.TrySolve(stage, problem, "The day-ahead market stopped at the emergency step before.") is { } result ? new(problem, result) : null;

    private static bool HasSurplus(Solved solved, EmergencyHour hour) => solved.Result.Periods[hour.Index].SurplusMw > NoticeableMw;

    private static double ViolationMw(Solved solved, EmergencyHour hour)
    {
        var period = solved.Result.Periods[hour.Index];
        return period.UnservedMw + period.SurplusMw + period.BindingLimits.Sum(limit => Math.Max(0, Math.Abs(limit.FlowMw) - limit.LimitMw));
    }

    private Solved Balance(ISolver solver)
    {
        if (Solve(solver, "emergency limits", Problem(economic.Result, TieBreak)) is not { } found)
            return economic;
        if (Escalate(found))
        {
            if (Solve(solver, "further emergency steps", Problem(economic.Result, TieBreak)) is not { } further)
                return found;
            found = further;
        }

        // The network or a ramp may not allow the proportional shares.
        var shared = Solve(solver, "emergency shares", Held(Problem(found.Result, tieBreak: 0), found.Result));
        return shared is not null && Array.TrueForAll(_hours, hour => ViolationMw(shared, hour) <= ViolationMw(found, hour) + NoticeableMw) ? shared : found;
    }

    private bool Escalate(Solved solved)
    {
        var escalated = false;
        foreach (var hour in _hours)
        {
            if (hour.Up is not null && ShortMw(solved, hour) > NoticeableMw)
                (hour.Up, escalated) = (EmergencyStep.EmergencyUnits, true);
            if (hour.Down is not null && HasSurplus(solved, hour))
                (hour.Down, escalated) = (EmergencyStep.BelowEmergencyMinimums, true);
        }

        return escalated;
    }

    /// <summary>Fixed demand that is not served, and price-sensitive demand that is not although it bid above every offer in use.</summary>
    private double ShortMw(Solved solved, EmergencyHour hour)
    {
        var (bids, price) = (economic.Problem.Bids, HighestPrice(hour, solved.Result));
        return solved.Result.Periods[hour.Index].UnservedMw
            + _bidsByHour[hour.Index].Where(bid => isDemand[bid] && -bids[bid].Cost > price).Sum(bid => bids[bid].MaxMw - solved.Result.BidMw[bid]);
    }

    private double HighestPrice(EmergencyHour hour, ClearingResult result) =>
        hour.TopPrices(result).Concat(ClearedBids(hour).Where(bid => bid.Sink is null).Select(bid => bid.Cost)).DefaultIfEmpty().Max();

    private double LowestPrice(EmergencyHour hour) =>
        hour.BottomPrices().Concat(ClearedBids(hour).Where(bid => bid.Source is null).Select(bid => -bid.Cost)).DefaultIfEmpty().Min();

    private IEnumerable<Bid> ClearedBids(EmergencyHour hour) =>
        _bidsByHour[hour.Index].Where(bid => economic.Result.BidMw[bid] > NoticeableMw).Select(bid => economic.Problem.Bids[bid]);

    /// <summary>The problem with each hour's steps so far, at the commitments of a result. While searching, emergency units are left free.</summary>
    private ClearingProblem Problem(ClearingResult committed, double tieBreak)
    {
        var problem = economic.Problem;
        var prices = Array.ConvertAll(_hours, hour => new EmergencyPrices(HighestPrice(hour, committed), LowestPrice(hour), tieBreak));
        return problem with
        {
            Units = [.. problem.Units.Select((unit, i) => unit with { Periods = Array.ConvertAll(_hours, hour => hour.Period(i, committed.Units[i].On[hour.Index], prices[hour.Index])) })],
            Commitment = tieBreak > 0 && Array.Exists(_hours, hour => hour.MayLoadEmergencyUnits) ? null : Array.ConvertAll(committed.Units, unit => unit.On),
            Bids = [.. problem.Bids.Select((bid, i) => !isDemand[i] && Worsens(bid) ? bid with { MaxMw = Math.Clamp(economic.Result.BidMw[i], 0, bid.MaxMw) } : bid)],
        };

        // Emergency ranges are for physical load, and not for more virtual trade.
        bool Worsens(Bid bid) => (bid.Source is null && _hours[bid.Period].Up is not null) || (bid.Sink is null && _hours[bid.Period].Down is not null);
    }

    /// <summary>Holds each unit at its proportional share of what the steps were found to need.</summary>
    private ClearingProblem Held(ClearingProblem problem, ClearingResult found)
    {
        foreach (var hour in _hours.Where(hour => hour.IsEmergency))
            hour.HoldAtShares(problem.Units, found);
        return problem;
    }

    private IEnumerable<GenerationWarningRow> Warnings(EmergencyHour hour, double shortMw, Solved dispatch)
    {
        var start = schedule.Day.HourStart(hour.Index);
        if (hour.Up is { } up)
        {
            var step = dispatch.Result.Periods[hour.Index].UnservedMw > NoticeableMw ? EmergencyStep.FixedDemandCut
                : ShortMw(dispatch, hour) > NoticeableMw || (up == EmergencyStep.EmergencyUnits && !hour.LoadsEmergencyUnits(dispatch.Result)) ? EmergencyStep.PriceSensitiveDemandCut
                : up;
            yield return new(start, GenerationWarningKind.MaximumGeneration, Recorded.Mw(shortMw), step);
        }

        if (hour.Down is { } down)
            yield return new(start, GenerationWarningKind.MinimumGeneration, Recorded.Mw(economic.Result.Periods[hour.Index].SurplusMw), down);
    }
}
