using System.Collections.Immutable;

namespace MarketOps.Market.Reserves;

[StoredAs("reserve_offer_submitted_v1")]
internal sealed record ReserveOfferSubmitted(string Participant, SubmitReserveOffer Offer);

[StoredAs("reserve_offer_updated_v1")]
internal sealed record ReserveOfferUpdated(string Participant, UpdateReserveOffer Update);

/// <param name="CarriedOver">The day before's offers of the resources that sent none.</param>
[StoredAs("reserve_offers_closed_v1")]
internal sealed record ReserveOffersClosed(DateOnly Day, SubmitReserveOffer[] CarriedOver, ReserveMustOfferBreachRow[] Breaches)
{
    /// <summary>Its key is also the lock that an offer shares and the close takes.</summary>
    public static StreamId<Latest<ReserveOffersClosed>> Stream(DateOnly day) => new($"reserve-offers-closed/{day.Iso()}");
}

/// <summary>What an owner sent for one resource and day.</summary>
internal sealed record SentReserveOffer(long Revision, SubmitReserveOffer? Offer, ImmutableSortedDictionary<DateTimeOffset, ReserveOfferHour> Updates)
{
    public static SentReserveOffer None { get; } = new(0, null, ImmutableSortedDictionary<DateTimeOffset, ReserveOfferHour>.Empty);
}

/// <summary>A participant's reserve offers for a day.</summary>
internal sealed record ReserveBook(ImmutableDictionary<string, SentReserveOffer> ByResource) : IStreamState<ReserveBook>
{
    public static ReserveBook Empty { get; } = new(ImmutableDictionary<string, SentReserveOffer>.Empty);

    public static StreamId<ReserveBook> Stream(DateOnly day, string participant) => new($"reserve-offers/{day.Iso()}/{participant}");

    public SentReserveOffer Of(string resource) => ByResource.GetValueOrDefault(resource, SentReserveOffer.None);

    public ReserveBook Evolve(object @event) => @event switch
    {
        ReserveOfferSubmitted { Offer: var e } => new(ByResource.SetItem(e.Resource, Of(e.Resource) with { Revision = e.Revision, Offer = e })),
        ReserveOfferUpdated { Update: var e } => new(ByResource.SetItem(e.Resource, Of(e.Resource) with
        {
            Revision = e.Revision,
            Updates = Of(e.Resource).Updates.SetItems(e.Hours.Select(hour => KeyValuePair.Create(hour.HourBeginning, hour))),
        })),
        _ => this,
    };
}

/// <summary>A resource's reserve offer in one hour.</summary>
/// <param name="OfferMw">Null where the owner has given none.</param>
internal readonly record struct HourReserveOffer(ReserveOfferStatus Status, decimal? OfferMw, decimal? SpinMaxMw, bool Tier1Available, SubmitReserveOffer? Daily)
{
    public decimal Price => Daily?.Price ?? 0;

    public bool IsSelfScheduled => Status == ReserveOfferStatus.SelfScheduled;
}

/// <summary>Everyone's reserve offers for a day, sent or carried over.</summary>
internal sealed class ReserveOffers(Dictionary<string, SentReserveOffer> byResource)
{
    public static async Task<ReserveOffers> ReadAsync(DateOnly day, IEnumerable<string> owners, History history)
    {
        var streams = owners.Select(owner => ReserveBook.Stream(day, owner)).ToArray();
        await history.PrefetchAsync([ReserveOffersClosed.Stream(day), .. streams]);
        Dictionary<string, SentReserveOffer> offers = [];
        foreach (var (resource, sent) in (await history.ReadAsync(streams)).SelectMany(book => book.ByResource))
            offers[resource] = sent;
        foreach (var carried in (await history.ReadAsync(ReserveOffersClosed.Stream(day))).Event?.CarriedOver ?? [])
            offers[carried.Resource] = offers.GetValueOrDefault(carried.Resource, SentReserveOffer.None) with { Offer = carried };
        return new(offers);
    }

    public IEnumerable<SubmitReserveOffer> Daily => byResource.Values.Select(sent => sent.Offer).OfType<SubmitReserveOffer>().OrderBy(offer => offer.Resource, StringComparer.Ordinal);

    public SentReserveOffer Of(string resource) => byResource.GetValueOrDefault(resource, SentReserveOffer.None);

    public HourReserveOffer At(string resource, DateTimeOffset hour)
    {
        var (_, daily, updates) = Of(resource);
        var update = updates.GetValueOrDefault(hour);
        return new(
            update?.Status ?? daily?.Status ?? ReserveOfferStatus.Available,
            update?.OfferMw ?? daily?.OfferMw,
            update?.SpinMaxMw ?? daily?.SpinMaxMw,
            update?.Tier1Available ?? daily?.Tier1Available ?? true,
            daily);
    }
}
