namespace MarketOps.Market.Regulation;

/// <summary>A resource's duty to follow a signal.</summary>
/// <param name="NotifiedAt">When its owner was told of this signal and MW: the hour's posting, or the reassignment that changed them.</param>
internal sealed record RegulationAssignment(string Participant, string Resource, RegulationSignal Signal, decimal Mw, bool SelfScheduled, DateTimeOffset NotifiedAt)
{
    /// <summary>As it was when the resource was assigned. It holds for the hour, as does the score.</summary>
    public decimal BenefitsFactor { get; init; } = 1;

    public decimal HistoricScore { get; init; } = 1;
}

/// <summary>
/// All the assignments that hold from an instant until the end of its hour, or until a later event of that hour. An hour with no event has none.
/// The next hour clears while this one runs, so the stream is not in the order of <paramref name="From"/>.
/// </summary>
[StoredAs("regulation_assigned_v1")]
internal sealed record RegulationAssigned(DateOnly Day, DateTimeOffset HourBeginning, DateTimeOffset From, IReadOnlyList<RegulationAssignment> Assignments)
{
    /// <summary>Its state is the last event. Scan it for them all.</summary>
    public static StreamId<Latest<RegulationAssigned>> Stream(DateOnly day) => new($"regulation-assignments/{day.Iso()}");
}
