using Marten;

namespace MarketOps.Market.Platform;

/// <summary>A command on its way to a transaction: how to decide it, and what it has been seen to need.</summary>
/// <param name="decide">Locks, reads and decides. It returns how to record the decision, which is done only if its needs were met.</param>
internal sealed class PendingDecision(Func<Transaction, Task<Func<Reply>>> decide, TimeProvider clock)
{
    public Needs Needs { get; } = new();

    /// <param name="session">Null before there is a transaction, when every read is a guess.</param>
    /// <returns>How to record the decision; null if it needs more than it had.</returns>
    public async Task<Func<Reply>?> TryAsync(IDocumentSession? session, History history, bool isLocked, CancellationToken cancellation)
    {
        (Needs.AreLocked, Needs.WereGuessed) = (isLocked, false);
        try
        {
            var record = await decide(new Transaction(session!, history.For(Needs), clock, Needs, bulk: null, cancellation));
            return Needs.AreMet ? record : null;
        }
        catch (Exception failure) when (!Needs.AreMet && failure is not OperationCanceledException && !Journal.IsPassing(failure))
        {
            // Guessed states need not agree with each other. A true failure comes again in the run that counts.
            return null;
        }
    }
}
