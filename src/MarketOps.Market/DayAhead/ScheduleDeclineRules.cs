using MarketOps.Market.Calendar;
using MarketOps.Market.Offers;
using MarketOps.Market.Outages;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.DayAhead;

/// <summary>Manual 11, section 2.3.3: the owner asks, the operator finds whether the unit is needed, and the owner chooses.</summary>
internal static class ScheduleDeclineRules
{
    public static async Task<Decision> HandleAsync(RequestScheduleDecline command, CommandScope scope)
    {
        var (faults, history, date) = (new Faults(), scope.History, command.OperatingDay);
        var standing = await scope.Transaction.ReadLockedAsync(ScheduleDecline.Stream(date, command.Resource));
        var gate = await Gate.ReadAsync(date, history, scope.Now);
        var resource = (await history.ReadAsync(Members.Stream)).RequireResource(command.Resource, scope.Actor, "resource", faults);

        // Any other answer would tell of the results before they are posted.
        faults.Require(gate.Progress.Posted, FaultCodes.NotScheduled, "operatingDay", "The day-ahead market is not posted yet.", value: date);
        if (resource is null || faults.Any)
            return Decision.Refuse(faults.All);

        var spans = await ScheduledAsync(resource, gate.Day, command.From, history);
        var lead = spans is [var first, ..] && first.Start > gate.Now ? await LeadAsync(resource.Resource, first.Start, gate, history) : TimeSpan.Zero;
        return Decide(command, resource.Owner, standing, spans, lead, gate);
    }

    public static async Task<Decision> HandleAsync(ReviewScheduleDecline command, CommandScope scope) =>
        Decide(command, await scope.Transaction.ReadLockedAsync(ScheduleDecline.Stream(command.OperatingDay, command.Resource)), scope.Now);

    public static async Task<Decision> HandleAsync(ConcludeScheduleDecline command, CommandScope scope) =>
        Decide(command, scope.Actor, await scope.Transaction.ReadLockedAsync(ScheduleDecline.Stream(command.OperatingDay, command.Resource)), scope.Now);

    /// <param name="lead">The unit's notification and start-up time for the first of the spans.</param>
    public static Decision Decide(RequestScheduleDecline command, string owner, ScheduleDecline standing, ScheduledSpan[] spans, TimeSpan lead, Gate gate)
    {
        var faults = new Faults();
        var (day, status) = (gate.Day, standing.RowAt(gate.Now)?.Status);
        faults.Require(status is null or DeclineStatus.Kept, FaultCodes.WrongState, "resource", $"Its request for the day is {Text.Of(status)}.", value: command.Resource);
        faults.Require(command.From is not { } from || day.Hours.Contains(from), FaultCodes.BadPeriod, "from", $"It must begin an hour of {day.Date.Iso()}.", value: command.From);
        if (!faults.Require(spans.Length > 0, FaultCodes.NotScheduled, "resource", "It has no day-ahead award in those hours.", value: command.Resource))
            return Decision.Refuse(faults.All);

        var notice = lead > TimeSpan.Zero ? lead : TimeSpan.FromMinutes(day.Rules.DeclineNoticeMinutes);
        var due = spans[0].Start - notice;
        faults.Require(
            gate.Now <= due, FaultCodes.NoticeTooShort, "from", $"The schedule from {spans[0].Start.Iso()} needs {notice.TotalMinutes:0} minutes' notice.", due, gate.Now);
        return faults.OrElse(ScheduleDecline.Stream(day.Date, command.Resource), new ScheduleDeclineRequested(day.Date, owner, command.Resource, spans, gate.Now, due, command.Reason));
    }

    public static Decision Decide(ReviewScheduleDecline command, ScheduleDecline standing, DateTimeOffset now)
    {
        if (standing.RowAt(now) is not { } row)
            return NoSuch(command.Resource);

        // A finding stands, so that the owner knows what its choice will cost.
        var faults = new Faults();
        faults.Require(row.Status == DeclineStatus.Requested, FaultCodes.WrongState, "resource", $"The request is {Text.Of(row.Status)}.", value: command.Resource);
        return faults.OrElse(
            ScheduleDecline.Stream(command.OperatingDay, row.Resource), new ScheduleDeclineReviewed(command.OperatingDay, row.Participant, row.Resource, command.Needed, command.Reason));
    }

