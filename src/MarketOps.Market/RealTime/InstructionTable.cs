using System.Data.Common;
using JasperFx.Events;
using JasperFx.Events.Projections;
using MarketOps.Market.Runs;
using Marten;
using Marten.Events.Projections;
using Npgsql;
using Weasel.Postgresql.Tables;

namespace MarketOps.Market.RealTime;

/// <summary>Instructions as plain rows. A PJM-size day has over half a million, so an interval's are inserted by one statement.</summary>
internal sealed class InstructionTable : IProjection
{
    private const string Name = $"{EventStore.Schema}.instructions";
    private const string Columns = "start, participant, resource, online, base_point_mw, reserve_mw, regulation_mw, basis, acknowledged_at";

    /// <summary>The rows without their acknowledgements, and then those, so that an audit need keep no row in memory.</summary>
    public static IEnumerable<Recipe> Recipes =>
    [
        new(
            "Instructions",
            () => [typeof(InstructionIssued)],
            () => stored => stored.Data is InstructionIssued e ? [(ViewId.Of(e.Start, e.Resource), e.ToRow())] : [],
            $"select {Columns} from {Name}",
            reader => Live(Read(reader), row => row with { AcknowledgedAt = null })),
        new(
            "Acknowledgements",
            () => [typeof(InstructionsAcknowledged)],
            () =>
            {
                HashSet<string> known = [];
                return stored => stored.Data is InstructionsAcknowledged e
                    ? e.Resources.Select(resource => ViewId.Of(e.Start, resource)).Where(known.Add).Select(id => (id, (object)stored.Timestamp.UtcTicks))
                    : [];
            },
            $"select {Columns} from {Name} where acknowledged_at is not null",
            reader => Live(Read(reader), row => row.AcknowledgedAt!.Value.UtcTicks)),
    ];

    public static Refill Refill => new("Instructions", Name, () => [typeof(InstructionIssued), typeof(InstructionsAcknowledged)], () => Write);

    public static void AddTo(StoreOptions options)
    {
        var table = new Table(Name);
        table.AddColumn("start", "timestamp with time zone").AsPrimaryKey();
        table.AddColumn("resource", "text").AsPrimaryKey();
        table.AddColumn("participant", "text").NotNull();
        table.AddColumn("online", "boolean").NotNull();
        table.AddColumn("base_point_mw", "numeric").NotNull();
        table.AddColumn("reserve_mw", "numeric").NotNull();
        table.AddColumn("regulation_mw", "numeric").NotNull();
        table.AddColumn("basis", "text").NotNull();
        table.AddColumn("acknowledged_at", "timestamp with time zone");
        table.Indexes.Add(new IndexDefinition("instructions_by_participant") { Columns = ["participant", "start"] });
        options.Storage.ExtendedSchemaObjects.Add(table);
        options.Projections.Add(new InstructionTable(), ProjectionLifecycle.Inline, "Instructions", teardown => teardown.DeleteDataInTableOnTeardown(Name));
    }

    public static async Task<Page<InstructionRow>> AnswerAsync(InstructionsQuery query, QueryScope scope)
    {
        var day = (await scope.History.ReadAsync(Rulebook.Rulebooks.Stream)).Day(query.Day);
        var owner = scope.Owner(query.Participant);

        // The index is entered at the cursor and not at the day's start, so a first page must not begin from 1970.
        var (first, end) = (query.Start > day.Start ? query.Start.Value.ToUniversalTime() : day.Start, query.Start < day.End ? query.Start.Value.ToUniversalTime().AddSeconds(1) : day.End);
        var cursor = DateTimeOffset.FromUnixTimeSeconds(Math.Min(scope.After.Row, day.End.ToUnixTimeSeconds()));
        var (after, resource) = cursor < first ? (first, "") : (cursor, scope.After.Key);
        await using var command = new NpgsqlCommand($"""
            select {Columns} from {Name}
            where start >= $1 and start < $2 and (start, resource) >= ($3, $4)
                and ($5 is null or start = $5) and ($6 is null or participant = $6) and ($7 is null or resource = $7)
            order by start, resource limit $8
            """);
        command.With(first).With(end).With(after).With(resource).With(query.Start?.UtcDateTime).With(owner).With(query.Resource).With(scope.Limit + 1);
        return await scope.PageAsync(command, Read, row => new Cursor(row.Resource, row.Start.ToUnixTimeSeconds()));
    }

