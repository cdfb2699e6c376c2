using MarketOps.Contracts;

namespace MarketOps.Sandbox.Actors;

/// <summary>Units fail at random, and their owners file an unplanned outage ticket at once.</summary>
internal sealed class ForcedOutages(PowerSystem system, Horizon horizon, Draws draws) : IActor
{
    private readonly ILookup<string, Trip> _trips =
        system.Generators.SelectMany(unit => TripsOf(unit, horizon, draws)).ToLookup(trip => trip.Unit.Id);

    public bool IsOut(Generator unit, DateTimeOffset at) => _trips[unit.Id].Any(trip => trip.Start <= at && at < trip.End);

    public IEnumerable<Move> MovesFor(MarketDay day) =>
        from trip in _trips.SelectMany(trips => trips)
        where trip.Day == day
        select new Move(trip.Start, desk => desk.Participant(trip.Unit.Owner).SendAsync($"trip/{day}/{trip.Unit.Id}", new SubmitOutageTicket
        {
            // A unit's id may fill a ticket's whole length, so its place in the system stands for it.
            Ticket = $"trip-{day}-{system.Generators.TakeWhile(unit => unit.Id != trip.Unit.Id).Count() + 1}",
            Revision = 1,
            Resource = trip.Unit.Id,
            Kind = OutageKind.Unplanned,
            Start = trip.Start,
            End = trip.End,
            Reason = "Forced outage",
        }));

    private static IEnumerable<Trip> TripsOf(Generator unit, Horizon horizon, Draws draws)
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
            yield return new Trip(unit, day, start, repairedAt);
        }
    }

    /// <summary>Hours as whole intervals, from one interval to a year.</summary>
    private static TimeSpan Whole(double hours) => Math.Clamp(Math.Ceiling(hours * 12), 1, 8_760 * 12) * MarketDay.Interval;

    private sealed record Trip(Generator Unit, MarketDay Day, DateTimeOffset Start, DateTimeOffset End);
}
