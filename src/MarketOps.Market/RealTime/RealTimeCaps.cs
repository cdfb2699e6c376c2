using MarketOps.Market.Mitigation;
using MarketOps.Market.Offers;
using MarketOps.Market.Runs;

namespace MarketOps.Market.RealTime;

/// <summary>Which resources IT SCED may cap, and for how long. Manual 11, section 2.3.6.1.</summary>
internal static class RealTimeCaps
{
    /// <summary>
    /// Of the resources whose owners failed, those that a cap can reach: one that is yet to be committed, and once an hour one that runs
    /// beyond the time for which its last test holds.
    /// </summary>
    public static HashSet<string> Exposed(Horizon horizon, IReadOnlySet<string> failing)
    {
        var (day, at) = (horizon.Outlook.Day, horizon.Edges[0]);
        return
        [
            .. from unit in horizon.Fleets[0]
               let resource = unit.Outlook
               where failing.Contains(unit.Resource.Resource) && resource.DayAt(at) is { } offer && offer.CanBeCapped(at) && !offer.IsCapped(at)
               let before = resource.StateBefore(at)
               where before.On || unit.State.On ? IsDue(unit, before.On ? before : unit.State) : !horizon.Fleets.Any(fleet => resource.IsCommitted(fleet[0].Start))
               select unit.Resource.Resource,
        ];

        bool IsDue(ResourcePeriod unit, UnitState running)
        {
            var until = Untested(unit, running, day.Rules);
            return until <= at && (at == day.HourStart(day.HourOf(at)) || at - until < ItSced.Every);
        }
    }

    /// <summary>Caps for the exposed resources that run. Each lasts until the day ends or a commitment made earlier begins, unless a release lifts it.</summary>
    public static IEnumerable<PendingEvent> Record(Horizon capped, IReadOnlySet<string> exposed, CommitmentRow[] calls)
    {
        var at = capped.Edges[0];
        var caps =
            from unit in capped.Fleets[0]
            let resource = unit.Outlook
            where exposed.Contains(unit.Resource.Resource)
            let start = unit.State.On ? at : Array.Find(calls, call => call.Resource == unit.Resource.Resource)?.Start
            where start is not null
            let day = resource.DayAt(start.Value)!.Day
            let end = resource.Commitments.Where(row => row.Start > start && row.Run != RunKind.ItSced).Select(row => row.Start).Append(day.End).Min()
            group EnergyTps.Cap(resource, RunKind.ItSced, start.Value, end) by day.Date;
        return caps.SelectMany(day => OfferCaps.Record(day.Key, RunKind.ItSced, at, day));
    }

    /// <summary>The end of its day-ahead commitment, or else of its minimum run, or of the first hour of a self-schedule.</summary>
    private static DateTimeOffset Untested(ResourcePeriod unit, UnitState running, MarketRules rules)
    {
        var dayAhead = unit.Outlook.Commitments.Where(row => row.Run == RunKind.DayAhead && row.Start <= unit.Start && row.End > running.Since).Max(row => (DateTimeOffset?)row.End);
        return dayAhead ?? running.Since + (unit.Limits.Status == CommitStatus.MustRun
            ? TimeSpan.FromMinutes(rules.SelfScheduleUntestedMinutes)
            : TimeSpan.FromHours((double)unit.Offer!.Schedule.MinRunHours));
    }
}
