using JasperFx.Events;
using Marten;
using Npgsql;

namespace MarketOps.Market.Platform;

/// <summary>
/// An open transaction. Writers of a stream exclude each other with advisory locks, which must be taken before the stream is read,
/// and in the ordinal order of their keys.
/// </summary>
/// <param name="needs">Given for a command, whose locks are taken together.</param>
/// <param name="bulk">Given for the market's own steps.</param>
internal sealed class Transaction(IDocumentSession session, History history, TimeProvider clock, Needs? needs, BulkAppend? bulk, CancellationToken cancellation)
{
    private readonly List<object> _appended = [];
    private DateTimeOffset? _now;

    public History History => history;

    /// <summary>The market's time, read once after the last lock: waiting for a lock may carry a command past its deadline.</summary>
    public DateTimeOffset Now => _now ??= MarketClock.Read(clock);

    /// <summary>Whether this run of a decision cannot count, and serves only to learn its needs.</summary>
    public bool IsRehearsal => needs is { AreLocked: false };

    /// <summary>The events that have been appended so far.</summary>
    public IReadOnlyList<object> Appended => _appended;

    public bool HasTooManyLocks => needs is { HasTooManyLocks: true };

    public Task LockAsync(string key) => LockAsync(key, exclusive: true);

    public Task LockSharedAsync(string key) => LockAsync(key, exclusive: false);

    public async Task<TState> ReadLockedAsync<TState>(StreamId<TState> stream)
        where TState : class, IStreamState<TState>
    {
        await LockAsync(stream.Key);
        return await history.ReadAsync(stream);
    }

    public void Append(IEnumerable<PendingEvent> events, string actor, string cause)
    {
        List<IEvent> inBulk = [];
        foreach (var (stream, data) in events)
        {
            var @event = session.Events.BuildEvent(data);
            @event.UserName = actor;
            @event.CausationId = cause;
            @event.Timestamp = Now;
            @event.StreamKey = stream.Key;
            if (bulk?.Takes(data) is true)
                inBulk.Add(@event);
            else
                session.Events.Append(stream.Key, @event);
            _appended.Add(data);
        }

        bulk?.Queue(session, inBulk);
    }

    public void Start(DeadlineSaga saga) => session.InsertObjects([saga]);

    private async Task LockAsync(string key, bool exclusive)
    {
        if (needs is not null)
        {
            needs.Lock(key, exclusive);
            return;
        }

        var function = exclusive ? "pg_advisory_xact_lock" : "pg_advisory_xact_lock_shared";
        await using var command = new NpgsqlCommand($"select {function}(hashtextextended($1, 0))") { Parameters = { new() { Value = key } } };
        await session.ExecuteAsync(command, cancellation);
        _now = null;
    }
}
