using System.Data.Common;
using System.Text.Json;
using MarketOps.Client;
using MarketOps.Market.Balancing;
using MarketOps.Market.Bids;
using MarketOps.Market.BlackStart;
using MarketOps.Market.Constraints;
using MarketOps.Market.Forecasts;
using MarketOps.Market.Interchange;
using MarketOps.Market.Metering;
using MarketOps.Market.Offers;
using MarketOps.Market.Outages;
using MarketOps.Market.Performance;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Settlement;
using Marten;

namespace MarketOps.Market.Audit;

/// <summary>Finds events through an index, a page at a time, and reads the bodies of that page alone.</summary>
internal static class Trail
{
    private const int LargestBody = 8_192, LargestField = 2_048, LargestPage = 8_000_000;

    // Listed this way round, so that a new kind of override shows until someone says that it is routine.
    private static readonly string Routine = EventSql.Names(
        typeof(CommandAccepted), typeof(CommandRefused), typeof(CredentialIssued), typeof(CredentialRevoked), typeof(RulebookAdopted), typeof(MarketOpened),
        typeof(NetworkLoaded), typeof(ParticipantRegistered), typeof(ResourceRegistered), typeof(ReserveZoneDefined), typeof(PseudoTieRegistered),
        typeof(ResourceOutputReported), typeof(DynamicTransferRegistered),
        typeof(LoadResponseRegistered), typeof(LoadShareAssigned), typeof(EligibleLocationsPosted), typeof(EligiblePathsPosted), typeof(TransmissionTicketSubmitted),
        typeof(LoadForecastSubmitted), typeof(TemperatureForecastSubmitted), typeof(TelemetryReported), typeof(RegulationSignalsReported),
        typeof(AreaTelemetryReported), typeof(DisturbanceReported),
        typeof(RegulationResponsesReported), typeof(RegulationTestSampled), typeof(RegulationTestScored), typeof(RegulationScoringStarted), typeof(RegulationRescoringRequested),
        typeof(NeighbourRegistered), typeof(TransmissionReservationRecorded), typeof(TagCheckedOut), typeof(FtrHoldingsRecorded), typeof(YearClaimsRecorded),
        typeof(LimitAlarmRaised), typeof(BlackStartUnitReviewed));

    // One step of the index for each actor, however many events it has.
    private const string StaffActors = $"""
        array(
            with recursive actors(name) as (
                select min(user_name) from {EventSql.Events} where {TrailIndexes.IsCommanded}
                union all select (select min(user_name) from {EventSql.Events} where {TrailIndexes.IsCommanded} and user_name > name) from actors where name is not null)
            select name from actors where not starts_with(name, 'participant/'))
        """;

    public static async Task<Page<AuditRow>> AnswerAsync(AuditTrailQuery query, QueryScope scope)
    {
        query = Admit(query, scope);
        var sql = new EventSql(scope);
        var sequences = await SequencesAsync(query, sql, scope);

        // A stored size is the compressed one, so it can only say that a body is too large.
        var isWhole = query.Sequence is null ? $"pg_column_size(e.data) <= {LargestBody} and octet_length(e.data::text) <= {LargestBody}" : "true";
        var rows = sql.RowsAsync(
            $$"""
            select e.seq_id, e.timestamp, e.type, e.stream_id, e.user_name, e.causation_id, case when size.is_whole then e.data else coalesce(part.kept, '{}') end::text,
                case when starts_with(e.stream_id, 'command/') then e.data ->> 'command' when e.{{TrailIndexes.IsCommanded}}
                    then (select data ->> 'command' from {{EventSql.Events}} where stream_id = 'command/' || e.user_name || '/' || e.causation_id and version = 1) end,
                coalesce(e.data #>> '{faults,0,message}', jsonb_path_query_first(e.data, '$.**{0 to 1}.reason') #>> '{}'), coalesce(part.omitted, '{}')
            from (select * from {{EventSql.Events}} where seq_id = any(array({{sequences}} order by 1 limit {{scope.Limit + 1}})) order by seq_id offset 0) e
            cross join lateral (select {{isWhole}} as is_whole offset 0) size
            cross join lateral (
                select jsonb_object_agg(key, value) filter (where pg_column_size(value) <= {{LargestField}}) as kept,
                    array_agg(key order by key) filter (where pg_column_size(value) > {{LargestField}}) as omitted
                from jsonb_each(e.data) where not size.is_whole) part
            order by e.seq_id
            """,
            Read);

        List<AuditRow> page = [];
        var size = 0L;
        await foreach (var (row, length) in rows)
        {
            if (page.Count == scope.Limit || size > LargestPage)
                return new(page, new Cursor("", row.Sequence).ToString());
            page.Add(row);
            size += length;
        }

        return new(page, null);
    }

