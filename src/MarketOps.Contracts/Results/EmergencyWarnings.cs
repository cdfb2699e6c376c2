namespace MarketOps.Contracts;

/// <summary>Public: the hours in which the day-ahead market could not balance within economic limits, once it is posted.</summary>
public sealed record GenerationWarningsQuery : Query<GenerationWarningRow>
{
    public required DateOnly Day { get; init; }
}

public enum GenerationWarningKind
{
    MaximumGeneration,
    MinimumGeneration,
}

/// <summary>The steps by which the day-ahead market balances an hour: the first four when it is short, and the last two when it has too much.</summary>
public enum EmergencyStep
{
    /// <summary>Running units go above their economic maximums.</summary>
    EmergencyMaximums,

    /// <summary>Units that are offered for emergencies only are loaded.</summary>
    EmergencyUnits,

    /// <summary>Price-sensitive demand is dropped.</summary>
    PriceSensitiveDemandCut,

    /// <summary>Fixed demand is cut in proportion.</summary>
    FixedDemandCut,

    /// <summary>Running units go below their economic minimums.</summary>
    EmergencyMinimums,

    /// <summary>Running units go below their emergency minimums.</summary>
    BelowEmergencyMinimums,
}

/// <param name="HourBeginning">The hour.</param>
/// <param name="Kind">Whether it was short of generation or had too much.</param>
/// <param name="ImbalanceMw">By how much, within economic limits.</param>
/// <param name="LastStep">The last step that it took to balance.</param>
public sealed record GenerationWarningRow(DateTimeOffset HourBeginning, GenerationWarningKind Kind, decimal ImbalanceMw, EmergencyStep LastStep);

/// <summary>The day-ahead market took emergency steps. It is sent when the market is posted.</summary>
[PublishedOn(Topics.Alerts)]
public sealed record GenerationWarningNotice(DateOnly OperatingDay, IReadOnlyList<GenerationWarningRow> Warnings) : INotice;