    public static async Task<Page<DispatchByFuelRow>> ByFuelAsync(DispatchByFuelQuery query, QueryScope scope)
    {
        var (day, owner) = ((await scope.History.ReadAsync(Rulebook.Rulebooks.Stream)).Day(query.Day), scope.Owner(query.Participant));
        var fleet = (await scope.History.ReadAsync(Registry.Members.Stream)).Resources.Values.Where(resource => (owner ?? resource.Owner) == resource.Owner).ToArray();
        var command = new NpgsqlCommand($"""
            select start, fuel, sum(base_point_mw) from {Name} join unnest($1, $2) as fleet(resource, fuel) using (resource)
            where start >= $3 and start < $4 group by start, fuel order by start, fuel collate "C"
            """);
        command.With(Array.ConvertAll(fleet, resource => resource.Resource)).With(Array.ConvertAll(fleet, resource => resource.Fuel ?? Text.Of(resource.Technology))).With(day.Start).With(day.End);
        return scope.Page(await scope.ListAsync(command, row => new DispatchByFuelRow(row.GetFieldValue<DateTimeOffset>(0), row.GetString(1), row.GetDecimal(2))));
    }

    /// <summary>Some resources' base points in a day, by interval; null where there was no instruction.</summary>
    public static async Task<Dictionary<string, decimal?[]>> BasePointsAsync(Rulebook.OperatingDay day, string[] resources, QueryScope scope)
    {
        await using var command = new NpgsqlCommand($"select resource, start, base_point_mw from {Name} where start >= $1 and start < $2 and resource = any($3)");
        await using var rows = await scope.Session.ExecuteReaderAsync(command.With(day.Start).With(day.End).With(resources), scope.Cancellation);
        var found = resources.ToDictionary(resource => resource, _ => new decimal?[day.IntervalCount]);
        while (await rows.ReadAsync(scope.Cancellation))
            found[rows.GetString(0)][day.IntervalOf(rows.GetFieldValue<DateTimeOffset>(1))] = rows.GetDecimal(2);
        return found;
    }

    public Task ApplyAsync(IDocumentOperations operations, IReadOnlyList<IEvent> events, CancellationToken cancellation)
    {
        Write(operations, events);
        return Task.CompletedTask;
    }

    private static void Write(IDocumentOperations operations, IReadOnlyList<IEvent> events)
    {
        var issued = events.Select(@event => @event.Data).OfType<InstructionIssued>().Select(e => e.ToRow()).ToArray();
        if (issued.Length > 0)
        {
            operations.QueueSqlCommand(
                $"insert into {Name} (start, resource, participant, online, base_point_mw, reserve_mw, regulation_mw, basis) select * from unnest(?, ?, ?, ?, ?, ?, ?, ?)",
                Array.ConvertAll(issued, e => e.Start),
                Array.ConvertAll(issued, e => e.Resource),
                Array.ConvertAll(issued, e => e.Participant),
                Array.ConvertAll(issued, e => e.Online),
                Array.ConvertAll(issued, e => e.BasePointMw),
                Array.ConvertAll(issued, e => e.ReserveMw),
                Array.ConvertAll(issued, e => e.RegulationMw),
                Array.ConvertAll(issued, e => e.Basis.ToString()));
        }

        foreach (var stored in events)
        {
            if (stored.Data is InstructionsAcknowledged e)
            {
                operations.QueueSqlCommand(
                    $"update {Name} set acknowledged_at = ? where start = ? and resource = any(?) and acknowledged_at is null",
                    stored.Timestamp.ToUniversalTime(), e.Start.ToUniversalTime(), e.Resources.ToArray());
            }
        }
    }

    private static InstructionRow Read(DbDataReader row) => new(
        row.GetFieldValue<DateTimeOffset>(0), row.GetString(1), row.GetString(2), row.GetBoolean(3), row.GetDecimal(4), row.GetDecimal(5), row.GetDecimal(6),
        Enum.Parse<InstructionBasis>(row.GetString(7)), row.GetFieldValue<DateTimeOffset?>(8));

    private static (string, byte[]) Live(InstructionRow row, Func<InstructionRow, object> part) => (ViewId.Of(row.Start, row.Resource), StoredJson.Write(part(row)));
}
