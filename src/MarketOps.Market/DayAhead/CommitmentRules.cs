using MarketOps.Market.Calendar;
using MarketOps.Market.Offers;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.DayAhead;

/// <summary>The operator's own commitments and cancellations. Manual 11, sections 2.3.3 and 2.3.6.</summary>
internal static class CommitmentRules
{
    public static async Task<Decision> HandleAsync(CommitResource command, CommandScope scope)
    {
        var faults = new Faults();
        var (gate, unit, _) = await ReadAsync(command.OperatingDay, command.Resource, scope, faults);
        faults.Name("reason", command.Reason);
        return unit is null ? Decision.Refuse(faults.All) : Decide(command, unit, gate, faults);
    }

    public static async Task<Decision> HandleAsync(CancelCommitment command, CommandScope scope)
    {
        var faults = new Faults();
        var (gate, unit, commitments) = await ReadAsync(command.OperatingDay, command.Resource, scope, faults);
        faults.Name("reason", command.Reason);
        return unit is null ? Decision.Refuse(faults.All) : Decide(command, unit, commitments, gate, faults);
    }

    private static Decision Decide(CommitResource command, ResourceOutlook unit, Gate gate, Faults faults)
    {
        var (day, start, end) = (gate.Day, command.Start.ToUniversalTime(), command.End.ToUniversalTime());
        if (!RequireSpan(start, end, day.End, gate, faults))
            return Decision.Refuse(faults.All);

        // Before the close the day's offer may still come, or be carried forward.
        var isOffered = Intervals(start, end).All(at => unit.Limits(at, OperatingDay.Interval).Status != CommitStatus.Unavailable);
        if (isOffered)
            RequireTimeToStart(unit, start, gate.Now, faults);
        else if (gate.Progress.Posted)
            faults.Add(FaultCodes.CannotCommit, "resource", "It is not available for all of that time.", value: command.Resource);
        else
            faults.Warn(FaultCodes.CannotCommit, "resource", "It is not offered for all of that time yet, and will run only where it is.", value: command.Resource);

        faults.Require(!Intervals(start, end).All(unit.IsCommitted), FaultCodes.WrongState, "start", "It is committed for all of that time already.", value: start);
        return faults.OrElse(() => Commitments.Record(day.Date, RunKind.Operator, start, [new(unit.Resource.Owner, command.Resource, start, end, RunKind.Operator, command.Reason)]));
    }

    private static Decision Decide(CancelCommitment command, ResourceOutlook unit, Commitments commitments, Gate gate, Faults faults)
    {
        var (day, rows) = (gate.Day, commitments.Of(command.Resource));

        // A commitment that was made late in the day may run on past midnight.
        var latest = rows.Select(row => row.End).Append(day.End).Max();
        var (from, to) = (command.Start?.ToUniversalTime() ?? NextInterval(gate), command.End?.ToUniversalTime() ?? latest);
        if (!RequireSpan(from, to, latest, gate, faults))
            return Decision.Refuse(faults.All);

        CommitmentRow[] taken =
        [
            .. rows.SelectMany(commitments.Standing).Where(row => row.Start < to && row.End > from)
                .Select(row => row with { Start = row.Start > from ? row.Start : from, End = row.End < to ? row.End : to }).OrderBy(row => row.Start),
        ];
        var isPoolScheduled = taken.SelectMany(row => Intervals(row.Start, row.End)).Any(at => unit.Limits(at, OperatingDay.Interval).Status != CommitStatus.MustRun);
        faults.Require(
            isPoolScheduled, FaultCodes.NothingToCancel, "resource", taken.Length == 0 ? "It has no commitment in that time." : "It runs by its own offer in all of that time.", value: command.Resource);
        return faults.OrElse(() =>
        [
            Commitments.Stream(day.Date).Append(new CommitmentCancelled(
                day.Date, new(gate.Now, unit.Resource.Owner, command.Resource, command.Reason, taken, [.. StartsIn(taken, unit, gate.Now)]))),
        ]);
    }

