using System.Collections.Concurrent;
using System.Diagnostics;
using Marten;
using Npgsql;
using Polly;

namespace MarketOps.Market.Platform;

/// <summary>Where decisions read the history and write to it.</summary>
internal sealed class Journal
{
    // A transaction that lost a race or its connection changed nothing, or will find its own events when it is tried again.
    private static readonly ResiliencePipeline Retry = new ResiliencePipelineBuilder()
        .AddRetry(new()
        {
            ShouldHandle = new PredicateBuilder().Handle<Exception>(IsPassing),
            MaxRetryAttempts = 4,
            Delay = TimeSpan.FromMilliseconds(20),
            BackoffType = DelayBackoffType.Exponential,
            UseJitter = true,
        })
        .Build();

    private readonly StateCache _cache = new();
    private readonly ConcurrentDictionary<string, ReadingHabit> _habits = [];
    private readonly IDocumentStore _store;
    private readonly TimeProvider _clock;
    private readonly GroupCommit _groups;
    private readonly BulkAppend _bulk;

    public Journal(IDocumentStore store, Catalog catalog, TimeProvider clock) => (_store, _clock, _groups, _bulk) = (store, clock, new(store, _cache), new(catalog));

    public DateTimeOffset Now => MarketClock.Read(_clock);

    /// <summary>Reads with no transaction open, as a solve must.</summary>
    public async Task<T> ReadAsync<T>(Func<History, IQuerySession, Task<T>> read, CancellationToken cancellation)
    {
        await using var session = _store.QuerySession();
        return await read(new History(session, _cache, cancellation).StandingStill(), session);
    }

    public Task<T> ReadAsync<T>(Func<History, Task<T>> read, CancellationToken cancellation) =>
        ReadAsync((history, _) => read(history), cancellation);

    /// <summary>For a read that recurs under a name, such as each SCED's. What it usually reads is fetched first, in one round trip.</summary>
    public Task<T> ReadAsUsualAsync<T>(string name, Func<History, Task<T>> read, CancellationToken cancellation) => ReadAsync(
        async history =>
        {
            var habit = _habits.GetValueOrDefault(name, ReadingHabit.None);
            await history.ReadAheadAsync(habit.Usual);
            var result = await read(history);
            _habits[name] = habit.After(history.Streams);
            return result;
        },
        cancellation);

    /// <summary>A session in which every read sees the store as the first one did.</summary>
    public async Task<IQuerySession> OpenSnapshotAsync(CancellationToken cancellation)
    {
        var session = _store.LightweightSession(System.Data.IsolationLevel.RepeatableRead);
        await session.BeginTransactionAsync(cancellation);
        return session;
    }

    /// <summary>Runs work in one transaction: all of its events are stored, or none.</summary>
    public async Task<T> TransactAsync<T>(Func<Transaction, Task<T>> work, CancellationToken cancellation) =>
        await Retry.ExecuteAsync(
            async token =>
            {
                await using var session = _store.LightweightSession();
                await session.BeginTransactionAsync(token);
                var transaction = new Transaction(session, new History(session, _cache, token), _clock, needs: null, _bulk, token);
                var (result, decidedAt) = (await work(transaction), DateTimeOffset.UtcNow);
                await session.SaveChangesAsync(token);
                Activity.Current.Stored(transaction.Appended, decidedAt);
                return result;
            },
            cancellation);

    /// <summary>Runs a command's decision until it has had all that it <see cref="Needs"/>, then records it in the same transaction.</summary>
    /// <param name="isSmall">Whether it is quick enough to share a transaction with other senders' commands.</param>
    public async Task<Reply> DecideAsync(Func<Transaction, Task<Func<Reply>>> decide, bool isSmall, CancellationToken cancellation)
    {
        var decision = new PendingDecision(decide, _clock);
        await decision.TryAsync(session: null, new History(session: null!, _cache, cancellation), isLocked: false, cancellation);
        return (isSmall ? await _groups.TryAsync(decision) : null) ?? await Retry.ExecuteAsync(token => DecideAloneAsync(decision, token), cancellation);
    }

    /// <summary>Stores a step of the market's own exactly once, however often it is tried, under the exclusive lock of a stream.</summary>
    public Task RecordOnceAsync<TState>(
        StreamId<TState> stream, Func<TState, bool> isRecorded, IEnumerable<PendingEvent> events, CancellationToken cancellation)
        where TState : class, IStreamState<TState> =>
        TransactAsync(
            async transaction =>
            {
                var recorded = isRecorded(await transaction.ReadLockedAsync(stream));
                if (!recorded)
                    transaction.Append(events, Actor.Market, cause: stream.Key);
                return recorded;
            },
            cancellation);

    public static bool IsPassing(Exception? failure) =>
        failure is NpgsqlException { IsTransient: true } or PostgresException { SqlState: PostgresErrorCodes.UniqueViolation }
        || (failure is not null && IsPassing(failure.InnerException));

    private async ValueTask<Reply> DecideAloneAsync(PendingDecision decision, CancellationToken cancellation)
    {
        var needs = decision.Needs;
        while (true)
        {
            // A lock that turns up late cannot be taken in order, so the transaction begins again.
            await using var session = _store.LightweightSession();
            await session.BeginTransactionAsync(cancellation);
            var history = new History(session, _cache, cancellation);
            await history.LoadAsync(needs.Streams, new(needs.Locks, Wait: true));
            Func<Reply>? record;
            while ((record = await decision.TryAsync(session, history, isLocked: true, cancellation)) is null && needs.AreLocked)
                await history.LoadAsync(needs.Streams);
            if (record is null)
                continue;
            var reply = record();
            await session.SaveChangesAsync(cancellation);
            return reply;
        }
    }
}
