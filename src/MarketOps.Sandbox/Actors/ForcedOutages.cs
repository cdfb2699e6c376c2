using MarketOps.Contracts;

namespace MarketOps.Sandbox.Actors;

/// <summary>Units fail, at random or as scripted, and their owners file an unplanned outage ticket at once.</summary>
internal sealed class ForcedOutages(PowerSystem system, Script script, Horizon horizon, Draws draws) : IActor
{
    private readonly ILookup<string, Outage> _trips = system.Generators
        .SelectMany(unit => RandomTripsOf(unit, horizon, draws))
        .Where(trip => !script.Trips.Any(trip.Overlaps))
        .Concat(script.Trips)
        .ToLookup(trip => trip.Facility);

    public bool IsOut(Generator unit, DateTimeOffset at) => _trips[unit.Id].Any(trip => trip.Covers(at));

    public IEnumerable<Outage> TripsOn(MarketDay day) => _trips.SelectMany(trips => trips).Where(trip => MarketDay.Of(trip.Start) == day);

    // A unit's id may fill a ticket's whole length, so the trip's place in the day stands for it.
    public IEnumerable<Move> MovesFor(MarketDay day) =>
        TripsOn(day).Select((trip, i) => new Move(trip.Start, desk => TicketAsync(trip, $"trip-{day}-{i + 1}", desk)));

    private Task TicketAsync(Outage trip, string ticket, Desk desk) =>
        desk.Participant(system.Resources.First(unit => unit.Id == trip.Facility).Owner).SendAsync(ticket, new SubmitOutageTicket
        {
            Ticket = ticket,
            Revision = 1,
            Resource = trip.Facility,
            Kind = OutageKind.Unplanned,
            Start = trip.Start,
            End = trip.End,
            Reason = "Forced outage",
        });

    private static IEnumerable<Outage> RandomTripsOf(Generator unit, Horizon horizon, Draws draws)
    {
        if (unit.Reliability is not { } reliability)
            yield break;

        var repairedAt = horizon.Start;
        foreach (var day in horizon.Days)
        {
            var start = day.Start + Whole(-reliability.MeanHoursToFailure * Math.Log(1 - draws.Uniform($"failure/{unit.Id}", day.Start)));
            if (start >= day.End || start < repairedAt)
                continue;

            repairedAt = start + Whole(reliability.MeanHoursToRepair * (0.5 + draws.Uniform($"repair/{unit.Id}", day.Start)));
            yield return new Outage(unit.Id, start, repairedAt);
        }
    }

    /// <summary>Hours as whole intervals, from one interval to a year.</summary>
    private static TimeSpan Whole(double hours) => Math.Clamp(Math.Ceiling(hours * 12), 1, 8_760 * 12) * MarketDay.Interval;
}
