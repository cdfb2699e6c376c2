using Npgsql;

namespace MarketOps.Market.Platform;

/// <summary>Some events without their content, so that anyone may be shown where a figure came from.</summary>
internal sealed class SourceEvents(Dictionary<long, SourceEvent> bySequence)
{
    public static async Task<SourceEvents> ReadAsync(IEnumerable<long> sequences, QueryScope scope)
    {
        await using var command = new NpgsqlCommand($"select seq_id, timestamp, type, stream_id, user_name, causation_id from {EventStore.Schema}.mt_events where seq_id = any($1)");
        await using var rows = await scope.Session.ExecuteReaderAsync(command.With(sequences.Distinct().ToArray()), scope.Cancellation);
        Dictionary<long, SourceEvent> found = [];
        while (await rows.ReadAsync(scope.Cancellation))
            found[rows.GetInt64(0)] = new(rows.GetInt64(0), rows.GetFieldValue<DateTimeOffset>(1), rows.GetString(2), rows.GetString(3), rows.GetString(4), rows.GetString(5));
        return new(found);
    }

    public SourceEvent[] Of(long[] sequences) => Array.ConvertAll(sequences, sequence => bySequence[sequence]);
}
