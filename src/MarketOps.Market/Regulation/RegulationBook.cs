using System.Collections.Immutable;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Regulation;

/// <param name="Offer">With every update so far among its hours.</param>
/// <param name="SelfScheduledAt">The first hour that was self-scheduled when it closed. Withdrawing it later does not open the pool again.</param>
[StoredAs("regulation_offer_submitted_v1")]
internal sealed record RegulationOfferSubmitted(DateOnly Day, string Participant, string Resource, long Revision, RegulationOffer Offer, DateTimeOffset? SelfScheduledAt = null)
{
    /// <summary>An hour's own values, and the day's where it has none.</summary>
    public OfferedHour At(DateTimeOffset hour)
    {
        var own = Offer.Hours.FirstOrDefault(found => found.HourBeginning == hour);
        return new(
            own?.Status ?? Offer.Status, own?.CapabilityMw ?? Offer.CapabilityMw, own?.RegulationMinMw ?? Offer.RegulationMinMw,
            own?.RegulationMaxMw ?? Offer.RegulationMaxMw, own?.Spilling ?? false, own?.Signals ?? Offer.Signals);
    }

    /// <summary>Whether it has MW that the market may use in an hour.</summary>
    public bool IsOn(OperatingDay day, DateTimeOffset hour) => At(hour) is { Status: not RegulationStatus.Unavailable, CapabilityMw: > 0 } && !HasLeftPool(day, hour);

    public DateTimeOffset? FirstSelfScheduled(IEnumerable<DateTimeOffset> hours) =>
        hours.Where(hour => At(hour) is { Status: RegulationStatus.SelfScheduled, CapabilityMw: > 0 }).Select(hour => (DateTimeOffset?)hour).Append(SelfScheduledAt).Min();

    /// <summary>Whether an hour is offered to the pool after the resource has scheduled itself. Manual 12, section 4.34.3.</summary>
    public bool HasLeftPool(OperatingDay day, DateTimeOffset hour) =>
        At(hour).Status == RegulationStatus.Available && FirstSelfScheduled(day.Hours.TakeWhile(earlier => earlier < hour)) <= hour;
}

internal sealed record OfferedHour(RegulationStatus Status, decimal CapabilityMw, decimal? MinMw, decimal? MaxMw, bool Spilling, IReadOnlyList<SignalOffer> Signals)
{
    /// <summary>The tighter of its regulation limits and its others. Manual 11 (2015), section 3.2.2.</summary>
    public (decimal MinMw, decimal MaxMw) Within(decimal minMw, decimal maxMw) => (Math.Max(MinMw ?? minMw, minMw), Math.Min(MaxMw ?? maxMw, maxMw));
}

/// <summary>A participant's regulation offers for a day, by resource.</summary>
internal sealed record RegulationBook(ImmutableSortedDictionary<string, RegulationOfferSubmitted> Offers) : IStreamState<RegulationBook>
{
    public static RegulationBook Empty { get; } = new(ImmutableSortedDictionary.Create<string, RegulationOfferSubmitted>(StringComparer.Ordinal));

    public static StreamId<RegulationBook> Stream(DateOnly day, string participant) => new($"regulation-offers/{day.Iso()}/{participant}");

    /// <summary>The day's offers, by participant and then resource.</summary>
    /// <param name="owner">Null for everyone's.</param>
    public static async Task<RegulationOfferSubmitted[]> ReadAsync(DateOnly day, History history, string? owner = null)
    {
        var participants = (await history.ReadAsync(Members.Stream)).Participants.Keys.Where(participant => (owner ?? participant) == participant);
        return [.. (await history.ReadAsync(participants.Select(participant => Stream(day, participant)))).SelectMany(book => book.Offers.Values)];
    }

    public RegulationBook Evolve(object @event) => @event is RegulationOfferSubmitted e ? new(Offers.SetItem(e.Resource, e)) : this;
}
