using System.Collections.Frozen;
using System.Data.Common;
using Marten;
using Npgsql;

namespace MarketOps.Market.Platform;

/// <summary>An event as it was read from a stream.</summary>
internal readonly record struct StoredEvent(string Stream, long Version, long Sequence, object Data);

/// <param name="Wanted">In the order of taking, each with whether it is exclusive.</param>
internal sealed record LockRequest(SortedDictionary<string, bool> Wanted, bool Wait);

/// <summary>Reads what follows a known version in many streams, by one statement that PostgreSQL need plan only once.</summary>
internal static class StreamReading
{
    private const string EventsAfter = $"""
        select known.stream, e.version, e.seq_id, e.type, e.data from unnest($1::varchar[], $2::bigint[]) as known(stream, version)
        cross join lateral (
            select version, seq_id, type, data from {EventStore.Schema}.mt_events where stream_id = known.stream and version > known.version offset 0) e
        """;

    private const string TakeLocks = """
        select case when exclusive then pg_advisory_xact_lock(hashtextextended(key, 0)) else pg_advisory_xact_lock_shared(hashtextextended(key, 0)) end
        from unnest($1::text[], $2::boolean[]) as wanted(key, exclusive)
        """;

    private const string TryLocks = """
        select bool_and(case when exclusive then pg_try_advisory_xact_lock(hashtextextended(key, 0)) else pg_try_advisory_xact_lock_shared(hashtextextended(key, 0)) end)
        from unnest($1::text[], $2::boolean[]) as wanted(key, exclusive)
        """;

    private static readonly FrozenDictionary<string, Type> Types = Catalog.Events.ToFrozenDictionary(stored => stored.Name, stored => stored.Type);

    /// <param name="locks">Taken first, in the same round trip. The events are read by a later statement, so they include what the last holder stored.</param>
    /// <returns>Null if a lock was not free and was not to be waited for.</returns>
    public static async Task<ILookup<string, StoredEvent>?> ReadAfterAsync(
        this IQuerySession session, string[] keys, long[] versions, LockRequest? locks, CancellationToken cancellation)
    {
        List<StoredEvent> events;
        if (locks is null)
        {
            await using var command = new NpgsqlCommand(EventsAfter) { Parameters = { Of(keys), Of(versions) } };
            await using var reader = await session.ExecuteReaderAsync(command, cancellation);
            events = await ReadAsync(session, reader, cancellation);
        }
        else
        {
            await using var batch = new NpgsqlBatch(session.Connection);
            batch.BatchCommands.Add(new(locks.Wait ? TakeLocks : TryLocks) { Parameters = { Of(locks.Wanted.Keys.ToArray()), Of(locks.Wanted.Values.ToArray()) } });
            batch.BatchCommands.Add(new(EventsAfter) { Parameters = { Of(keys), Of(versions) } });
            await using var reader = await batch.ExecuteReaderAsync(cancellation);
            if (!locks.Wait && !(await reader.ReadAsync(cancellation) && reader.GetBoolean(0)))
                return null;
            await reader.NextResultAsync(cancellation);
            events = await ReadAsync(session, reader, cancellation);
        }

        for (var i = 0; i < events.Count; i++)
        {
            // An event of an earlier version goes through Marten, which has the upcasters.
            if (events[i] is { Data: null, Sequence: var sequence })
                events[i] = events[i] with { Data = (await session.Events.QueryAllRawEvents().SingleAsync(stored => stored.Sequence == sequence, cancellation)).Data };
        }

        return events.OrderBy(stored => stored.Version).ToLookup(stored => stored.Stream);
    }

    private static NpgsqlParameter<T> Of<T>(T value) => new() { TypedValue = value };

    private static async Task<List<StoredEvent>> ReadAsync(IQuerySession session, DbDataReader reader, CancellationToken cancellation)
    {
        var serializer = session.DocumentStore.Options.Serializer();
        List<StoredEvent> events = [];
        while (await reader.ReadAsync(cancellation))
        {
            var data = Types.TryGetValue(reader.GetString(3), out var type) ? serializer.FromJson(type, reader, 4) : null;
            events.Add(new(reader.GetString(0), reader.GetInt64(1), reader.GetInt64(2), data!));
        }

        return events;
    }
}
