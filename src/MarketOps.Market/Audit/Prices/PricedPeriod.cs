using MarketOps.Market.DayAhead;
using MarketOps.Market.RealTime;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Audit;

/// <summary>The replayed run whose prices a period has.</summary>
/// <param name="Index">The period's place in the run's problems.</param>
/// <param name="Posted">What the replay posts for it.</param>
/// <param name="Input">The history from which the run's problems were made.</param>
internal sealed record PricedPeriod(Solved Dispatch, Solved Pricing, int Index, PeriodPriced Posted, History Input, PricingCase Case)
{
    /// <exception cref="ReplayException">No run priced the period, or the one that did cannot be repeated.</exception>
    public static async Task<PricedPeriod> ReadAsync(MarketKind market, DateTimeOffset start, History history)
    {
        var rulebooks = await history.ReadAsync(Rulebooks.Stream);
        if (market == MarketKind.DayAhead)
        {
            var day = rulebooks.DayOf(start);
            var cleared = await RunRecord.ReadAsync(DayAheadMarket.RunOf(day.Date), history) ?? throw new ReplayException("The day-ahead market has not run.");
            return await ReplayAsync(cleared, cleared, day.HourOf(start), [], history);
        }

        // An interval whose run fell back has the prices of the one before it.
        FallbackRow[]? whyStanding = null;
        for (var at = start; ; at -= OperatingDay.Interval)
        {
            var date = rulebooks.DayOf(at).Date;
            var cases = await RunRecord.ReadAsync(Sced.RunOf(date, at), history) ?? throw new ReplayException($"SCED has not run for {at.Iso()}.");
            var last = await RunRecord.ReadAsync(Sced.ApprovedRunOf(date, at), history) ?? cases;
            if (!last.Completed.FellBack)
                return await ReplayAsync(last, cases, 0, whyStanding ?? [], history);
            whyStanding ??= last.Fallbacks;
        }
    }

    /// <param name="cases">The run that read the input. It is another only where a case was approved by hand.</param>
    private static async Task<PricedPeriod> ReplayAsync(RunRecord run, RunRecord cases, int index, FallbackRow[] whyStanding, History history)
    {
        var replay = await RunReplay.OfAsync(run.Completed, run.Solves, history);
        var (dispatch, pricing) = replay.Posted ?? throw new ReplayException($"{replay.Run.Stream.Key} posts no prices.");
        var results = Array.ConvertAll(replay.Results, pending => pending.Event);
        var solved = ReferenceEquals(run, cases)
            ? results.OfType<ScedCasesSolved>().FirstOrDefault()?.Cases
            : (await (await history.AsOfAsync(run.Completed.Read)).ReadAsync(ScedCases.Stream(run.Completed.Day))).Cases;
        var approved = solved?.FirstOrDefault(row => row.ApprovedBy is not null);
        return new(
            dispatch,
            pricing,
            index,
            results.OfType<PeriodPriced>().ElementAt(index),
            await history.AsOfAsync(cases.Completed.Read),
            new(replay.Run.Stream.Key, run.Completed.Start, approved?.Case, approved?.ApprovedBy, [.. run.Fallbacks, .. whyStanding]));
    }

    private sealed record RunRecord(RunCompleted Completed, SolvesRecorded? Solves, FallbackRow[] Fallbacks)
    {
        public static async Task<RunRecord?> ReadAsync(Run run, History history) => await history.ScanAsync<object>([run.Stream]) is [RunCompleted completed, .. var rest]
            ? new(completed, rest.OfType<SolvesRecorded>().FirstOrDefault(), [.. rest.OfType<RunFellBack>().Select(fell => fell.Fallback)])
            : null;
    }
}
