using MarketOps.Market.Offers;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Runs;

/// <summary>One resource as a run sees it: what it can do at each instant, and what it will do if no run decides otherwise.</summary>
/// <param name="Offers">One for each operating day that the run looks at, in order.</param>
internal sealed record ResourceOutlook(
    RegisterResource Resource, DayOffer[] Offers, SubmitOutageTicket[] Outages, CommitmentRow[] Commitments, InstructionIssued? LastInstruction)
{
    private static readonly HourLimits Out = new(CommitStatus.Unavailable, 0, 0);

    // A run asks this and the next few for each unit and period many times over, so they make no closure.
    public DayOffer? DayAt(DateTimeOffset instant)
    {
        foreach (var offer in Offers)
        {
            if (offer.Day.Start <= instant && instant < offer.Day.End)
                return offer;
        }

        return null;
    }

    public HourOffer? OfferAt(DateTimeOffset instant) => DayAt(instant)?.At(instant);

    /// <inheritdoc cref="DayOffer.Daily"/>
    public HourOffer? DailyOffer(OperatingDay day) => DayAt(day.Start)?.Daily;

    /// <summary>Its capacity in a period, less the worst of its outages.</summary>
    public decimal CapacityMw(DateTimeOffset start, TimeSpan length) => Outages.Length == 0 ? Resource.CapacityMw : Resource.CapacityMw - OutageMw(start, start + length);

    /// <summary>The offered limits in a period, within that capacity.</summary>
    /// <param name="availableMw">What the weather allows, in place of the offered maximum. Other resources change theirs by an update or a ticket.</param>
    public HourLimits Limits(DateTimeOffset start, TimeSpan length, decimal? availableMw = null)
    {
        var capacityMw = CapacityMw(start, length);
        if (OfferAt(start) is not { Limits: { Status: not CommitStatus.Unavailable } offered } offer || capacityMw <= 0)
            return Out;

        var followsWeather = Resource.Technology is Technology.Wind or Technology.Solar or Technology.Hydro;
        var maxMw = Math.Clamp(followsWeather ? availableMw ?? offered.MaxMw : offered.MaxMw, -capacityMw, capacityMw);
        var hasNothingToCommit = offered.MinMw == 0 && offer.Pumps is null && offer.Schedule.StartsFreely();
        return new(hasNothingToCommit ? CommitStatus.MustRun : offered.Status, Math.Clamp(offered.MinMw, -capacityMw, maxMw), maxMw);
    }

    /// <summary>Whether a run may start it at an instant, and leave it the starts that its later commitments of the day need.</summary>
    public bool HasStartToSpare(UnitState state, DateTimeOffset instant)
    {
        var end = DayAt(instant)!.Day.End;
        return !(state.StartsLeft(OfferAt(instant)!.Schedule) <= Commitments.Count(row => row.Start > instant && row.Start < end && !IsCommitted(row.Start - OperatingDay.Interval)));
    }

    public bool IsCommitted(DateTimeOffset instant)
    {
        foreach (var row in Commitments)
        {
            if (row.Start <= instant && instant < row.End)
                return true;
        }

        return false;
    }

    /// <summary>The state in the interval before an instant.</summary>
    public UnitState StateBefore(DateTimeOffset instant)
    {
        var state = LastInstruction is { } last ? last.State
            : Resource.InitialStatus is { } initial ? new(initial.Online, initial.Since)
            : new UnitState(false, DateTimeOffset.UnixEpoch);
        var first = Offers[0].Day.Start;
        var from = LastInstruction?.Start + OperatingDay.Interval;
        for (var at = from > first ? from.Value : first; at < instant; at += OperatingDay.Interval)
            state = Next(state, at);
        return state;
    }

    /// <summary>The state in one interval: the unit follows its commitments and its own schedule, within its minimum times.</summary>
    public UnitState Next(UnitState before, DateTimeOffset start)
    {
        var status = Limits(start, OperatingDay.Interval).Status;
        before = DayAt(start)?.Day is { } day && day.Start == start ? before.AtStartOf(day) : before;
        var on = false;
        if (status != CommitStatus.Unavailable)
        {
            var schedule = OfferAt(start)!.Schedule;
            var called = status == CommitStatus.MustRun || IsCommitted(start);
            var heldHours = before.HoursAt(start) + 1e-9;
            on = before.On
                ? called || heldHours < (double)schedule.MinRunHours || IsCalledWithin(start, TimeSpan.FromHours((double)schedule.MinDownHours))
                : called && heldHours >= (double)schedule.MinDownHours;
        }

        return on == before.On ? before : on ? before.StartedAt(start) : before with { On = false, Since = start };
    }

    // A stop now would keep the unit from its next commitment.
    private bool IsCalledWithin(DateTimeOffset start, TimeSpan span) => Array.Exists(Commitments, row => row.Start > start && row.Start < start + span);

    // The total can only rise where a ticket starts, so those are the instants to try.
    private decimal OutageMw(DateTimeOffset start, DateTimeOffset end) => Outages
        .Select(ticket => ticket.Start).Where(at => at > start && at < end).Append(start)
        .Max(at => Outages.Where(ticket => ticket.Start <= at && at < ticket.End).Sum(ticket => ticket.ReductionMw ?? Resource.CapacityMw));
}
