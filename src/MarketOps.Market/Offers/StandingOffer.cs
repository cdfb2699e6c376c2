namespace MarketOps.Market.Offers;

[StoredAs("offer_submitted_v1")]
internal sealed record OfferSubmitted(DateOnly Day, string Participant, string Resource, long Revision, Window Window, GenerationOffer Offer);

/// <summary>A resource's offers for a day: the one that went to the day-ahead market, and the one that stands now.</summary>
internal sealed record StandingOffer(long Revision, GenerationOffer? DayAhead, GenerationOffer? Current) : IStreamState<StandingOffer>
{
    public static StandingOffer Empty { get; } = new(0, null, null);

    public static StreamId<StandingOffer> Stream(DateOnly day, string resource) => new($"offer/{day.Iso()}/{resource}");

    public StandingOffer Evolve(object @event) =>
        @event is OfferSubmitted e ? new(e.Revision, e.Window == Window.DayAhead ? e.Offer : DayAhead, e.Offer) : this;
}

/// <summary>An offer's status and limits in one hour.</summary>
internal readonly record struct HourLimits(CommitStatus Status, decimal MinMw, decimal MaxMw)
{
    public static HourLimits Of(GenerationOffer offer, DateTimeOffset hourBeginning) =>
        Of(offer, offer.Hours.FirstOrDefault(hour => hour.HourBeginning == hourBeginning));

    public static HourLimits Of(GenerationOffer offer, OfferHour? hour) =>
        new(hour?.Status ?? offer.Status, hour?.EconomicMinMw ?? offer.EconomicMinMw, hour?.EconomicMaxMw ?? offer.EconomicMaxMw);
}
