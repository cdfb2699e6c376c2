namespace MarketOps.Contracts;

/// <summary>
/// Operator: commits a resource by hand. Before the day-ahead close this is a pre-commitment, which the market keeps and offer-caps.
/// It cannot be sent from the close until the posting.
/// </summary>
public sealed record CommitResource : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public required string Resource { get; init; }

    /// <summary>When it is to be at its minimum. A pre-commitment is of whole hours, and any other of five-minute intervals.</summary>
    public required DateTimeOffset Start { get; init; }

    public required DateTimeOffset End { get; init; }

    public required string Reason { get; init; }
}

/// <summary>Operator: takes back a resource's commitments of a day, or a stretch of them. Its day-ahead award stands.</summary>
public sealed record CancelCommitment : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public required string Resource { get; init; }

    /// <summary>Left out, all that has not been dispatched yet.</summary>
    public DateTimeOffset? Start { get; init; }

    /// <summary>Left out, to the end of the day's commitments.</summary>
    public DateTimeOffset? End { get; init; }

    public required string Reason { get; init; }
}

/// <summary>The commitments that the operator cancelled, in the order of their cancellation.</summary>
public sealed record CommitmentCancellationsQuery : Query<CancellationRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

/// <param name="At">When the cancellation came.</param>
/// <param name="Participant">The owner.</param>
/// <param name="Resource">The resource.</param>
/// <param name="Reason">The operator's reason.</param>
/// <param name="Commitments">What it took away.</param>
/// <param name="Starts">The starts that were planned in what it took away.</param>
public sealed record CancellationRow(
    DateTimeOffset At, string Participant, string Resource, string Reason, IReadOnlyList<CommitmentRow> Commitments, IReadOnlyList<CancelledStart> Starts);

/// <param name="Start">When the unit was to be at its minimum.</param>
/// <param name="Cost">The offered cost of that start, in dollars.</param>
/// <param name="LeadMinutes">Its notification and start-up time.</param>
/// <param name="ElapsedMinutes">How much of that time had passed at the cancellation.</param>
public sealed record CancelledStart(DateTimeOffset Start, decimal Cost, decimal LeadMinutes, decimal ElapsedMinutes);

/// <summary>The operator cancelled commitments of one of a participant's resources.</summary>
public sealed record CommitmentCancellationNotice(DateOnly OperatingDay, CancellationRow Cancellation) : INotice;

/// <summary>Operator: runs RAC again after the rebid close, on the latest forecast and offers, for the hours of the day that have not begun.</summary>
public sealed record OrderRacRun : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    /// <summary>The owners of the resources that the run commits are told it.</summary>
    public required string Reason { get; init; }
}

public static partial class FaultCodes
{
    /// <summary>A resource that is committed by hand must be available, and able to start in time by its notification, start-up and minimum down times.</summary>
    public const string CannotCommit = "cannot-commit";

    /// <summary>Only a commitment that is still to come can be cancelled, and not one in which the resource runs by its own offer.</summary>
    public const string NothingToCancel = "nothing-to-cancel";
}
