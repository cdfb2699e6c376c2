using MarketOps.Market.Performance;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Balancing;

/// <summary>
/// Measures an hour's control and derives its signals. It records only what differs from the record, so it may be done any number of times.
/// Scoring steps exclude each other, which keeps a day's stream to one writer.
/// </summary>
internal static class ControlMeasuring
{
    public static async Task RecordAsync(DateTimeOffset hour, Transaction transaction)
    {
        var history = transaction.History;
        var (measured, ace) = await MeasureAsync(hour, await DayControl.ReadAsync(hour - OperatingDay.Hour, history), history, transaction.Now);
        List<PendingEvent> events = [];
        if (measured.Minutes.Count > 0 && await DerivedSignals.ReadAsync(ace, history) is var derived && !derived.IsSameAs(await RegulationSignalsDerived.ReadAsync(hour, history)))
            events.Add(RegulationSignalsReported.Stream(hour).Append(derived));

        // A run of minutes beyond the limit goes on into later hours, which are counted again as far as they change.
        SortedSet<DateOnly> days = [];
        for (var recorded = await DayControl.ReadAsync(hour, history); !IsSame(measured, recorded);)
        {
            events.Add(DayControl.Stream(measured.Day).Append(measured));
            days.Add(measured.Day);
            recorded = await DayControl.ReadAsync(measured.HourBeginning + OperatingDay.Hour, history);
            measured = recorded with { Minutes = ControlMinutes.Counted(recorded.Minutes, BaalMinutesAfter(measured)) };
        }

        history.Suppose(events);
        var rulebooks = await history.ReadAsync(Rulebooks.Stream);
        foreach (var date in days)
            events.Add(DayControl.Stream(date).Append((await history.ReadAsync(DayControl.Stream(date))).Tally(rulebooks.Day(date))));
        transaction.Append(events, Actor.Market, cause: HourScoring.LockOf(hour));
    }

    /// <returns>With it, the ACE of the hour before and of this one, unless there was nothing to measure.</returns>
    public static async Task<(ControlMeasured Measured, AceRow[] Ace)> MeasureAsync(DateTimeOffset hour, ControlMeasured before, History history, DateTimeOffset now)
    {
        var (day, end) = ((await history.ReadAsync(Rulebooks.Stream)).DayOf(hour), hour + OperatingDay.Hour);
        StreamId<Disturbances>[] streams = [Disturbances.Stream(day.Date.AddDays(-1)), Disturbances.Stream(day.Date)];
        await history.PrefetchAsync([AreaControl.Stream, AreaTelemetry.Stream(hour), .. streams]);
        var losses = Recovery.Merged((await history.ReadAsync(streams)).SelectMany(known => known.All), day.Rules);
        var ending = losses.FindAll(loss => loss.RecoverBy >= hour && loss.RecoverBy < end);
        var hasTelemetry = !(await history.ReadAsync(AreaTelemetry.Stream(hour))).Blocks.IsEmpty;
        var (control, ace) = (await history.ReadAsync(AreaControl.Stream), hasTelemetry || ending.Count > 0 ? await Ace.ReadAsync(hour - OperatingDay.Hour, end, history) : []);
        var measured = new ControlMeasured(
            day.Date,
            hour,
            hasTelemetry ? ControlMinutes.Of(ace[Samples.PerHour..], control, BaalMinutesAfter(before), day.Rules) : [],
            ending.ConvertAll(loss => Recovery.Judge(loss, losses, ace, control.At(loss.Start, day.Rules).LargestContingencyMw, day.Rules, now)));
        return (measured, ace);
    }

    // An hour with no telemetry at all ends a run.
    private static int BaalMinutesAfter(ControlMeasured hour) => hour.Minutes is [.., var last] ? last.ConsecutiveBaalMinutes : 0;

    private static bool IsSame(ControlMeasured one, ControlMeasured other) => one.Minutes.SequenceEqual(other.Minutes) && one.Disturbances.SequenceEqual(other.Disturbances);
}
