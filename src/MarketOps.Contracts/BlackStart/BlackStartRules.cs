namespace MarketOps.Contracts;

public sealed partial record MarketRules
{
    /// <summary>A black start unit must close to a dead bus within this time, unless its designation gives another.</summary>
    public int BlackStartMinutes { get; init; } = 180;

    /// <summary>In a test it must then stay stable for this long.</summary>
    public int BlackStartStableMinutes { get; init; } = 30;

    /// <summary>A passed test covers a unit to the end of this many months after the test's own.</summary>
    public int BlackStartTestMonths { get; init; } = 13;

    /// <summary>An integrating unit must pass a test within this many months of its first day.</summary>
    public int BlackStartIntegrationMonths { get; init; } = 6;

    /// <summary>Business days of notice of a test.</summary>
    public int BlackStartTestNoticeDays { get; init; } = 3;

    /// <summary>A test that is reported more than this many days after it draws a warning.</summary>
    public int BlackStartReportDays { get; init; } = 14;

    /// <summary>After a failed test, the days in which a pass avoids any forfeit.</summary>
    public int BlackStartGraceDays { get; init; } = 10;

    /// <summary>After a failed test, the days in which a unit must pass or cease to qualify.</summary>
    public int BlackStartRepairDays { get; init; } = 90;

    /// <summary>The operator may extend a repair to this many months after the failure.</summary>
    public int BlackStartLongestRepairMonths { get; init; } = 12;

    public int BlackStartCommitmentMonths { get; init; } = 24;

    /// <summary>The notice of a termination.</summary>
    public int BlackStartNoticeMonths { get; init; } = 12;

    /// <summary>The least time between changes of a service's revenue, and between its substitutions.</summary>
    public int BlackStartChangeMonths { get; init; } = 12;

    public int BlackStartSubstitutionNoticeDays { get; init; } = 40;

    /// <summary>How far a substitute's year of entering service may be from the unit's.</summary>
    public int BlackStartSubstituteAgeYears { get; init; } = 5;

    /// <summary>A zone with fewer eligible black start units is reported as short.</summary>
    public int BlackStartUnitsPerZone { get; init; } = 2;
}

public static partial class FaultCodes
{
    /// <summary>An owner may report only a black start test that it scheduled for that day (Manual 12, section 4.56.12).</summary>
    public const string TestNotScheduled = "test-not-scheduled";

    /// <summary>A warning: a black start test should be reported within 14 days (Manual 12, section 4.56.14).</summary>
    public const string TestReportedLate = "test-reported-late";

    /// <summary>A black start unit is committed for two years, or for its equipment's life if it recovers capital (Manual 12, section 4.56.9).</summary>
    public const string StillCommitted = "still-committed";

    /// <summary>A black start service's revenue, and its unit, may each change once in 12 months (Manual 12, sections 4.56.9 and 4.56.16).</summary>
    public const string ChangedTooSoon = "changed-too-soon";

    /// <summary>A substitute is of the same plant, voltage and cranking path, within five years of age, and as large (Manual 12, section 4.56.16).</summary>
    public const string SubstituteUnlike = "substitute-unlike";

    /// <summary>A substitute's last black start test must be a pass that covers its first day (Manual 12, section 4.56.16).</summary>
    public const string SubstituteUntested = "substitute-untested";
}
