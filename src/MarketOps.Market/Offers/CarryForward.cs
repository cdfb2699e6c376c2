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

    public static List<PendingEvent> Decide(
        OperatingDay day, IEnumerable<(RegisterResource Resource, StandingOffer Before)> silent, Dictionary<string, StandingOffer> sent, Members members)
    {
        List<PendingEvent> events = [];
        List<RegisterResource> without = [];
        var offers = sent.ToDictionary(entry => entry.Key, entry => entry.Value.Latest?.Offer);
        foreach (var (resource, before) in silent)
        {
            if (before.Daily?.Offer is not { } offer || HasOtherForm(resource))
            {
                without.Add(resource);
                continue;
            }

            // Updates and hours belong to their own day. With no ceilings, prices are held to the offer cap.
            var daily = offers[resource.Resource] = offer with { Hours = [], Schedules = [.. offer.Schedules.Select(schedule => schedule with { Hours = [] })] };
            events.Add(StandingOffer.Stream(day.Date, resource.Resource).Append(new OfferSubmitted(day.Date, resource.Owner, resource.Resource, 0, OfferSource.CarriedForward, day.Start, daily, [])));
        }

        MustOfferBreachRow[] breaches = [.. without.Where(resource => !HasOtherForm(resource)).Select(resource => new MustOfferBreachRow(day.Date, resource.Owner, resource.Resource))];
        return [.. events, MustOfferChecked.Stream(day.Date).Append(new MustOfferChecked(day.Date, breaches))];

        // A combined-cycle plant meets the rule in either of its forms, sent or carried forward, and is never available in both.
        bool HasOtherForm(RegisterResource resource) =>
            OfferContext.CounterpartsOf(resource.Resource, members).Any(other => offers[other] is { } offer && OfferedLimits.IsEverAvailable(offer, day.Hours));
    }
}
