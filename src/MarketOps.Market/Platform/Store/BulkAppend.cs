using JasperFx.Events;
using Marten;

namespace MarketOps.Market.Platform;

/// <summary>
/// Appends one event to each of many streams by one statement. The rows are those that Marten writes, with a call for each stream, which for an
/// interval's instructions costs more than the rest of the run.
/// </summary>
internal sealed class BulkAppend(Catalog catalog)
{
    private const string Sql = $"""
        with given as (select * from unnest(?::varchar[], ?, ?::jsonb[]) with ordinality as given(stream, id, data, place)),
        streams as (
            insert into {EventStore.Schema}.mt_streams as known (id, version) select stream, 1 from given
            on conflict (id) do update set version = known.version + 1, timestamp = now() returning id, version)
        insert into {EventStore.Schema}.mt_events (seq_id, id, stream_id, version, data, type, mt_dotnet_type, timestamp, user_name, causation_id)
        select nextval('{EventStore.Schema}.mt_events_sequence'), given.id, stream, version, data, ?, ?, ?, ?, ?
        from given join streams on streams.id = given.stream order by place
        """;

    // Marten does not see these events, so their projections are written as a rebuild writes them.
    private readonly Dictionary<Type, Refill[]> _projections =
        catalog.All<BulkEvent>().ToDictionary(bulk => bulk.Type, bulk => catalog.All<Refill>().Where(refill => refill.Events().Contains(bulk.Type)).ToArray());

    public bool Takes(object @event) => _projections.ContainsKey(@event.GetType());

    /// <param name="events">Of one actor, cause and time. They are stored after the session's other events.</param>
    public void Queue(IDocumentSession session, IEnumerable<IEvent> events)
    {
        foreach (var alike in events.GroupBy(@event => @event.EventType, (_, group) => group.ToArray()))
        {
            var first = alike[0];
            session.QueueSqlCommand(
                Sql,
                Array.ConvertAll(alike, @event => @event.StreamKey!),
                Array.ConvertAll(alike, _ => Guid.NewGuid()),
                Array.ConvertAll(alike, @event => StoredJson.Serializer.ToJson(@event.Data)),
                first.EventTypeName,
                first.DotNetTypeName,
                first.Timestamp.ToUniversalTime(),
                first.UserName!,
                first.CausationId!);
            foreach (var projection in _projections[first.EventType])
                projection.Begin()(session, alike);
        }
    }
}

/// <summary>A type of event that a run gives to thousands of streams, one to each. No projection of it may depend on earlier events.</summary>
internal sealed record BulkEvent(Type Type);
