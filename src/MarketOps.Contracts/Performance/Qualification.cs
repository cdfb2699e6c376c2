namespace MarketOps.Contracts;

/// <summary>
/// Operator for a test that it administered, or a participant for a self-test of its own resource: the record of a regulation test,
/// which the market scores. Both lists have one sample every two seconds, for the rulebook's length of a test.
/// </summary>
public sealed record ReportRegulationTest : ICommand
{
    /// <summary>A generator or a load response resource.</summary>
    public required string Resource { get; init; }

    public required RegulationSignal Signal { get; init; }

    public RegulationTestPurpose Purpose { get; init; }

    public required DateTimeOffset Start { get; init; }

    /// <summary>The capability that is tested, to each side of the base point.</summary>
    public required decimal Mw { get; init; }

    /// <summary>The point that is held throughout. A load's is negative.</summary>
    public required decimal BasePointMw { get; init; }

    /// <summary>The test signal, which must reach both −1 and 1.</summary>
    public required IReadOnlyList<decimal> Shape { get; init; }

    /// <summary>The resource's output. A load's is negative.</summary>
    public required IReadOnlyList<decimal> OutputMw { get; init; }
}

public enum RegulationTestPurpose
{
    /// <summary>One of the run of tests that qualifies a new or disqualified resource.</summary>
    Certification,

    /// <summary>Raises a qualified resource's MW.</summary>
    CapabilityIncrease,

    /// <summary>Follows a change of owner. The historic score starts again from the test's.</summary>
    NewOwner,

    /// <summary>Follows a change in the owner's control system. The historic score is kept.</summary>
    SignalPath,
}

/// <summary>Operator: qualifies a resource on tests that were scored outside the market. Its historic score starts again.</summary>
public sealed record QualifyForRegulation : ICommand
{
    /// <summary>A generator or a load response resource.</summary>
    public required string Resource { get; init; }

    public required RegulationSignal Signal { get; init; }

    public required decimal Mw { get; init; }

    /// <summary>The mean score of its tests, from the rulebook's pass mark to 1.</summary>
    public required decimal Score { get; init; }

    public required string Reason { get; init; }
}

/// <summary>Operator: takes a qualified resource out of regulation until it passes a test for a new owner or signal path.</summary>
public sealed record RequireRegulationRetest : ICommand
{
    public required string Resource { get; init; }

    public required RegulationSignal Signal { get; init; }

    public required string Reason { get; init; }
}

/// <summary>Participant: has some of its resources scored as one, from the next hour on. With no resources, it ends the group.</summary>
public sealed record SetPerformanceGroup : ICommand
{
    /// <summary>The sender's own id for the group.</summary>
    public required string Group { get; init; }

    /// <summary>The sender's own count, from 1, for this group.</summary>
    public required long Revision { get; init; }

    public required IReadOnlyList<string> Resources { get; init; }
}

/// <summary>Where each resource stands with each signal for which it has been tested.</summary>
public sealed record RegulationQualificationsQuery : Query<RegulationQualificationRow>
{
    public string? Participant { get; init; }

    public string? Resource { get; init; }
}

public enum QualificationStatus
{
    /// <summary>It has not yet passed enough tests in a row.</summary>
    Testing,
    Qualified,

    /// <summary>It is out until it passes one test.</summary>
    AwaitingRetest,

    /// <summary>Its historic score fell too low, and it must be certified again.</summary>
    Disqualified,
}

/// <param name="HistoricScore">Null until it first qualifies.</param>
/// <param name="ScoredHours">How many measured hours are in the historic score.</param>
/// <param name="TestsPassed">The certification tests that it has passed in a row, towards its next qualification.</param>
public sealed record RegulationQualificationRow(
    string Participant, string Resource, RegulationSignal Signal, QualificationStatus Status, decimal Mw, decimal? HistoricScore, int ScoredHours, int TestsPassed);

/// <summary>The regulation tests that have been scored, by resource and then time.</summary>
public sealed record RegulationTestsQuery : Query<RegulationTestRow>
{
    public string? Participant { get; init; }
}

public sealed record RegulationTestRow(
    string Participant, string Resource, RegulationSignal Signal, RegulationTestPurpose Purpose, DateTimeOffset Start,
    bool SelfAdministered, decimal Mw, decimal Score, ScoreParts Parts, bool Passed);

/// <summary>The performance groups as they were last set.</summary>
public sealed record PerformanceGroupsQuery : Query<PerformanceGroupRow>
{
    public string? Participant { get; init; }
}

/// <param name="From">The first hour that is scored with these members.</param>
public sealed record PerformanceGroupRow(string Participant, string Group, long Revision, DateTimeOffset From, IReadOnlyList<string> Resources);

/// <summary>A resource's historic score fell too low in an hour. It may not regulate on the signal until it is certified again.</summary>
public sealed record RegulationDisqualificationNotice(string Resource, RegulationSignal Signal, DateTimeOffset HourBeginning, decimal HistoricScore) : INotice;
