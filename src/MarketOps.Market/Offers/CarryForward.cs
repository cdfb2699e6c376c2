using MarketOps.Market.Calendar;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Offers;

[StoredAs("must_offer_checked_v1")]
internal sealed record MustOfferChecked(DateOnly Day, IReadOnlyList<MustOfferBreachRow> Breaches)
{
    public static StreamId<Latest<MustOfferChecked>> Stream(DateOnly day) => new($"must-offer/{day.Iso()}");
}

/// <summary>
/// A capacity resource must offer every day, so its last offer stands until it sends another. Each day's is recorded from the day
/// before's, and so no run looks further back. Manual 11, section 2.3.3.1.
/// </summary>
internal static class CarryForward
{
    /// <summary>Once, between the close and the clearing.</summary>
    public static Task RecordAsync(DateOnly date, Journal journal, CancellationToken cancellation) => journal.TransactAsync(
        async transaction =>
        {
            var history = transaction.History;
            await transaction.LockAsync(DayProgress.Stream(date).Key);
            if ((await history.ReadAsync(MustOfferChecked.Stream(date))).Event is not null)
                return false;

            var (rulebooks, members) = (await history.ReadAsync(Rulebooks.Stream), await history.ReadAsync(Members.Stream));
            var ids = members.Resources.Keys.ToArray();
            var sent = ids.Zip(await history.ReadAsync(ids.Select(id => StandingOffer.Stream(date, id)))).ToDictionary();
            var silent = members.Resources.Values.Where(resource => resource.IsCapacityResource && sent[resource.Resource].Latest is null).ToArray();
            var before = await history.ReadAsync(silent.Select(resource => StandingOffer.Stream(date.AddDays(-1), resource.Resource)));
            transaction.Append(Decide(rulebooks.Day(date), silent.Zip(before), sent, members), Actor.Market, cause: MustOfferChecked.Stream(date).Key);
            return true;
        },
        cancellation);

    private static List<PendingEvent> Decide(
        OperatingDay day, IEnumerable<(RegisterResource Resource, StandingOffer Before)> silent, Dictionary<string, StandingOffer> sent, Members members)
    {
        List<PendingEvent> events = [];
        List<MustOfferBreachRow> breaches = [];
        foreach (var (resource, before) in silent)
        {
            // A combined-cycle plant meets the rule in either of its forms.
            if (OfferContext.CounterpartsOf(resource.Resource, members).Any(other => sent[other].Latest is { } version && OfferedLimits.IsEverAvailable(version.Offer, day.Hours)))
                continue;

            // Updates and hours belong to their own day. With no ceilings, prices are held to the offer cap.
            if ((before.Versions.Find(version => version.Source != OfferSource.Update) ?? before.DayAhead)?.Offer is { } offer)
            {
                var daily = offer with { Hours = [], Schedules = [.. offer.Schedules.Select(schedule => schedule with { Hours = [] })] };
                events.Add(StandingOffer.Stream(day.Date, resource.Resource).Append(new OfferSubmitted(day.Date, resource.Owner, resource.Resource, 0, OfferSource.CarriedForward, day.Start, daily, [])));
            }
            else
            {
                breaches.Add(new(day.Date, resource.Owner, resource.Resource));
            }
        }

        return [.. events, MustOfferChecked.Stream(day.Date).Append(new MustOfferChecked(day.Date, breaches))];
    }
}
