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
    ItSced,

    /// <summary>The dispatch and pricing of a SCED case that the operator approved by hand.</summary>
    ApprovedSced,
}

public sealed record CommitmentRow(string Participant, string Resource, DateTimeOffset Start, DateTimeOffset End, RunKind Run);
