namespace MarketOps.Contracts;

/// <summary>Participant: disputes one line of its statement. The line is billed as it stands until a later version adjusts it.</summary>
public sealed record OpenDispute : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    /// <summary>Its id among the participant's disputes of the day.</summary>
    public required string Dispute { get; init; }

    /// <summary>The first version, or a later one that adjusted the line.</summary>
    public required int Version { get; init; }

    /// <summary>One that the statement lacks counts as zero.</summary>
    public required string LineItem { get; init; }

    /// <summary>What the line's whole amount should be. A positive amount is paid by the participant.</summary>
    public required decimal ClaimedAmount { get; init; }

    public required string Reason { get; init; }
}

/// <summary>Settlement: upholds or denies an open dispute, for good.</summary>
public sealed record AnswerDispute : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public required string Participant { get; init; }

    public required string Dispute { get; init; }

    public required bool Uphold { get; init; }

    public required string Answer { get; init; }

    /// <summary>Required to uphold it: the later version of the day that moved the line the way that was claimed.</summary>
    public int? ResolvedInVersion { get; init; }
}

public enum DisputeStatus
{
    Open,
    Upheld,
    Denied,
}

/// <summary>Disputes of statements, by operating day.</summary>
public sealed record DisputesQuery : Query<DisputeRow>
{
    public required DateOnly Day { get; init; }

    /// <summary>For a range of days.</summary>
    public DateOnly? LastDay { get; init; }

    public string? Participant { get; init; }

    public DisputeStatus? Status { get; init; }
}

/// <param name="Amount">The line in the disputed version.</param>
public sealed record DisputeRow(
    DateOnly OperatingDay, string Participant, string Dispute, int Version, string LineItem, decimal Amount, decimal ClaimedAmount, string Reason, DateTimeOffset OpenedAt)
{
    public DisputeStatus Status { get; init; }

    public string? Answer { get; init; }

    public DateTimeOffset? AnsweredAt { get; init; }

    public int? ResolvedInVersion { get; init; }

    /// <summary>What that version changed in the line. An invoice bills it under the same day, version and line item.</summary>
    public decimal? Adjustment { get; init; }
}

/// <summary>A participant's dispute has been answered.</summary>
public sealed record DisputeNotice(DisputeRow Dispute) : INotice;
