using System.Data.Common;
using System.Text.Json;

namespace MarketOps.Market.Audit;

/// <summary>What was read cannot be a history. The message names the place.</summary>
internal sealed class BadHistoryException(string message, long? sequence = null) : Exception(message)
{
    public long? Sequence { get; } = sequence;
}

/// <summary>An event as it is stored, with all of its metadata.</summary>
/// <param name="Json">UTF-8, as PostgreSQL writes <c>jsonb</c>.</param>
internal sealed record RawEvent(long Sequence, string Stream, long Version, string Type, DateTimeOffset At, string Actor, string Cause, byte[] Json)
{
    /// <summary>What <see cref="From"/> reads.</summary>
    public const string Columns = "seq_id, stream_id, version, type, timestamp, user_name, causation_id, data";

    /// <summary>Marten fills the gaps that failed transactions leave in the sequence with these.</summary>
    public const string Tombstone = "tombstone";

    public static RawEvent From(DbDataReader row) => new(
        row.GetInt64(0),
        row.IsDBNull(1) ? "" : row.GetString(1),
        row.GetInt64(2),
        row.GetString(3),
        row.GetFieldValue<DateTimeOffset>(4),
        row.IsDBNull(5) ? "" : row.GetString(5),
        row.IsDBNull(6) ? "" : row.GetString(6),
        row.GetFieldValue<byte[]>(7));

    public bool Is<TEvent>() => Type == StoredJson.Names[typeof(TEvent)];

    /// <exception cref="BadHistoryException">Its type is unknown, or its content is not of that type.</exception>
    public object Parse()
    {
        if (!StoredJson.Types.TryGetValue(Type, out var type))
            throw new BadHistoryException($"Event {Sequence} of {Stream} is of the unknown type '{Type}'.", Sequence);
        try
        {
            return StoredJson.Read(type, Json) ?? throw new JsonException("It is null.");
        }
        catch (JsonException failure)
        {
            throw new BadHistoryException($"Event {Sequence} of {Stream} is not a {Type}: {failure.Message}", Sequence);
        }
    }
}
