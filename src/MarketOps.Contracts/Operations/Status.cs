namespace MarketOps.Contracts;

/// <summary>Public: the market's clock and calendar, and whom it takes the caller for. It has one row.</summary>
public sealed record MarketStatusQuery : Query<MarketStatusRow>;

/// <param name="Now">The market's time. A simulation's stands at its last event.</param>
/// <param name="TimeZone">The IANA name of the zone whose dates are the operating days.</param>
/// <param name="FirstDay">Null until the market is opened.</param>
/// <param name="LastDay">Null for a market that has no end.</param>
/// <param name="Role">The caller's.</param>
/// <param name="Name">The caller's: a participant's id, or the name on another role's key.</param>
public sealed record MarketStatusRow(DateTimeOffset Now, string TimeZone, DateOnly? FirstDay, DateOnly? LastDay, Role Role, string Name);

/// <summary>Operator, auditor and settlement: the sagas that take a day's steps, and how far each has come. One that a command started is listed until it ends.</summary>
public sealed record SagasQuery : Query<SagaRow>
{
    public required DateOnly Day { get; init; }
}

public enum SagaState
{
    /// <summary>The calendar starts it at the midnight that begins the day before.</summary>
    NotStarted,

    Waiting,

    /// <summary>Its step is being taken, or is behind.</summary>
    Due,

    Completed,
}

/// <param name="Saga">Its kind, such as <c>day-ahead</c>, <c>hour</c> or <c>settlement</c>.</param>
/// <param name="Id">Which one. An hour's is the instant at which the hour begins.</param>
/// <param name="NextStep">In words, for a person to read. Null once it has completed, as is the time.</param>
public sealed record SagaRow(string Saga, string Id, SagaState State, string? NextStep, DateTimeOffset? DueAt);
