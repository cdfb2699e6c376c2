namespace MarketOps.Contracts;

/// <summary>What cleared in the day-ahead market, once it is posted.</summary>
public sealed record AwardsQuery : Query<AwardRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }

    public string? Resource { get; init; }
}

public enum AwardKind
{
    Generation,
    Demand,
    Increment,
    Decrement,
    UpToCongestion,
    PseudoTie,
    LoadResponse,
}

/// <summary>One hour of an award. MW are positive, whether bought or sold. An award on a path runs from its node to its sink.</summary>
public sealed record AwardRow(
    DateTimeOffset HourBeginning, string Participant, AwardKind Kind, string? Resource, long PnodeId, decimal Mw, decimal ReserveMw, long? SinkPnodeId = null);

/// <summary>When resources are to run, and which run decided it.</summary>
public sealed record CommitmentsQuery : Query<CommitmentRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }

    public string? Resource { get; init; }
}

public enum RunKind
{
    DayAhead,
    Rac,
    Aso,
    Sced,
}

public sealed record CommitmentRow(string Participant, string Resource, DateTimeOffset Start, DateTimeOffset End, RunKind Run);

/// <summary>The synchronized reserve that ASO assigned for each hour.</summary>
public sealed record ReserveAssignmentsQuery : Query<ReserveAssignmentRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

public sealed record ReserveAssignmentRow(DateTimeOffset HourBeginning, string Participant, string Resource, decimal Mw);

/// <summary>Dispatch instructions, by interval and then resource.</summary>
public sealed record InstructionsQuery : Query<InstructionRow>
{
    public required DateOnly Day { get; init; }

    /// <summary>Only the interval that begins then.</summary>
    public DateTimeOffset? Start { get; init; }

    public string? Participant { get; init; }

    public string? Resource { get; init; }
}

/// <summary>What a resource is to do in the five minutes from <paramref name="Start"/>: be at its base point by their end.</summary>
public sealed record InstructionRow(DateTimeOffset Start, string Participant, string Resource, bool Online, decimal BasePointMw, decimal ReserveMw);
