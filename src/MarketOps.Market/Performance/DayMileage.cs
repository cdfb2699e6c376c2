using System.Collections.Immutable;

namespace MarketOps.Market.Performance;

/// <summary>A signal's mileage in an hour. Late data can bring another for the same hour, and the last one stands.</summary>
[StoredAs("regulation_mileage_measured_v1")]
internal sealed record RegulationMileageMeasured(DateOnly Day, RegulationMileageRow Mileage);

/// <summary>A day's mileage as it stands, by hour and then signal.</summary>
internal sealed record DayMileage(ImmutableSortedDictionary<(DateTimeOffset Hour, RegulationSignal Signal), RegulationMileageRow> Hours) : IStreamState<DayMileage>
{
    public static DayMileage Empty { get; } = new(ImmutableSortedDictionary<(DateTimeOffset, RegulationSignal), RegulationMileageRow>.Empty);

    public static StreamId<DayMileage> Stream(DateOnly day) => new($"regulation-mileage/{day.Iso()}");

    public DayMileage Evolve(object @event) => @event is RegulationMileageMeasured { Mileage: var row } ? new(Hours.SetItem((row.HourBeginning, row.Signal), row)) : this;
}
