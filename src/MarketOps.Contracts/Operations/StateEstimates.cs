namespace MarketOps.Contracts;

/// <summary>Staff: the state that an interval was dispatched from. It has each zone, each resource that ran or reported, and any other reading that was not used.</summary>
public sealed record StateEstimateQuery : Query<StateEstimateRow>
{
    /// <summary>The beginning of the interval.</summary>
    public required DateTimeOffset Start { get; init; }

    public ReadingStatus? Status { get; init; }
}

public enum ReadingKind
{
    ZoneLoad,
    Output,
    BusLoad,
    Flow,
}

public enum ReadingStatus
{
    Used,

    /// <summary>Other readings showed it to be wrong.</summary>
    Dropped,

    /// <summary>It was too old.</summary>
    Stale,
    Missing,

    /// <summary>It is of a branch that is open, or the readings were too far from the model for any estimate.</summary>
    Unused,
}

/// <param name="Name">Of the zone, resource or branch, or the bus's pricing node id.</param>
/// <param name="Mw">The estimate; null for a flow or a bus load that was left out of it.</param>
/// <param name="NormalisedResidual">For a dropped reading: by how many standard deviations it was out.</param>
public sealed record StateEstimateRow(ReadingKind Kind, string Name, ReadingStatus Status, decimal? ReadingMw, decimal? Mw, decimal? NormalisedResidual = null);

public sealed partial record MarketRules
{
    /// <summary>The standard deviation of a meter's error, as a percentage of its scale.</summary>
    public decimal MeterErrorPercent { get; init; } = 1;

    /// <summary>The same for a base point, forecast or distribution factor that stands in for a meter.</summary>
    public decimal PseudoMeasurementErrorPercent { get; init; } = 20;

    /// <summary>No measurement's standard deviation is taken to be less.</summary>
    public decimal MinMeasurementErrorMw { get; init; } = 1;

    /// <summary>The state estimator drops a reading whose normalised residual is above this.</summary>
    public decimal BadReadingResidual { get; init; } = 4;

    /// <summary>With more bad readings than this, the state estimator gives up and outputs and zone loads are used as they came.</summary>
    public int MaxBadReadings { get; init; } = 100;

    /// <summary>Flows and bus loads are used only if they are within this time of the newest of them.</summary>
    public int SnapshotSeconds { get; init; } = 30;
}
