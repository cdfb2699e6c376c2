using Marten;
using Npgsql;
using Polly;

namespace MarketOps.Market.Platform;

/// <summary>Where decisions read the history and write to it.</summary>
internal sealed class Journal(IDocumentStore store, TimeProvider clock)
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

    public DateTimeOffset Now => MarketClock.Read(clock);

    /// <summary>Reads with no transaction open, as a solve must.</summary>
    public async Task<T> ReadAsync<T>(Func<History, IQuerySession, Task<T>> read, CancellationToken cancellation)
    {
        await using var session = store.QuerySession();
        return await read(new History(session, _cache, null, cancellation), session);
    }

    public Task<T> ReadAsync<T>(Func<History, Task<T>> read, CancellationToken cancellation) =>
        ReadAsync((history, _) => read(history), cancellation);

    /// <summary>Runs work in one transaction: all of its events are stored, or none.</summary>
    public async Task<T> TransactAsync<T>(Func<Transaction, Task<T>> work, CancellationToken cancellation) =>
        await Retry.ExecuteAsync(
            async token =>
            {
                await using var session = store.LightweightSession();
                await session.BeginTransactionAsync(token);
                var result = await work(new Transaction(session, new History(session, _cache, null, token), clock, null, token));
                await session.SaveChangesAsync(token);
                return result;
            },
            cancellation);

    /// <summary>Runs a decision until it has had all that it <see cref="Needs"/>, then records it in the same transaction.</summary>
    public async Task<TResult> DecideAsync<TDecision, TResult>(
        Func<Transaction, Task<TDecision>> decide, Func<Transaction, TDecision, TResult> record, CancellationToken cancellation) =>
        await Retry.ExecuteAsync(
            async token =>
            {
                var needs = new Needs();
                while (true)
                {
                    // A lock that turns up late cannot be taken in order, so the transaction begins again.
                    await using var session = store.LightweightSession();
                    var history = new History(session, _cache, needs, token);
                    if (needs.Locks.Count == 0)
                        await TryAsync(new Transaction(session, history, clock, needs, token));
                    await session.BeginTransactionAsync(token);
                    do
                    {
                        await history.MeetNeedsAsync();
                        var transaction = new Transaction(session, history, clock, needs, token);
                        var decision = await TryAsync(transaction);
                        if (!needs.AreMet)
                            continue;
                        var result = record(transaction, decision!);
                        await session.SaveChangesAsync(token);
                        return result;
                    }
                    while (needs.AreLocked);
                }

                async Task<TDecision?> TryAsync(Transaction transaction)
                {
                    try
                    {
                        return await decide(transaction);
                    }
                    catch (Exception failure) when (!needs.AreMet && failure is not OperationCanceledException && !IsPassing(failure))
                    {
                        // Guessed states need not agree with each other. A true failure comes again in the run that counts.
                        return default;
                    }
                }
            },
            cancellation);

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

    private static bool IsPassing(Exception? failure) =>
        failure is NpgsqlException { IsTransient: true } or PostgresException { SqlState: PostgresErrorCodes.UniqueViolation }
        || (failure is not null && IsPassing(failure.InnerException));
}
