using Marten;

namespace MarketOps.Market.Platform;

/// <summary>
/// Stores small commands that arrive together in one transaction, so that they share its round trips and its flush to disk. Their locks
/// do not conflict, so each is decided as it would be alone. A group waits neither to fill nor for a lock: whoever it cannot serve at once
/// goes on alone, and no sender is held up by another's trouble.
/// </summary>
internal sealed class GroupCommit(IDocumentStore store, StateCache cache)
{
    private const int MostMembers = 64;
    private const int MostLocksOfAMember = 8;

    // One group is decided while another is with the database.
    private static readonly int MostAtOnce = Math.Max(2, Environment.ProcessorCount / 2);

    private readonly Lock _lock = new();
    private readonly Queue<Member> _waiting = [];
    private int _running;

    /// <returns>The stored reply, or null if the command must go on alone.</returns>
    public Task<Reply?> TryAsync(PendingDecision decision)
    {
        if (decision.Needs.Locks.Count > MostLocksOfAMember)
            return Task.FromResult<Reply?>(null);
        var member = new Member(decision, new(TaskCreationOptions.RunContinuationsAsynchronously));
        lock (_lock)
        {
            _waiting.Enqueue(member);
            if (_running == MostAtOnce)
                return member.Answer.Task;
            _running++;
        }

        _ = RunAsync();
        return member.Answer.Task;
    }

    private async Task RunAsync()
    {
        while (NextGroup() is [_, ..] group)
        {
            // A failure may be one member's, so each meets it again alone. If the commit did go through, each finds its receipt.
            await CommitAsync(group).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            foreach (var member in group)
                member.Answer.TrySetResult(null);
        }
    }

    private List<Member> NextGroup()
    {
        lock (_lock)
        {
            List<Member> group = [];
            while (group.Count < MostMembers && _waiting.TryDequeue(out var member))
                group.Add(member);
            if (group.Count == 0)
                _running--;
            return group;
        }
    }

    private async Task CommitAsync(List<Member> group)
    {
        var shared = new Needs();
        List<Member> members = [];
        foreach (var member in group)
        {
            if (shared.TryJoin(member.Decision.Needs))
                members.Add(member);
        }

        await using var session = store.LightweightSession();
        await session.BeginTransactionAsync(CancellationToken.None);
        var history = new History(session, cache, CancellationToken.None);
        if (!await history.LoadAsync(shared.Streams, new(shared.Locks, Wait: false)))
            return;
        List<(Member Member, Reply? Reply)> decided = [];
        foreach (var member in members)
            decided.Add((member, (await member.Decision.TryAsync(session, history, isLocked: true, CancellationToken.None))?.Invoke()));
        await session.SaveChangesAsync();

        // With nothing to save, the locks are still held until the session ends, and would turn away the senders' next commands.
        await session.DisposeAsync();
        foreach (var (member, reply) in decided)
            member.Answer.SetResult(reply);
    }

    private sealed record Member(PendingDecision Decision, TaskCompletionSource<Reply?> Answer);
}
