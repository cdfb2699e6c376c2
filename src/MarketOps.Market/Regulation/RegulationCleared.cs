using System.Collections.Immutable;

namespace MarketOps.Market.Regulation;

/// <param name="Setters">The resources that the market chose, as they stood. They make the hour's prices, whatever is reassigned later.</param>
/// <param name="Uncapped">The suppliers that may use their price-based offers in the hour.</param>
/// <param name="UnavailableForEnergy">The resources with a regulation offer that may still change it.</param>
[StoredAs("regulation_cleared_v1")]
internal sealed record RegulationCleared(
    DateOnly Day, RegulationResultRow Result, IReadOnlyList<RegulationRankRow> Ranks, IReadOnlyList<RegulationPivotalTestRow> Tests,
    IReadOnlyList<PriceSetter> Setters, IReadOnlyList<string> Uncapped, IReadOnlyList<string> UnavailableForEnergy);

/// <summary>The hours of a day that have cleared.</summary>
internal sealed record RegulationClearings(ImmutableSortedDictionary<DateTimeOffset, RegulationCleared> ByHour) : IStreamState<RegulationClearings>
{
    public static RegulationClearings Empty { get; } = new(ImmutableSortedDictionary<DateTimeOffset, RegulationCleared>.Empty);

    public static StreamId<RegulationClearings> Stream(DateOnly day) => new($"regulation-clearings/{day.Iso()}");

    public RegulationCleared? Of(DateTimeOffset hour) => ByHour.GetValueOrDefault(hour);

    public RegulationClearings Evolve(object @event) => @event is RegulationCleared e ? new(ByHour.SetItem(e.Result.HourBeginning, e)) : this;
}
