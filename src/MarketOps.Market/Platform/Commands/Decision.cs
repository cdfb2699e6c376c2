namespace MarketOps.Market.Platform;

/// <summary>What a rule makes of a command: events, or every reason to refuse it.</summary>
internal sealed record Decision(IReadOnlyList<Fault> Faults, IReadOnlyList<PendingEvent> Events)
{
    public IReadOnlyList<Fault> Warnings { get; init; } = [];

    /// <summary>Sagas that start in the same transaction as the events.</summary>
    public IReadOnlyList<DeadlineSaga> Sagas { get; init; } = [];

    public static Decision Refuse(IReadOnlyList<Fault> faults) => new(faults, []);
}

/// <summary>What a command's handler may use to load the state that its rule needs.</summary>
/// <remarks>
/// An actor's commands are decided one at a time, so a stream that only its owner writes needs no further lock.
/// A handler is run more than once, as <see cref="Needs"/> explains, so it must do nothing but lock, read and decide.
/// </remarks>
internal sealed record CommandScope(Actor Actor, Transaction Transaction)
{
    public History History => Transaction.History;

    public DateTimeOffset Now => Transaction.Now;
}
