using System.Data.Common;
using Marten;
using Npgsql;

namespace MarketOps.Market.Platform;

/// <summary>The store itself. It reads ranges of many streams by one statement that PostgreSQL need plan only once.</summary>
internal sealed class LiveEvents(IQuerySession session, CancellationToken cancellation) : IEventSource
{
    // The subqueries hide the arrays' lengths, for each of which PostgreSQL would plan again.
    private const string EventsAfter = $"""
        select known.stream, e.version, e.seq_id, e.type, e.data
        from unnest((select $1::varchar[]), (select $2::bigint[]), (select $3::bigint[])) as known(stream, version, last)
        cross join lateral (
            select version, seq_id, type, data from {EventStore.Schema}.mt_events
            where stream_id = known.stream and version > known.version and version <= known.last offset 0) e
        """;

    private const string TakeLocks = """
        select case when exclusive then pg_advisory_xact_lock(hashtextextended(key, 0)) else pg_advisory_xact_lock_shared(hashtextextended(key, 0)) end
        from unnest($1::text[], $2::boolean[]) as wanted(key, exclusive)
        """;

    private const string TryLocks = """
        select bool_and(case when exclusive then pg_try_advisory_xact_lock(hashtextextended(key, 0)) else pg_try_advisory_xact_lock_shared(hashtextextended(key, 0)) end)
        from unnest($1::text[], $2::boolean[]) as wanted(key, exclusive)
        """;

    // The events are read by a later statement than the locks, so they include what the last holder stored.
    public async Task<ILookup<string, StoredEvent>?> ReadAsync(StreamRange[] ranges, LockRequest? locks)
    {
        var (keys, versions, lasts) = (Array.ConvertAll(ranges, range => range.Stream), Array.ConvertAll(ranges, range => range.After), Array.ConvertAll(ranges, range => range.UpTo));
        List<StoredEvent> events;
        if (locks is null)
        {
            await using var command = new NpgsqlCommand(EventsAfter) { Parameters = { Of(keys), Of(versions), Of(lasts) } };
            await using var reader = await session.ExecuteReaderAsync(command, cancellation);
            events = await ReadAsync(reader);
        }
        else
        {
            await using var batch = new NpgsqlBatch(session.Connection);
            batch.BatchCommands.Add(new(locks.Wait ? TakeLocks : TryLocks) { Parameters = { Of(locks.Wanted.Keys.ToArray()), Of(locks.Wanted.Values.ToArray()) } });
            batch.BatchCommands.Add(new(EventsAfter) { Parameters = { Of(keys), Of(versions), Of(lasts) } });
            await using var reader = await batch.ExecuteReaderAsync(cancellation);
            if (!locks.Wait && !(await reader.ReadAsync(cancellation) && reader.GetBoolean(0)))
                return null;
            await reader.NextResultAsync(cancellation);
            events = await ReadAsync(reader);
        }

        return events.OrderBy(stored => stored.Version).ToLookup(stored => stored.Stream);
    }

    public async Task<Dictionary<string, long>> VersionsAtAsync(long[] sequences)
    {
        await using var command = new NpgsqlCommand($"select stream_id, max(version) from {EventStore.Schema}.mt_events where seq_id = any($1) group by 1").With(sequences);
        await using var reader = await session.ExecuteReaderAsync(command, cancellation);
        Dictionary<string, long> versions = [];
        while (await reader.ReadAsync(cancellation))
            versions.Add(reader.GetString(0), reader.GetInt64(1));
        return versions;
    }

    public async Task<IEnumerable<string>> FindAsync<TState>(Func<IQueryable<TState>, IQueryable<TState>> filter)
        where TState : class, IStreamState<TState>, IFindable => await IdsOf(filter(session.Query<TState>())).ToListAsync(cancellation);

    public Task<TView?> ViewAsync<TView>(string id)
        where TView : class, IView => session.LoadAsync<TView>(id, cancellation);

    private static IQueryable<string> IdsOf<TView>(IQueryable<TView> views)
        where TView : IView => views.Select(view => view.Id);

    private static NpgsqlParameter<T> Of<T>(T value) => new() { TypedValue = value };

    private async Task<List<StoredEvent>> ReadAsync(DbDataReader reader)
    {
        List<StoredEvent> events = [];
        while (await reader.ReadAsync(cancellation))
        {
            var type = StoredJson.Types.GetValueOrDefault(reader.GetString(3))
                ?? throw new InvalidDataException($"Event {reader.GetInt64(2)} is of the unknown type '{reader.GetString(3)}'. A later release may have stored it.");
            events.Add(new(reader.GetString(0), reader.GetInt64(1), reader.GetInt64(2), StoredJson.Serializer.FromJson(type, reader, 4)));
        }

        return events;
    }
}
