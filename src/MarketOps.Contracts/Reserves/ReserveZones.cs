namespace MarketOps.Contracts;

/// <summary>
/// Operator: defines a sub-zone in which reserve must be held, or defines it again for the runs that follow. It lies within its parent,
/// and shares no bus with the parent's other sub-zones (Manual 11, section 4.2.2).
/// </summary>
public sealed record DefineReserveZone : ICommand
{
    /// <summary>The reserve zone of the whole market, which needs no definition.</summary>
    public const string Rto = "RTO";

    /// <summary>Its id, of the same form as a participant's.</summary>
    public required string ReserveZone { get; init; }

    /// <summary>It cannot be changed later.</summary>
    public string Parent { get; init; } = Rto;

    /// <summary>The transmission zones that it holds whole.</summary>
    public IReadOnlyList<string> Zones { get; init; } = [];

    /// <summary>Its other buses.</summary>
    public IReadOnlyList<long> Buses { get; init; } = [];

    /// <summary>Its standing requirement for synchronized reserve.</summary>
    public decimal SynchronizedMw { get; init; }

    /// <summary>Its standing requirement for synchronized and non-synchronized reserve together.</summary>
    public decimal PrimaryMw { get; init; }
}

/// <summary>Public: the sub-zones of <c>RTO</c>, each after its parent.</summary>
public sealed record ReserveZonesQuery : Query<DefineReserveZone>;

/// <summary>Operator: changes a zone's requirements in some hours that have not ended. Each hour replaces its earlier change.</summary>
public sealed record SetReserveRequirement : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public string ReserveZone { get; init; } = DefineReserveZone.Rto;

    public required IReadOnlyList<ReserveRequirementHour> Hours { get; init; }

    public required string Reason { get; init; }
}

/// <summary>One hour's requirements, in whole MW. One that is left out is the standing one.</summary>
public sealed record ReserveRequirementHour
{
    public required DateTimeOffset HourBeginning { get; init; }

    public decimal? SynchronizedMw { get; init; }

    public decimal? PrimaryMw { get; init; }

    /// <summary>A single contingency that is larger than usual. The synchronized requirement covers all of it on peak, and 75% off peak.</summary>
    public decimal? LargestContingencyMw { get; init; }

    /// <summary>What was brought online for uncertainty. On peak and under an alert, it is the second step of both curves, here and in each zone above.</summary>
    public decimal ExtendedMw { get; init; }
}

/// <summary>Public: each zone's demand curves in each hour, as they stand.</summary>
public sealed record ReserveRequirementsQuery : Query<ReserveRequirementRow>
{
    public required DateOnly Day { get; init; }
}

/// <param name="ExtendedMw">The width of both curves' second step.</param>
/// <param name="Reason">The operator's, if it changed this hour.</param>
public sealed record ReserveRequirementRow(DateTimeOffset HourBeginning, string ReserveZone, decimal SynchronizedMw, decimal PrimaryMw, decimal ExtendedMw, string? Reason);

public enum EmergencyActionKind
{
    VoltageReduction,
    ManualLoadDump,
}

/// <summary>
/// Operator: begins an action in a reserve zone. Until it is ended, or the next operating day is over, prices there carry the penalty
/// factors of both requirements (Operating Agreement, Schedule 1, section 2.5.1).
/// </summary>
public sealed record BeginEmergencyAction : ICommand
{
    public required EmergencyActionKind Kind { get; init; }

    public string ReserveZone { get; init; } = DefineReserveZone.Rto;

    public required string Reason { get; init; }
}

/// <summary>Operator: ends an action that is in effect.</summary>
public sealed record EndEmergencyAction : ICommand
{
    public required EmergencyActionKind Kind { get; init; }

    public string ReserveZone { get; init; } = DefineReserveZone.Rto;
}

/// <summary>Public: the actions that began on a day.</summary>
public sealed record EmergencyActionsQuery : Query<EmergencyActionRow>
{
    public required DateOnly Day { get; init; }
}

/// <param name="End">Null until the operator ends it.</param>
public sealed record EmergencyActionRow(EmergencyActionKind Kind, string ReserveZone, DateTimeOffset Start, DateTimeOffset? End, string Reason);

/// <summary>The operator began or ended a voltage reduction or a manual load dump.</summary>
[PublishedOn(Topics.Alerts)]
public sealed record EmergencyActionNotice(DateOnly OperatingDay, EmergencyActionRow Action) : INotice;

/// <summary>The operator changed a zone's reserve requirements.</summary>
[PublishedOn(Topics.Alerts)]
public sealed record ReserveRequirementNotice(SetReserveRequirement Change) : INotice;