    /// <summary>What a participant's own commands stored holds nothing that it did not send or was not told.</summary>
    private static AuditTrailQuery Admit(AuditTrailQuery query, QueryScope scope)
    {
        var faults = new Faults();
        faults.Require(!(query.To < query.From), FaultCodes.LimitsOutOfOrder, "to", "It cannot be before `from`.", query.From, query.To);
        faults.Require(
            query.Type is null || StoredJson.Types.ContainsKey(query.Type), FaultCodes.NotFound, "type", "No event has this name. One is offer_submitted_v1.", value: query.Type);
        if (scope.Actor.Role == Role.Participant)
        {
            scope.Owner(query.Participant);
            var self = scope.Actor.ToString();
            faults.Require((query.Actor ?? self) == self, FaultCodes.Forbidden, "actor", "A participant sees only its own data.", value: query.Actor);
            query = query with { Actor = self, Participant = null };
        }

        return faults.Any ? throw new QueryRefusedException(faults.All) : query;
    }

    /// <returns>A statement that gives at least the first page's sequences, in no order.</returns>
    private static async Task<string> SequencesAsync(AuditTrailQuery query, EventSql sql, QueryScope scope)
    {
        var (first, limit) = (sql.Of(scope.After.Row), scope.Limit + 1);
        var conditions = string.Join(" and ", Conditions(query, await Subject.OfAsync(query.Participant, query.Resource, scope.History), sql));
        if (query.Day is { } date)
        {
            var day = (await scope.History.ReadAsync(Rulebooks.Stream)).Day(date);
            var filings = sql.Of(Filing.Of(day));
            var refusals = Under(filings, TrailIndexes.LandmarkDay, $"type = {EventSql.Names(typeof(CommandRefused))}");
            return query.Only == TrailPart.Refusals ? refusals : $"""
                {refusals} union {Under(filings, Filing.Sql, "true")}
                union select seq_id from {EventSql.Events} e where stream_id = any({sql.Of(await TicketsAsync(day, scope))}::varchar[]) and seq_id >= {first} and {conditions}
                """;
        }

        if (query.Stream is null && query.Sequence is null && query.From is null && query.To is null)
        {
            if (query.Actor is not (null or Actor.Market))
                return Under($"array[{sql.Of(query.Actor)}]", "user_name", TrailIndexes.IsCommanded);
            if (query.Only == TrailPart.Overrides)
                return Under(StaffActors, "user_name", TrailIndexes.IsCommanded);
        }

        // Times are nearly, but not quite, in the order of the sequence. Left to itself, the planner would walk the history from its start.
        return query.From is null && query.To is null
            ? $"select seq_id from {EventSql.Events} e where seq_id >= {first} and {conditions}"
            : $"select seq_id from (select seq_id from {EventSql.Events} e where seq_id >= {first} and {conditions} offset 0) span";

        // Written as a range of the index's two columns, so that no other index can give the order.
        string Under(string keys, string key, string indexed) => $"""
            select found.seq_id from unnest({keys}) as wanted(key) cross join lateral (
                select seq_id from {EventSql.Events} e
                where ({key}, seq_id) >= (wanted.key, {first}) and {key} <= wanted.key and {indexed} and {conditions} order by {key}, seq_id limit {limit}) found
            """;
    }

    private static IEnumerable<string> Conditions(AuditTrailQuery query, Subject[] subjects, EventSql sql)
    {
        (string Test, object? Value)[] given =
        [
            ("type =", query.Type), ("stream_id =", query.Stream), ("user_name =", query.Actor), ("causation_id =", query.Cause), ("seq_id =", query.Sequence),
            ("timestamp >=", query.From?.ToUniversalTime()), ("timestamp <", query.To?.ToUniversalTime()),
        ];
        return
        [
            query.Only switch
            {
                TrailPart.Refusals => $"type = {EventSql.Names(typeof(CommandRefused))}",
                TrailPart.Overrides => $"{TrailIndexes.IsCommanded} and not starts_with(user_name, 'participant/') and type not in ({Routine})",
                _ => "true",
            },
            $"type <> '{RawEvent.Tombstone}'",
            .. given.Where(one => one.Value is not null).Select(one => $"{one.Test} {sql.Of(one.Value!)}"),
            .. subjects.Select(subject => subject.IsNamed(sql)),
        ];
    }

    private static async Task<string[]> TicketsAsync(OperatingDay day, QueryScope scope)
    {
        var startTicks = day.Start.UtcTicks;
        var tickets = await scope.Session.Query<OutageTicket>().Where(ticket => ticket.EndTicks > startTicks).ToListAsync(scope.Cancellation);
        return [.. tickets.Where(ticket => ticket.Touches(day)).Select(ticket => ticket.Id)];
    }

    private static (AuditRow Row, int Length) Read(DbDataReader row)
    {
        var data = row.GetString(6);
        return (
            new(row.GetInt64(0), row.GetFieldValue<DateTimeOffset>(1), row.GetString(2), row.GetString(3), row.GetString(4), row.GetString(5), JsonElement.Parse(data))
            {
                Command = row.IsDBNull(7) ? null : row.GetString(7),
                Reason = row.IsDBNull(8) ? null : row.GetString(8),
                Omitted = row.GetFieldValue<string[]>(9),
            },
            data.Length);
    }
}