    /// <summary>The starts that the unit would have made for these commitments, as its offer prices and times them now.</summary>
    private static IEnumerable<CancelledStart> StartsIn(CommitmentRow[] taken, ResourceOutlook unit, DateTimeOffset now)
    {
        var state = unit.StateBefore(taken[0].Start);
        foreach (var at in Intervals(taken[0].Start, taken.Max(row => row.End)))
        {
            var before = state;
            state = unit.Next(before, at);
            if (before.On || !state.On || unit.Limits(at, OperatingDay.Interval).Status == CommitStatus.MustRun)
                continue;

            var terms = unit.OfferAt(at)!.Schedule.StartAfter(before.HoursAt(at));
            var leadMinutes = (decimal)terms.Lead().TotalMinutes;
            yield return new(at, terms.Cost, leadMinutes, Math.Round(Math.Max(0, leadMinutes - (decimal)(at - now).TotalMinutes), 2));
        }
    }

    private static void RequireTimeToStart(ResourceOutlook unit, DateTimeOffset start, DateTimeOffset now, Faults faults)
    {
        var (before, schedule) = (unit.StateBefore(start), unit.OfferAt(start)!.Schedule);
        if (before.On || unit.IsCommitted(start))
            return;

        // A unit that has yet to stop is kept on instead.
        var restedAt = before.Since > now ? start : before.Since.AddHours((double)schedule.MinDownHours);
        var readyAt = now + schedule.StartAfter(before.HoursAt(start)).Lead();
        faults.Require(start >= restedAt, FaultCodes.CannotCommit, "start", "Its minimum down time has not passed by then.", restedAt, start);
        faults.Require(start >= readyAt, FaultCodes.CannotCommit, "start", "Its notification and start-up times do not allow it.", readyAt, start);
    }

    private static bool RequireSpan(DateTimeOffset start, DateTimeOffset end, DateTimeOffset latest, Gate gate, Faults faults)
    {
        var (step, earliest) = (gate.Progress.Posted ? OperatingDay.Interval : OperatingDay.Hour, NextInterval(gate));
        var known = faults.All.Count;
        foreach (var (field, instant) in new[] { ("start", start), ("end", end) })
        {
            var isWhole = instant == latest || (instant - gate.Day.Start).Ticks % step.Ticks == 0;
            faults.Require(isWhole, FaultCodes.BadPeriod, field, gate.Progress.Posted ? "It must begin a five-minute interval." : "Before the close it must begin an hour.", value: instant);
        }

        faults.Require(start >= earliest, FaultCodes.BadPeriod, "start", "It must be in the operating day, and not dispatched yet.", earliest, start);
        faults.Require(end <= latest, FaultCodes.BadPeriod, "end", "It must be in the operating day.", latest, end);
        faults.Require(end > start, FaultCodes.BadPeriod, "end", "It must be after the start.", start, end);
        return faults.All.Count == known;
    }

    /// <summary>The day's first interval that has not begun.</summary>
    private static DateTimeOffset NextInterval(Gate gate) =>
        gate.Now < gate.Day.Start ? gate.Day.Start : gate.Day.Start + ((gate.Day.IntervalOf(gate.Now) + 1) * OperatingDay.Interval);

    private static IEnumerable<DateTimeOffset> Intervals(DateTimeOffset start, DateTimeOffset end)
    {
        for (var at = start; at < end; at += OperatingDay.Interval)
            yield return at;
    }

    /// <summary>The unit is null if there is a fault. The gate's lock puts a pre-commitment in the day-ahead run, or refuses it.</summary>
    private static async Task<(Gate Gate, ResourceOutlook? Unit, Commitments Commitments)> ReadAsync(DateOnly date, string id, CommandScope scope, Faults faults)
    {
        var commitments = await scope.Transaction.ReadLockedAsync(Commitments.Stream(date));
        var gate = await Gate.EnterAsync(date, scope);
        if (gate.Progress.Posted)
            faults.Require(gate.Now < gate.Day.End, FaultCodes.GateClosed, "operatingDay", "The day is over.", gate.Day.End, gate.Now);
        else
            gate.Require(faults, "operatingDay", Window.DayAhead);
        (await scope.History.ReadAsync(Members.Stream)).RequireResource(id, scope.Actor, "resource", faults);
        if (faults.Any)
            return (gate, null, commitments);

        var outlook = await Outlook.ReadAsync(date, gate.Now, gate.Day.End, scope.History);
        return (gate, outlook.Resources.Single(unit => unit.Resource.Resource == id), commitments);
    }
}
