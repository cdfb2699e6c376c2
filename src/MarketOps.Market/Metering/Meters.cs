using System.Collections.Immutable;

namespace MarketOps.Market.Metering;

/// <param name="FirstInterval">The index in the day of the first reading.</param>
[StoredAs("meter_readings_submitted_v1")]
internal sealed record MeterReadingsSubmitted(
    DateOnly Day, string Participant, int FirstInterval, long Revision, IReadOnlyList<ResourceMeter> Resources, IReadOnlyList<LoadMeter> Loads);

internal readonly record struct Reading(decimal Mw, long Revision);

/// <summary>A participant's readings for a day, by meter and then interval. A missing one is null, never zero.</summary>
internal sealed record Meters(ImmutableDictionary<string, Reading?[]> Resources, ImmutableDictionary<long, Reading?[]> Loads) : IStreamState<Meters>
{
    private const int MostIntervals = 26 * 12;

    public static Meters Empty { get; } = new(ImmutableDictionary<string, Reading?[]>.Empty, ImmutableDictionary<long, Reading?[]>.Empty);

    public static StreamId<Meters> Stream(DateOnly day, string participant) => new($"meters/{day.Iso()}/{participant}");

    public Meters Evolve(object @event) => @event is MeterReadingsSubmitted e
        ? new(
            Resources.SetItems(e.Resources.Select(meter => Overlay(Resources, meter.Resource, meter.Mw, e))),
            Loads.SetItems(e.Loads.Select(meter => Overlay(Loads, meter.PnodeId, meter.Mw, e))))
        : this;

    private static KeyValuePair<TKey, Reading?[]> Overlay<TKey>(
        ImmutableDictionary<TKey, Reading?[]> meters, TKey meter, IReadOnlyList<decimal> values, MeterReadingsSubmitted block)
        where TKey : notnull
    {
        Reading?[] readings = meters.TryGetValue(meter, out var before) ? [.. before] : new Reading?[MostIntervals];
        foreach (var (i, mw) in values.Index())
            readings[block.FirstInterval + i] = new(mw, block.Revision);
        return new(meter, readings);
    }
}
