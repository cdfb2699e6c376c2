namespace MarketOps.Sandbox.Actors;

/// <summary>
/// One job in the simulated world. An actor remembers nothing between moves: what it sends follows from the system, the draws and
/// answers that no longer change, so that a move that is made again sends the same commands.
/// </summary>
internal interface IActor
{
    /// <summary>What it does for an operating day, whether before, on or after that day.</summary>
    IEnumerable<Move> MovesFor(MarketDay day);
}

/// <summary>It is made before the market's own steps of the same instant.</summary>
internal sealed record Move(DateTimeOffset At, Func<Desk, Task> MakeAsync);
