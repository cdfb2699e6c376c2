namespace MarketOps.Contracts;

/// <summary>Operator: asks owners for an instantaneous reserve check (Manual 12, section 4.1.1).</summary>
public sealed record RequestReserveCheck : ICommand
{
    /// <summary>Its id, new for the day, of the same form as a participant's.</summary>
    public required string Check { get; init; }
}

/// <summary>Participant: answers a check that is open. A resource's report replaces its earlier one.</summary>
public sealed record ReportReserveCheck : ICommand
{
    /// <summary>The day on which it was requested.</summary>
    public required DateOnly OperatingDay { get; init; }

    public required string Check { get; init; }

    public required IReadOnlyList<ReportedReserve> Resources { get; init; }
}

/// <summary>What one generator could add now. No MW is counted twice.</summary>
public sealed record ReportedReserve
{
    public required string Resource { get; init; }

    /// <summary>In ten minutes, from a unit that is regulating.</summary>
    public decimal RegulatingMw { get; init; }

    /// <summary>In ten minutes, from any other synchronized unit.</summary>
    public decimal SynchronizedMw { get; init; }

    /// <summary>In ten minutes, by a start.</summary>
    public decimal QuickStartMw { get; init; }

    /// <summary>In ten to thirty minutes.</summary>
    public decimal SecondaryMw { get; init; }

    public decimal BeyondSecondaryMw { get; init; }
}

/// <summary>Operator: closes a check, which adds up the reports and posts the result.</summary>
public sealed record CloseReserveCheck : ICommand
{
    /// <summary>The day on which it was requested.</summary>
    public required DateOnly OperatingDay { get; init; }

    public required string Check { get; init; }

    /// <summary>Net exports above their schedule, negative when generation is short. It is added to the reserve of <c>RTO</c>.</summary>
    public decimal NetTieDeviationMw { get; init; }
}

/// <summary>Public: the checks that were requested on a day.</summary>
public sealed record ReserveChecksQuery : Query<ReserveCheckRow>
{
    public required DateOnly Day { get; init; }
}

/// <param name="Zones">The result; empty while the check is open.</param>
public sealed record ReserveCheckRow(string Check, DateTimeOffset RequestedAt, IReadOnlyList<ReserveCheckZone> Zones);

/// <param name="OperatingMw">Primary and secondary reserve.</param>
/// <param name="Deficient">Whether either requirement is not met.</param>
public sealed record ReserveCheckZone(
    string ReserveZone, decimal SynchronizedMw, decimal SynchronizedRequiredMw, decimal PrimaryMw, decimal PrimaryRequiredMw, decimal OperatingMw, bool Deficient);

/// <summary>What owners reported in a day's checks.</summary>
public sealed record ReserveCheckReportsQuery : Query<ReserveCheckReportRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

/// <param name="MarketSynchronizedMw">The Tier 1 and Tier 2 that the market counted on it when the check was requested.</param>
public sealed record ReserveCheckReportRow(string Check, string Participant, ReportedReserve Report, decimal MarketSynchronizedMw);

/// <summary>The operator requested a reserve check, or closed it if it has a result.</summary>
[PublishedOn(Topics.Alerts)]
public sealed record ReserveCheckNotice(DateOnly OperatingDay, ReserveCheckRow Check) : INotice;
