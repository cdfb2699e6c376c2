using System.Collections.Immutable;
using MarketOps.Market.Registry;

namespace MarketOps.Market.DayAhead;

[StoredAs("scheduling_reserve_offer_submitted_v1")]
internal sealed record SchedulingReserveOfferSubmitted(DateOnly Day, SchedulingReserveOfferRow Offer);

/// <summary>A participant's offers of scheduling reserve for a day, by resource.</summary>
internal sealed record SchedulingReserveOffers(ImmutableSortedDictionary<string, SchedulingReserveOfferRow> ByResource) : IStreamState<SchedulingReserveOffers>
{
    public static SchedulingReserveOffers Empty { get; } = new(ImmutableSortedDictionary.Create<string, SchedulingReserveOfferRow>(StringComparer.Ordinal));

    public static StreamId<SchedulingReserveOffers> Stream(DateOnly day, string participant) => new($"scheduling-reserve/{day.Iso()}/{participant}");

    /// <param name="owner">Null for everyone's.</param>
    public static async Task<IEnumerable<SchedulingReserveOfferRow>> ReadAsync(DateOnly day, string? owner, History history)
    {
        var participants = (await history.ReadAsync(Members.Stream)).Participants.Keys.Where(participant => (owner ?? participant) == participant);
        return (await history.ReadAsync(participants.Select(participant => Stream(day, participant)))).SelectMany(offers => offers.ByResource.Values);
    }

    public SchedulingReserveOffers Evolve(object @event) => @event is SchedulingReserveOfferSubmitted e ? new(ByResource.SetItem(e.Offer.Resource, e.Offer)) : this;
}
