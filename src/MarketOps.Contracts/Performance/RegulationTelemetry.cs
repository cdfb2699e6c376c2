namespace MarketOps.Contracts;

/// <summary>The control signal that a regulating resource follows.</summary>
public enum RegulationSignal
{
    /// <summary>The slow signal, for traditional resources.</summary>
    RegA,

    /// <summary>The fast signal, for dynamic resources.</summary>
    RegD,
}

/// <summary>Operator: a block of the regulation signals as they were sent, one sample every two seconds, all within one hour.</summary>
public sealed record ReportRegulationSignals : ICommand
{
    /// <summary>The time of the first sample, on an even second. The last may not be in the future.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>From −1, lower by all that is assigned, to 1, raise by all of it.</summary>
    public IReadOnlyList<decimal> RegA { get; init; } = [];

    /// <summary>On the same scale as RegA.</summary>
    public IReadOnlyList<decimal> RegD { get; init; } = [];
}

/// <summary>Participant, or the operator for any resource: a block of how resources moved, one sample every two seconds, all within one hour.</summary>
public sealed record ReportRegulationResponses : ICommand
{
    /// <summary>The time of the first sample, on an even second. The last may not be in the future.</summary>
    public required DateTimeOffset Start { get; init; }

    public required IReadOnlyList<RegulationResponse> Resources { get; init; }
}

/// <param name="Resource">A generator or a load response resource.</param>
/// <param name="Mw">Its distance from the point around which it regulates. More output, or less load, is positive.</param>
public sealed record RegulationResponse(string Resource, IReadOnlyList<decimal> Mw);

/// <summary>Public: how far each signal moved in each hour that has been scored.</summary>
public sealed record RegulationMileageQuery : Query<RegulationMileageRow>
{
    public required DateOnly Day { get; init; }
}

/// <param name="Mileage">The sum of the signal's moves, in MW for each MW assigned.</param>
/// <param name="Steps">The two-second steps that were seen; a whole hour has 1,799.</param>
public sealed record RegulationMileageRow(DateTimeOffset HourBeginning, RegulationSignal Signal, decimal Mileage, int Steps);

/// <summary>The hourly performance scores of the resources that regulated.</summary>
public sealed record RegulationScoresQuery : Query<RegulationScoreRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }

    public string? Resource { get; init; }
}

/// <param name="Score">From 0 to 1.</param>
/// <param name="Measured">Null when the hour had too little data, so that the score is the historic one.</param>
/// <param name="Group">The performance group with which it was scored.</param>
public sealed record RegulationScoreRow(
    DateTimeOffset HourBeginning, string Participant, string Resource, RegulationSignal Signal, decimal Score, ScoreParts? Measured = null, string? Group = null);

/// <summary>The three parts of a performance score, each from 0 to 1, and how much time they cover.</summary>
public sealed record ScoreParts(decimal Delay, decimal Correlation, decimal Precision, int Seconds);
