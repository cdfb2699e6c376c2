using MarketOps.Market.Outages;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Offers;

/// <summary>
/// Capacity that is offered for economic dispatch in real time, and was not day-ahead, was withheld, whether by a lower maximum or by
/// being kept for emergencies. The resource gets a derate ticket for the difference. Manual 11, section 2.3.3.2.
/// </summary>
internal static class Withholding
{
    /// <summary>What the weather, the water or the charge allows changes for physical reasons.</summary>
    public static bool IsExempt(RegisterResource resource) => resource.Technology is Technology.Wind or Technology.Solar or Technology.Hydro or Technology.Storage or Technology.PumpedStorage;

    /// <summary>The events that bring the day's tickets in line with a new offer: one ticket for each stretch of hours with the same MW.</summary>
    public static IEnumerable<PendingEvent> Tickets(StandingOffer before, StandingOffer after, RegisterResource resource, OperatingDay day, Faults faults)
    {
        var (was, now) = (Stretches(before, resource, day), Stretches(after, resource, day));
        List<PendingEvent> events = [];
        foreach (var first in was.Keys.Union(now.Keys).Where(first => was.GetValueOrDefault(first) != now.GetValueOrDefault(first)))
        {
            var id = $"market-{day.Date.Iso()}-{first:D2}-{resource.Resource}";
            var stream = OutageTicket.Stream(resource.Owner, id);
            if (!now.TryGetValue(first, out var stretch))
            {
                events.Add(stream.Append(new OutageTicketCancelled()));
                continue;
            }

            var ticket = new SubmitOutageTicket
            {
                Ticket = id,
                Revision = after.Revision,
                Resource = resource.Resource,
                Kind = OutageKind.Unplanned,
                Start = day.HourStart(first),
                End = day.HourStart(stretch.End),
                ReductionMw = stretch.Mw,
                Reason = "Withheld from the day-ahead market",
            };
            events.Add(stream.Append(new OutageTicketSubmitted(resource.Owner, ticket)));
            faults.Warn(FaultCodes.CapacityWithheld, "offer.economicMaxMw", $"It is above the day-ahead offer's from {ticket.Start.Iso()}, so the ticket {id} derates the resource.", value: stretch.Mw);
        }

        return events;
    }

    /// <summary>By first hour.</summary>
    private static SortedDictionary<int, (int End, decimal Mw)> Stretches(StandingOffer standing, RegisterResource resource, OperatingDay day)
    {
        SortedDictionary<int, (int End, decimal Mw)> stretches = [];
        if (standing.DayAhead is not { } dayAhead || standing.Latest == dayAhead || IsExempt(resource))
            return stretches;

        decimal[] withheldMw = [.. day.Hours.Select(hour => Math.Max(EconomicMw(standing.At(hour)!, hour, day.Rules) - EconomicMw(dayAhead, hour, day.Rules) ?? 0, 0))];
        for (int hour = 0, first = 0; hour < withheldMw.Length; hour++)
        {
            first = withheldMw[hour] == withheldMw[first] ? first : hour;
            if (withheldMw[hour] > 0)
                stretches[first] = (hour + 1, withheldMw[hour]);
        }

        return stretches;
    }

    /// <summary>On the schedule that the runs use, so that an idle one hides nothing. Null when it is unavailable, which is a matter for its own outage ticket.</summary>
    private static decimal? EconomicMw(OfferSubmitted version, DateTimeOffset hour, MarketRules rules) =>
        OfferedLimits.Of(version.Offer, DayOffer.Choose(version, rules), OfferedLimits.HourOf(version.Offer, hour)) switch
        {
            { Status: CommitStatus.Unavailable } => null,
            { Status: CommitStatus.Emergency } => 0,
            var limits => limits.EconomicMaxMw,
        };
}
