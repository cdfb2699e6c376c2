using System.Collections.Immutable;

namespace MarketOps.Market.Offers;

/// <param name="Start">The beginning of the run's first period.</param>
[StoredAs("offers_capped_v1")]
internal sealed record OffersCapped(DateOnly Day, RunKind Run, DateTimeOffset Start, IReadOnlyList<OfferCapRow> Caps);

/// <summary>The resources were released, which ends the caps that real time had put on them.</summary>
[StoredAs("offer_caps_lifted_v1")]
internal sealed record OfferCapsLifted(DateOnly Day, DateTimeOffset At, IReadOnlyList<string> Resources);

/// <summary>When each resource's offer is capped in a day. Manual 11, section 2.3.6.1.</summary>
internal sealed record OfferCaps(ImmutableSortedDictionary<string, ImmutableList<OfferCapRow>> ByResource) : IStreamState<OfferCaps>
{
    public static OfferCaps Empty { get; } = new(ImmutableSortedDictionary.Create<string, ImmutableList<OfferCapRow>>(StringComparer.Ordinal));

    public static StreamId<OfferCaps> Stream(DateOnly day) => new($"offer-caps/{day.Iso()}");

    /// <summary>The event for a run's caps, if it made any.</summary>
    public static IEnumerable<PendingEvent> Record(DateOnly day, RunKind run, DateTimeOffset start, IEnumerable<OfferCapRow> caps) =>
        caps.ToArray() is { Length: > 0 } rows ? [Stream(day).Append(new OffersCapped(day, run, start, rows))] : [];

    public static bool IsLiftedByStop(OfferCapRow cap, DateTimeOffset at) => cap.Run == RunKind.ItSced && cap.Start < at && at < cap.End;

    public ImmutableList<OfferCapRow> Of(string resource) => ByResource.GetValueOrDefault(resource, []);

    public OfferCaps Evolve(object @event) => @event switch
    {
        OffersCapped e => new(ByResource.SetItems(e.Caps.GroupBy(cap => cap.Resource, (resource, caps) => KeyValuePair.Create(resource, Of(resource).AddRange(caps))))),
        OfferCapsLifted e => new(ByResource.SetItems(e.Resources.Select(resource =>
            KeyValuePair.Create(resource, Of(resource).ConvertAll(cap => IsLiftedByStop(cap, e.At) ? cap with { End = e.At } : cap))))),
        _ => this,
    };
}
