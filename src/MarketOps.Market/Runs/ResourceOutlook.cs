using MarketOps.Market.Offers;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Runs;

internal sealed record DayOffer(OperatingDay Day, GenerationOffer? Offer);

/// <summary>Whether a unit is on, and since when.</summary>
internal readonly record struct UnitState(bool On, DateTimeOffset Since)
{
    public double HoursAt(DateTimeOffset instant) => Math.Max(0, (instant - Since).TotalHours);
}

/// <summary>One resource as a run sees it: what it can do at each instant, and what it will do if no run decides otherwise.</summary>
/// <param name="Offers">One for each operating day that the run looks at, in order.</param>
internal sealed record ResourceOutlook(
    RegisterResource Resource, DayOffer[] Offers, SubmitOutageTicket[] Outages, CommitmentRow[] Commitments, InstructionIssued? LastInstruction)
{
    private static readonly HourLimits Out = new(CommitStatus.Unavailable, 0, 0);

    public GenerationOffer? OfferAt(DateTimeOffset instant) => DayAt(instant)?.Offer;

    /// <summary>The offered limits in a period, less the worst of its outages.</summary>
    /// <param name="availableMw">What the weather allows, in place of the offered maximum.</param>
    public HourLimits Limits(DateTimeOffset start, TimeSpan length, decimal? availableMw = null)
    {
        if (DayAt(start) is not ({ } day, { } offer))
            return Out;

        var offered = HourLimits.Of(offer, day.HourStart(day.HourOf(start)));
        var capacityMw = Resource.CapacityMw - OutageMw(start, start + length);
        if (offered.Status == CommitStatus.Unavailable || capacityMw <= 0)
            return Out;

        var maxMw = Math.Min(availableMw ?? offered.MaxMw, capacityMw);
        return new(offered.MinMw == 0 && offer.Schedule.StartsFreely() ? CommitStatus.MustRun : offered.Status, Math.Min(offered.MinMw, maxMw), maxMw);
    }

    public bool IsCommitted(DateTimeOffset instant) => Array.Exists(Commitments, row => row.Start <= instant && instant < row.End);

    /// <summary>The state in the interval before an instant.</summary>
    public UnitState StateBefore(DateTimeOffset instant)
    {
        var state = LastInstruction is { } last ? new(last.Committed, last.Since)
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

        return on == before.On ? before : new(on, start);
    }

    // A stop now would keep the unit from its next commitment.
    private bool IsCalledWithin(DateTimeOffset start, TimeSpan span) => Array.Exists(Commitments, row => row.Start > start && row.Start < start + span);

    private DayOffer? DayAt(DateTimeOffset instant) => Array.Find(Offers, offer => offer.Day.Start <= instant && instant < offer.Day.End);

    // The total can only rise where a ticket starts, so those are the instants to try.
    private decimal OutageMw(DateTimeOffset start, DateTimeOffset end) => Outages.Length == 0 ? 0 : Outages
        .Select(ticket => ticket.Start).Where(at => at > start && at < end).Append(start)
        .Max(at => Outages.Where(ticket => ticket.Start <= at && at < ticket.End).Sum(ticket => ticket.ReductionMw ?? Resource.CapacityMw));
}
