using System.Collections.Immutable;

namespace MarketOps.Market.Performance;

/// <summary>A resource's score for an hour. Late data can bring another for the same hour and signal, and the last one stands.</summary>
[StoredAs("regulation_scored_v1")]
internal sealed record RegulationScored(DateOnly Day, RegulationScoreRow Score);

/// <summary>The measured hours before a day that still count towards historic scores, so that no reader looks further back.</summary>
[StoredAs("regulation_history_carried_v1")]
internal sealed record RegulationHistoryCarried(DateOnly Day, IReadOnlyList<CarriedScores> Resources);

/// <param name="QualifiedAt">The qualification to which they belong.</param>
/// <param name="Scores">Oldest first.</param>
internal sealed record CarriedScores(string Resource, RegulationSignal Signal, DateTimeOffset QualifiedAt, IReadOnlyList<decimal> Scores);

/// <summary>A day's scores as they stand, each resource's in the order of their hours.</summary>
internal sealed record DayScores(
    RegulationHistoryCarried? Opening, ImmutableDictionary<(string Resource, RegulationSignal Signal), ImmutableArray<RegulationScoreRow>> ByResource) : IStreamState<DayScores>
{
    public static DayScores Empty { get; } = new(null, ImmutableDictionary<(string, RegulationSignal), ImmutableArray<RegulationScoreRow>>.Empty);

    public static StreamId<DayScores> Stream(DateOnly day) => new($"regulation-scores/{day.Iso()}");

    public ImmutableArray<RegulationScoreRow> Of(string resource, RegulationSignal signal) => ByResource.GetValueOrDefault((resource, signal), []);

    public DayScores Evolve(object @event) => @event switch
    {
        RegulationHistoryCarried e => this with { Opening = e },
        RegulationScored { Score: var row } => this with
        {
            ByResource = ByResource.SetItem(
                (row.Resource, row.Signal),
                [.. Of(row.Resource, row.Signal).Where(other => other.HourBeginning != row.HourBeginning).Append(row).OrderBy(other => other.HourBeginning)]),
        },
        _ => this,
    };
}