    public static Decision Decide(ConcludeScheduleDecline command, Actor actor, ScheduleDecline standing, DateTimeOffset now)
    {
        if (standing.RowAt(now) is not { } row || row.Participant != actor.Name)
            return NoSuch(command.Resource);

        var faults = new Faults();
        faults.Require(
            row.Status == DeclineStatus.Reviewed || (row.Status == DeclineStatus.Requested && !command.Decline), FaultCodes.WrongState, "resource",
            row.Status == DeclineStatus.Requested ? "The operator has made no finding yet." : $"The request is {Text.Of(row.Status)}.", value: command.Resource);
        var date = command.OperatingDay;
        return faults.OrElse(() =>
        [
            ScheduleDecline.Stream(date, row.Resource).Append(new ScheduleDeclineDecided(date, row.Participant, row.Resource, command.Decline)),
            .. command.Decline ? Release(date, row, now) : [],
        ]);
    }

    /// <summary>What has been dispatched stays as it was, so a choice that comes late covers only the rest.</summary>
    private static IEnumerable<PendingEvent> Release(DateOnly date, ScheduleDeclineRow row, DateTimeOffset now)
    {
        ScheduledSpan[] spans = [.. row.Spans.Where(span => span.End > now).Select(span => span.Start < now ? span with { Start = now } : span)];
        yield return Commitments.Stream(date).Append(new UnitReleased(date, row.Participant, row.Resource, spans));
        if (row.Needed != true)
            yield break;
        foreach (var (i, span) in spans.Index())
        {
            var ticket = $"{OutageTicket.MarketPrefix}declined-{date.Iso()}-{row.Resource}-{i + 1}";
            yield return OutageTicket.Stream(row.Participant, ticket).Append(new OutageTicketSubmitted(row.Participant, new()
            {
                Ticket = ticket,
                Revision = 1,
                Resource = row.Resource,
                Kind = OutageKind.Unplanned,
                Start = span.Start,
                End = span.End,
                Reason = "The owner declined a day-ahead schedule that was needed for reliability.",
            }));
        }
    }

    /// <summary>The stretches that the day-ahead market has the resource on for, if it awarded it energy in any of them.</summary>
    private static async Task<ScheduledSpan[]> ScheduledAsync(RegisterResource resource, OperatingDay day, DateTimeOffset? from, History history)
    {
        var awards = (await history.ReadAsync(DayAheadAwarded.Stream(day.Date, resource.Owner))).Event?.Awards.Where(award => award.Resource == resource.Resource) ?? [];
        var committed = (await history.ReadAsync(Commitments.Stream(day.Date))).Of(resource.Resource).Where(row => row.Run == RunKind.DayAhead);
        var asked = Enumerable.Range(0, day.HourCount).Where(hour => !(day.HourStart(hour) < from)).ToArray();
        var awarded = asked.Where(hour => awards.Any(award => award.Mw[hour] != 0)).ToArray();
        var on = asked.Where(hour => committed.Any(row => row.Start <= day.HourStart(hour) && day.HourStart(hour) < row.End)).Union(awarded).ToHashSet();
        return awarded.Length == 0 ? [] : [.. Commitments.OfHours(resource, RunKind.DayAhead, day, on.Contains).Select(row => new ScheduledSpan(row.Start, row.End))];
    }

    private static async Task<TimeSpan> LeadAsync(string resource, DateTimeOffset start, Gate gate, History history)
    {
        var unit = (await Outlook.ReadAsync(gate.Day.Date, gate.Now, gate.Day.End, history)).Resources.Single(unit => unit.Resource.Resource == resource);
        var before = unit.StateBefore(start);
        return unit.OfferAt(start)?.Schedule.StartAfter(before.On ? 0 : before.HoursAt(start)).Lead() ?? TimeSpan.Zero;
    }

    private static Decision NoSuch(string resource) => Decision.Refuse([new(FaultCodes.NotFound, "resource", "There is no such request.", Value: Text.Of(resource))]);
}
