namespace MarketOps.Contracts;

/// <summary>Why an account's amounts are what they are: each one's formula, its determinants, and the events that those came from.</summary>
public sealed record ExplanationsQuery : Query<ExplanationRow>
{
    public required DateOnly Day { get; init; }

    /// <summary>Required, except of a participant.</summary>
    public string? Account { get; init; }

    /// <summary>The latest when left out.</summary>
    public int? Version { get; init; }

    public string? LineItem { get; init; }

    /// <summary>One credit or charge of a line, such as <c>congestion</c>.</summary>
    public string? Part { get; init; }

    public string? Resource { get; init; }

    public long? PnodeId { get; init; }

    /// <summary>Only the periods that hold this instant.</summary>
    public DateTimeOffset? At { get; init; }

    /// <summary>Adds the steps that lead to amounts, such as each interval's cost in a make-whole credit.</summary>
    public bool? Workings { get; init; }
}

/// <param name="Part">Which credit or charge of the line, or which working.</param>
/// <param name="IsAmount">False for a working, which is not billed.</param>
/// <param name="Value">For an amount, the formula's value rounded to the cent. A positive amount is paid by the account.</param>
/// <param name="Formula">Arithmetic on the determinants, with <c>Max</c>, <c>Min</c>, <c>Abs</c>, <c>Cents</c> and <c>a ? b : c</c>.</param>
/// <param name="Note">Which rule or case applied, where there are several.</param>
public sealed record ExplanationRow(
    DateOnly OperatingDay,
    int Version,
    string Account,
    string LineItem,
    string Part,
    string? Resource,
    long? PnodeId,
    DateTimeOffset Start,
    DateTimeOffset End,
    bool IsAmount,
    decimal Value,
    string Formula,
    IReadOnlyList<Determinant> Determinants,
    string? Note);

/// <param name="Sources">None for a total or a working, which the meaning names.</param>
public sealed record Determinant(string Name, string Meaning, decimal Value, IReadOnlyList<SourceEvent> Sources);

/// <summary>An event in the audit trail.</summary>
/// <param name="Cause">The command's id, or the run, that stored it.</param>
public sealed record SourceEvent(long Sequence, DateTimeOffset At, string Type, string Stream, string Actor, string Cause);

/// <summary>What changed in an account's amounts between two versions of a day, and which determinants changed it.</summary>
public sealed record StatementChangesQuery : Query<StatementChangeRow>
{
    public required DateOnly Day { get; init; }

    /// <summary>Required, except of a participant.</summary>
    public string? Account { get; init; }

    /// <summary>The latest when left out.</summary>
    public int? Version { get; init; }

    /// <summary>The one before when left out.</summary>
    public int? FromVersion { get; init; }

    public string? LineItem { get; init; }

    public string? Resource { get; init; }

    public long? PnodeId { get; init; }
}

/// <param name="Reasons">Why the versions after the first of the two were made.</param>
public sealed record StatementChangeRow(
    string LineItem,
    string Part,
    string? Resource,
    long? PnodeId,
    DateTimeOffset Start,
    decimal Before,
    decimal After,
    decimal Adjustment,
    IReadOnlyList<DeterminantChange> Changes,
    IReadOnlyList<string> Reasons);

/// <param name="Before">Null where the amount did not exist, or did not have this determinant.</param>
/// <param name="Sources">The events that the new value came from.</param>
public sealed record DeterminantChange(string Name, decimal? Before, decimal? After, IReadOnlyList<SourceEvent> Sources);
