using Wolverine;

namespace MarketOps.Market.Platform;

/// <summary>
/// A saga that waits for its next deadline. Wolverine's own timeouts ignore <see cref="TimeProvider"/>, so the deadline is
/// state, and the <see cref="ClockDriver"/> sends the tick. A tick may come early or twice: each step is recorded once.
/// </summary>
/// <remarks>Sagas, their ticks and what their handlers take are public only because Wolverine generates code that calls them.</remarks>
public abstract class DeadlineSaga : Saga
{
    public required string Id { get; set; }

    public required DateOnly Day { get; set; }

    public required DateTimeOffset DueAt { get; set; }

    /// <summary>What it does when it is due, for a person to read.</summary>
    internal abstract string NextStep { get; }
}

/// <summary>Steps of one lane run in the order of their deadlines. Lanes run side by side, so that a long solve does not hold up dispatch.</summary>
internal enum Lane
{
    Calendar,
    Scheduling,
    Dispatch,

    /// <summary>Commitment runs that the operator orders, which dispatch must not wait for.</summary>
    Reassessment,
    Settlement,
}

/// <summary>A saga's next step.</summary>
internal sealed record Deadline(SagaKind Kind, string SagaId, DateOnly Day, DateTimeOffset DueAt)
{
    // Scheduling starts from the units' state, so it must not run far ahead of a dispatch that is catching up. It does not wait for a single slow interval.
    private static readonly TimeSpan MostLeadOverDispatch = TimeSpan.FromMinutes(15);

    /// <summary>Whether this step needs the results of one that is due before it, as it does when a day catches up.</summary>
    public bool WaitsFor(Deadline earlier) =>
        earlier.Kind.Lane == Kind.Lane || earlier.Kind.Lane == Lane.Calendar || (earlier.Kind.Lane < Kind.Lane && earlier.Day <= Day)
        || (Kind.Lane == Lane.Scheduling && earlier.Kind.Lane == Lane.Dispatch && earlier.DueAt < DueAt - MostLeadOverDispatch);
}
