using MarketOps.Engine;
using MarketOps.Market.Offers;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.DayAhead;

/// <summary>The resources' part of a day-ahead result, with the offers that it was reached on, so that settlement needs no offer rule.</summary>
internal static class GenerationAwards
{
    /// <summary>Every resource that offered has an award, if only of zero.</summary>
    public static IEnumerable<(string Participant, Award Award)> Of(DaySchedule schedule, Solved dispatch) =>
        from unit in schedule.Outlook.Resources.Zip(dispatch.Problem.Units, schedule.Pumps.Netted(dispatch.Result).Units)
        where unit.First.OfferAt(schedule.Start) is not null
        let resource = unit.First.Resource
        select (resource.Owner, new Award(
            AwardKind.Generation, resource.Resource, resource.Bus, Array.ConvertAll(unit.Third.Mw, Recorded.Mw), Array.ConvertAll(unit.Third.ReserveMw[0], Recorded.Mw))
        {
            Offers = OfferStretch.Of(OffersUsed(unit.First, unit.Second, unit.Third.On, schedule.Day)),
        });

    private static IEnumerable<AwardedOffer?> OffersUsed(ResourceOutlook resource, Unit unit, bool[] on, OperatingDay day)
    {
        return UnitAge.ByHour(unit.Initial, on).Zip(day.Hours, (age, hour) =>
            age is { } running ? OfferIn(hour, running.Starts ? resource.DailyOffer(day)!.Schedule.StartAfter(running.HoursOff).Cost : 0) : null);

        AwardedOffer OfferIn(DateTimeOffset hour, decimal startCost)
        {
            var (offer, limits) = (resource.OfferAt(hour)!, resource.Limits(hour, OperatingDay.Hour));

            // A unit that runs for an emergency alone has no limits but those that it offered.
            limits = limits.Status == CommitStatus.Unavailable ? offer.Limits : limits;
            return new()
            {
                Schedule = offer.Schedule.Id,
                Kind = offer.Schedule.Kind,
                Curve = offer.Schedule.Curve,
                UseSlope = offer.Schedule.UseSlope,
                NoLoadCost = offer.Schedule.NoLoadCost,
                StartCost = startCost,
                MinMw = limits.MinMw,
                MaxMw = limits.MaxMw,
                SelfScheduled = offer.Limits.Status == CommitStatus.MustRun,
                OfferCapped = resource.DayAt(hour)!.IsCapped(hour),
            };
        }
    }
}
