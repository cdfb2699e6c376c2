namespace MarketOps.Contracts;

public sealed partial record MarketRules
{
    /// <summary>How long after an hour's end its regulation is scored. Data that comes later has it scored again.</summary>
    public int RegulationScoringDelayMinutes { get; init; } = 5;

    /// <summary>Only unbroken data of at least this length is scored.</summary>
    public int RegulationSufficientMinutes { get; init; } = 15;

    /// <summary>Scoring begins this long after a resource is told to regulate.</summary>
    public int RegulationNoticeMinutes { get; init; } = 10;

    /// <summary>Scoring resumes this long after a synchronized reserve event ends.</summary>
    public int RegulationRecoveryMinutes { get; init; } = 10;

    /// <summary>A signal whose standard deviation over five minutes is below this share of the assigned MW is compared by its slope.</summary>
    public decimal RegulationFlatSignalShare { get; init; } = 0.01m;

    /// <summary>How many hours of regulation make the historic score.</summary>
    public int RegulationHistoryHours { get; init; } = 100;

    /// <summary>A resource whose historic score falls below this is disqualified.</summary>
    public decimal RegulationDisqualifyingScore { get; init; } = 0.4m;

    /// <summary>The lowest score that passes a regulation test.</summary>
    public decimal RegulationPassingScore { get; init; } = 0.75m;

    public int RegulationTestMinutes { get; init; } = 40;

    /// <summary>How many tests in a row a resource must pass to qualify.</summary>
    public int RegulationTestsToQualify { get; init; } = 3;

    public int RegulationSelfTestsPerDay { get; init; } = 3;

    public int RegulationAdministeredTestsPerDay { get; init; } = 1;

    /// <summary>The most registered MW in a performance group that spans zones.</summary>
    public decimal PerformanceGroupAcrossZonesMw { get; init; } = 10;

    /// <summary>Over how many days historic mileage is averaged.</summary>
    public int MileageHistoryDays { get; init; } = 30;

    /// <summary>RegA's historic mileage while no hour of it is on record.</summary>
    public decimal DefaultRegAMileage { get; init; } = 5;

    /// <summary>RegD's historic mileage while no hour of it is on record.</summary>
    public decimal DefaultRegDMileage { get; init; } = 30;
}

public static partial class FaultCodes
{
    /// <summary>A resource may have three self-administered regulation tests in a day, and one that the operator administers (Manual 12, section 4.45.2).</summary>
    public const string TooManyTests = "too-many-tests";

    /// <summary>
    /// A performance group is of like resources at one bus, or of load response and storage that lie in one zone or total at most 10 MW
    /// (Manual 12, section 4.45.7).
    /// </summary>
    public const string IneligibleGroup = "ineligible-group";
}
