using System.Collections.Immutable;

namespace MarketOps.Market.Performance;

/// <summary>The hourly scoring starts with the first qualification or signal, so a market without regulation has none.</summary>
[StoredAs("regulation_scoring_started_v1")]
internal sealed record RegulationScoringStarted(DateTimeOffset FirstHour);

[StoredAs("regulation_test_scored_v1")]
internal sealed record RegulationTestScored(DateOnly Day, RegulationTestRow Test);

/// <summary>Starts a new historic score, from <paramref name="Score"/>.</summary>
/// <param name="Reason">Given when the operator qualified it on tests from elsewhere.</param>
[StoredAs("regulation_qualified_v1")]
internal sealed record RegulationQualified(string Participant, string Resource, RegulationSignal Signal, DateTimeOffset At, decimal Mw, decimal Score, string? Reason = null);

/// <summary>A single test confirmed a capability. The historic score is kept.</summary>
[StoredAs("regulation_capability_verified_v1")]
internal sealed record RegulationCapabilityVerified(string Resource, RegulationSignal Signal, decimal Mw);

[StoredAs("regulation_retest_required_v1")]
internal sealed record RegulationRetestRequired(string Resource, RegulationSignal Signal, string Reason);

/// <param name="HourBeginning">The hour that took the historic score below the threshold.</param>
[StoredAs("regulation_disqualified_v1")]
internal sealed record RegulationDisqualified(string Participant, string Resource, RegulationSignal Signal, DateTimeOffset HourBeginning, decimal HistoricScore);

/// <summary>Late data showed that the historic score never fell below the threshold.</summary>
[StoredAs("regulation_reinstated_v1")]
internal sealed record RegulationReinstated(string Resource, RegulationSignal Signal);

/// <summary>Where a resource stands with one signal.</summary>
internal sealed record Qualification(string Participant, string Resource, RegulationSignal Signal)
{
    /// <summary>What its historic score starts from; null until it first qualifies.</summary>
    public RegulationQualified? Basis { get; init; }

    public decimal Mw { get; init; }

    public bool AwaitsRetest { get; init; }

    public DateTimeOffset? DisqualifiedIn { get; init; }

    /// <summary>The certification tests that it has passed in a row.</summary>
    public ImmutableList<RegulationTestRow> Streak { get; init; } = [];

    /// <summary>Its tests on the last day on which it had one.</summary>
    public ImmutableList<RegulationTestScored> LastTests { get; init; } = [];

    public QualificationStatus Status =>
        Basis is null ? QualificationStatus.Testing
        : DisqualifiedIn is not null ? QualificationStatus.Disqualified
        : AwaitsRetest ? QualificationStatus.AwaitingRetest
        : QualificationStatus.Qualified;

    public Qualification After(RegulationTestScored scored) => this with
    {
        LastTests = LastTests.RemoveAll(earlier => earlier.Day != scored.Day).Add(scored),
        Streak = scored.Test switch
        {
            { Purpose: not RegulationTestPurpose.Certification } => Streak,
            { Passed: false } => [],

            // Only the first test of a run may be the owner's own.
            { SelfAdministered: true } => [scored.Test],
            _ => Streak.Add(scored.Test),
        },
    };
}

/// <summary>The register of who may regulate.</summary>
internal sealed record Qualifications(ImmutableDictionary<(string Resource, RegulationSignal Signal), Qualification> All, DateTimeOffset? FirstScoredHour)
    : IStreamState<Qualifications>
{
    public static readonly StreamId<Qualifications> Stream = new("regulation-qualifications");

    public static Qualifications Empty { get; } = new(ImmutableDictionary<(string, RegulationSignal), Qualification>.Empty, null);

    public IEnumerable<Qualification> InOrder => All.Values.OrderBy(entry => entry.Resource, StringComparer.Ordinal).ThenBy(entry => entry.Signal);

    public Qualification? Find(string resource, RegulationSignal signal) => All.GetValueOrDefault((resource, signal));

    public Qualification Of(string participant, string resource, RegulationSignal signal) => Find(resource, signal) ?? new(participant, resource, signal);

    public Qualifications Evolve(object @event) => @event switch
    {
        RegulationScoringStarted e => this with { FirstScoredHour = e.FirstHour },
        RegulationTestScored e => With(Of(e.Test.Participant, e.Test.Resource, e.Test.Signal).After(e)),
        RegulationQualified e => With(Of(e.Participant, e.Resource, e.Signal) with { Basis = e, Mw = e.Mw, AwaitsRetest = false, DisqualifiedIn = null, Streak = [] }),
        RegulationCapabilityVerified e => With(All[(e.Resource, e.Signal)] with { Mw = e.Mw, AwaitsRetest = false }),
        RegulationRetestRequired e => With(All[(e.Resource, e.Signal)] with { AwaitsRetest = true }),
        RegulationDisqualified e => With(All[(e.Resource, e.Signal)] with { DisqualifiedIn = e.HourBeginning }),
        RegulationReinstated e => With(All[(e.Resource, e.Signal)] with { DisqualifiedIn = null, Streak = [] }),
        _ => this,
    };

    private Qualifications With(Qualification changed) => this with { All = All.SetItem((changed.Resource, changed.Signal), changed) };
}
