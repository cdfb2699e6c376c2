using System.Text.Json;
using Npgsql;

namespace MarketOps.Market.Audit;

/// <summary>The audit trail is read from the events themselves: a copy could only be less trustworthy.</summary>
internal sealed class AuditFeature : IFeature
{
    public void Register(Catalog catalog) => catalog.Query<AuditTrailQuery, AuditRow>(AnswerAsync, Actor.Staff);

    private static async Task<Page<AuditRow>> AnswerAsync(AuditTrailQuery query, QueryScope scope)
    {
        await using var command = new NpgsqlCommand($"""
            select seq_id, timestamp, type, stream_id, user_name, causation_id, data::text from {EventStore.Schema}.mt_events
            where seq_id >= $1 and type <> 'tombstone'
                and ($2 is null or type = $2) and ($3 is null or stream_id = $3) and ($4 is null or user_name = $4) and ($5 is null or causation_id = $5)
            order by seq_id limit $6
            """);
        command.With(scope.After.Row).With(query.Type).With(query.Stream).With(query.Actor).With(query.Cause).With(scope.Limit + 1);
        return await scope.PageAsync(
            command,
            row => new AuditRow(
                row.GetInt64(0), row.GetFieldValue<DateTimeOffset>(1), row.GetString(2), row.GetString(3), row.GetString(4), row.GetString(5), JsonElement.Parse(row.GetString(6))),
            row => new Cursor("", row.Sequence));
    }
}
