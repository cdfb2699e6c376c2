using System.Data.Common;
using System.Globalization;
using MarketOps.Market.Metering;
using MarketOps.Market.Mitigation;
using MarketOps.Market.Offers;
using MarketOps.Market.RealTime;
using MarketOps.Market.Regulation;
using MarketOps.Market.Reserves;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;
using MarketOps.Market.Settlement;

namespace MarketOps.Market.Audit;

/// <summary>Each kind of link, in both directions. A method takes many events, passes over those that have no such link, and gives the other ends.</summary>
internal sealed class LineageLinks(AuditChainQuery query, Subject[] subjects, QueryScope scope)
{
    private const string Events = EventSql.Events;

    // What one transaction stores has one time, which is indexed.
    private const string StoredTogether = "e.timestamp = v.timestamp and e.user_name = v.user_name and e.causation_id = v.causation_id and e.seq_id <> v.seq_id";

    private static readonly string Causes = EventSql.Names(typeof(CommandAccepted), typeof(RunCompleted), typeof(DaySettled));

    // One event for each period. A run takes the last, and nothing from those before.
    private static readonly string Series = EventSql.Names(
        typeof(InstructionIssued), typeof(PeriodPriced), typeof(ReservesDispatched), typeof(RegulationPriced), typeof(ScedCasesSolved), typeof(LookedAhead), typeof(EnergyPivotalTestsRun));

    // The meter readings m hold one for the instruction i, whose day begins at day.start.
    private const string Covers = """
        exists (
            select from jsonb_array_elements(m.data -> 'resources') meter
            where meter ->> 'resource' = i.data ->> 'resource' and (i.data ->> 'start')::timestamptz <@ tstzrange(
                day.start + (m.data ->> 'firstInterval')::int * interval '5 minutes',
                day.start + ((m.data ->> 'firstInterval')::int + jsonb_array_length(meter -> 'mw')) * interval '5 minutes'))
        """;

    public async Task<ChainRow?> EventAsync(long sequence) =>
        (await FindAsync(null, sql => $"select null::bigint, seq_id from {Events} where seq_id = {sql.Of(sequence)} and type <> '{RawEvent.Tombstone}'", isNarrowed: false)).SingleOrDefault();

    public Task<List<ChainRow>> CausesAsync(ChainRow[] rows) => JoinAsync(
        ChainLink.Caused, rows.Where(row => !IsCause(row)).DistinctBy(row => (row.At, row.Actor, row.Cause)), $"{StoredTogether} and e.type in ({Causes})", isNarrowed: false);

    public async Task<IEnumerable<ChainRow>> EffectsAsync(ChainRow[] rows) => (await JoinAsync(ChainLink.Caused, rows.Where(IsCause), StoredTogether)).Where(IsInPeriod);

    public Task<List<ChainRow>> CarriedFromAsync(ChainRow[] rows) =>
        JoinAsync(ChainLink.CarriedForward, rows.Where(row => row.Is<OfferSubmitted>() && row.Actor == Actor.Market), $"e.seq_id = {CarriedFrom("v")}");

    public Task<List<ChainRow>> CarriedToAsync(ChainRow[] rows) => JoinAsync(
        ChainLink.CarriedForward, rows.Where(row => row.Is<OfferSubmitted>()), $"e.stream_id = {OfferStream("v", 1)} and e.user_name = '{Actor.Market}' and v.seq_id = {CarriedFrom("e")}");

    /// <summary>What runs and settlements read.</summary>
    public async Task<IEnumerable<ChainRow>> ReadAsync(ChainRow[] readers)
    {
        if (readers.Length == 0)
            return [];

        return [.. await FindAsync(ChainLink.Read, Last), .. await FindAsync(ChainLink.ReadEarlier, Earlier)];

        string Last(EventSql sql) => $"""
            select min(v.seq_id), pin::bigint from {Events} v, jsonb_array_elements_text(v.data -> 'read') pin where v.seq_id = any({sql.Of(SequencesOf(readers))}) group by 2
            """;

        string Earlier(EventSql sql) => $"""
            select min(pins.via), e.seq_id from ({Last(sql)}) pins(via, sequence) join {Events} last on last.seq_id = pins.sequence
            join {Events} e on e.stream_id = last.stream_id and e.version < last.version
            where {(readers[0].Is<DaySettled>() ? "true" : $"last.type not in ({Series})")} group by 2
            """;
    }

    /// <summary>The runs that read some events.</summary>
    public async Task<IEnumerable<ChainRow>> ReadersAsync(ChainRow[] rows)
    {
        rows = [.. rows.Where(row => !IsCause(row))];
        if (rows.Length == 0)
            return [];

        var days = await DaysAsync(rows);
        return ((ChainRow[])[.. await FindAsync(ChainLink.Read, sql => Readers(sql, "=")), .. await FindAsync(ChainLink.ReadEarlier, sql => Readers(sql, ">", $"v.type not in ({Series})"))])
            .Where(IsInPeriod);

        string Readers(EventSql sql, string version, string condition = "true") => $"""
            select min(v.seq_id), run.seq_id
            from ({Landmarks<RunCompleted>(days, sql)} and seq_id > {sql.Of(rows.Min(row => row.Sequence))} offset 0) run
            cross join jsonb_array_elements_text(run.data -> 'read') pin
            join {Events} last on last.seq_id = pin::bigint join {Events} v on v.stream_id = last.stream_id and last.version {version} v.version
            where v.seq_id = any({sql.Of(SequencesOf(rows))}) and {condition} group by 2
            """;
    }

    /// <summary>The instructions that meter readings cover.</summary>
    public async Task<IEnumerable<ChainRow>> MeteredAsync(ChainRow[] rows) => (await MeterPairsAsync(
        rows.Where(row => row.Is<MeterReadingsSubmitted>()),
        "m",
        "i",
        "i.stream_id = any(array(select 'instructions/' || (m.data ->> 'day') || '/' || (meter ->> 'resource') from jsonb_array_elements(m.data -> 'resources') meter)::varchar[])"))
        .Where(IsInPeriod);

    /// <summary>The meter readings that cover instructions.</summary>
    public Task<List<ChainRow>> MetersAsync(ChainRow[] rows) =>
        MeterPairsAsync(rows.Where(row => row.Is<InstructionIssued>()), "i", "m", "m.stream_id = 'meters/' || (i.data ->> 'day') || '/' || (i.data ->> 'participant')");

    /// <summary>The next steps of a disturbance, in the query's direction.</summary>
    public async Task<List<ChainRow>> DisturbedAsync(ChainRow[] rows)
    {
        var given = SequencesOf(rows).ToHashSet();
        var pairs = (await DisturbanceLinks.AroundAsync(rows, scope.History)).Select(pair => query.Direction == ChainDirection.Forward ? pair : (pair.Effect, pair.Cause));
        return await PairedAsync(ChainLink.Disturbance, [.. pairs.Where(pair => given.Contains(pair.Item1))]);
    }

    /// <summary>What statements cite.</summary>
    public async Task<List<ChainRow>> CitedAsync(ChainRow[] rows)
    {
        List<(long Via, long Sequence)> pairs = [];
        foreach (var row in rows.Where(row => row.Is<StatementIssued>()))
        {
            var statement = (await scope.History.ScanStoredAsync<StatementIssued>([new StreamId<Latest<StatementIssued>>(row.Stream)])).Single(one => one.Sequence == row.Sequence);
            pairs.AddRange((await CitationsAsync(statement.Event)).Select(cited => (row.Sequence, cited)));
        }

        return await PairedAsync(ChainLink.Cited, pairs);
    }

    /// <summary>The statements that cite any of some events, each through the furthest of them.</summary>
    public async Task<List<ChainRow>> CitingAsync(ChainRow[] rows, ChainRow start)
    {
        var bySequence = rows.ToDictionary(row => row.Sequence);
        List<(long Via, long Sequence)> pairs = [];
        foreach (var day in (await DaysAsync([start])).Union(query.Day is null ? rows.Select(DateOf).OfType<DateOnly>() : []))
        {
            var accounts = (await scope.History.ReadAsync(JournalPosted.Stream(day))).Event?.Accounts ?? [];
            var streams = accounts.Where(account => subjects.All(subject => subject.Owner == account)).Select(account => StatementIssued.Stream(day, account));
            foreach (var (sequence, statement) in await scope.History.ScanStoredAsync<StatementIssued>(streams))
            {
                if ((await CitationsAsync(statement)).Select(bySequence.GetValueOrDefault).OfType<ChainRow>().MaxBy(row => (row.Depth, row.Sequence)) is { } via)
                    pairs.Add((via.Sequence, sequence));
            }
        }

        return await PairedAsync(ChainLink.Cited, pairs);
    }

    private static bool IsCause(ChainRow row) => row.Is<CommandAccepted>() || row.Is<RunCompleted>() || row.Is<DaySettled>();

    private static long[] SequencesOf(IEnumerable<ChainRow> rows) => [.. rows.Select(row => row.Sequence)];

    private static string OfferStream(string offer, int days) =>
        $"'offer/' || to_char(({offer}.data ->> 'day')::date + {days}, 'YYYY-MM-DD') || '/' || ({offer}.data ->> 'resource')";

    // Updates belong to their own day.
    private static string CarriedFrom(string offer) => $"""
        (select seq_id from {Events} where stream_id = {OfferStream(offer, -1)} and seq_id < {offer}.seq_id
            and type = {EventSql.Names(typeof(OfferSubmitted))} and data ->> 'source' <> '{Text.Of(OfferSource.Update)}' order by version desc limit 1)
        """;

    private static string Landmarks<TEvent>(DateOnly[] days, EventSql sql) =>
        $"select seq_id, data from {Events} where type = {EventSql.Names(typeof(TEvent))} and {TrailIndexes.LandmarkDay} = any({sql.Of(Array.ConvertAll(days, day => day.Iso()))})";

    private static ChainRow Read(DbDataReader row, ChainLink? link) => new(
        0, row.IsDBNull(0) ? null : row.GetInt64(0), link, row.GetInt64(1), row.GetFieldValue<DateTimeOffset>(2), row.GetString(3), row.GetString(4), row.GetString(5), row.GetString(6),
        row.IsDBNull(7) ? null : DateTimeOffset.Parse(row.GetString(7), CultureInfo.InvariantCulture));

    private static DateOnly? DateOf(ChainRow row) => Filing.Of(row.Stream) is { } filing ? DateOnly.Parse(filing.AsSpan(0, 10), CultureInfo.InvariantCulture) : null;

    private bool IsInPeriod(ChainRow row)
    {
        var isInterval = row.Is<InstructionIssued>() || row.Is<ReservesDispatched>() || row.Is<PeriodPriced>() || row.Is<RunCompleted>();
        TimeSpan? length = !isInterval ? null
            : row.Is<RunCompleted>() ? row.Stream.Split('/')[1] switch { "sced" or "approved-sced" or "it-sced" => OperatingDay.Interval, "aso" => OperatingDay.Hour, _ => null }
            : row.Is<PeriodPriced>() && row.Stream.EndsWith(Text.Of(MarketKind.DayAhead)!, StringComparison.Ordinal) ? OperatingDay.Hour
            : OperatingDay.Interval;
        return length is null || !(query.At < row.Start || query.At >= row.Start + length);
    }

    /// <summary>The days whose runs may have read some events. Runs look past midnight, and back before it.</summary>
    private async Task<DateOnly[]> DaysAsync(ChainRow[] rows)
    {
        if (query.Day is { } asked)
            return [asked];

        var rulebooks = await scope.History.ReadAsync(Rulebooks.Stream);
        var days = rows.Select(row => query.At is { } at ? rulebooks.DayOf(at).Date : DateOf(row) ?? rulebooks.DayOf(row.Start ?? row.At).Date);
        return [.. days.Distinct().SelectMany(day => new[] { day.AddDays(-1), day, day.AddDays(1) }).Distinct().Order()];
    }

    private async Task<HashSet<long>> CitationsAsync(StatementIssued statement)
    {
        var day = (await scope.History.ReadAsync(Rulebooks.Stream)).Day(statement.Day);
        return
        [
            .. from worksheets in await scope.History.ScanAsync<WorksheetsRecorded>([WorksheetsRecorded.Stream(statement.Day, statement.Account, statement.WorksheetVersion)])
               from sheet in worksheets.Sheets
               where (query.Resource ?? sheet.Resource) == sheet.Resource
               let layout = Array.Find(worksheets.Layouts, layout => layout.Name == sheet.Form)!
               from row in Enumerable.Range(0, sheet.Intervals.Length)
               let cell = new Cell(layout, sheet, 0, row)
               where !(query.At < day.Start + (cell.Interval * OperatingDay.Interval) || query.At >= day.Start + (cell.Until(day) * OperatingDay.Interval))
               from sequence in cell.RowEvents(day)
               select sequence,
        ];
    }

    private async Task<List<ChainRow>> PairedAsync(ChainLink link, List<(long Via, long Sequence)> pairs) => pairs.Count == 0 ? [] : await FindAsync(
        link, sql => $"select * from unnest({sql.Of(pairs.Select(pair => pair.Via).ToArray())}, {sql.Of(pairs.Select(pair => pair.Sequence).ToArray())})", isNarrowed: false);

    private async Task<List<ChainRow>> MeterPairsAsync(IEnumerable<ChainRow> rows, string given, string sought, string stream)
    {
        List<ChainRow> found = [];
        foreach (var day in rows.GroupBy(row => DateOf(row)!.Value))
        {
            var start = (await scope.History.ReadAsync(Rulebooks.Stream)).Day(day.Key).Start.ToUniversalTime();
            found.AddRange(await FindAsync(ChainLink.Metered, sql => $"""
                select min({given}.seq_id), {sought}.seq_id from (select {sql.Of(start)} as start) day, {Events} {given}
                cross join lateral (select * from {Events} {sought} where {stream} offset 0) {sought}
                where {given}.seq_id = any({sql.Of(SequencesOf(day))}) and {Covers} group by 2
                """));
        }

        return found;
    }

    /// <param name="condition">Between a given event <c>v</c> and the other end <c>e</c>.</param>
    private async Task<List<ChainRow>> JoinAsync(ChainLink link, IEnumerable<ChainRow> rows, string condition, bool isNarrowed = true) =>
        SequencesOf(rows) is { Length: > 0 } given
            ? await FindAsync(
                link,
                sql => $"select v.seq_id, e.seq_id from {Events} v cross join lateral (select seq_id from {Events} e where {condition} offset 0) e where v.seq_id = any({sql.Of(given)})",
                isNarrowed)
            : [];

    /// <param name="pairs">A statement that gives each known event with an event that is linked to it.</param>
    private Task<List<ChainRow>> FindAsync(ChainLink? link, Func<EventSql, string> pairs, bool isNarrowed = true)
    {
        var sql = new EventSql(scope);
        return sql.ListAsync(
            $$"""
            select pair.via, e.seq_id, e.timestamp, e.type, e.stream_id, e.user_name, e.causation_id,
                jsonb_path_query_first(e.data, '$.**{0 to 1}.start ? (@.type() == "string")') #>> '{}'
            from ({{pairs(sql)}}) pair(via, sequence) cross join lateral (select * from {{Events}} where seq_id = pair.sequence offset 0) e
            where {{string.Join(" and ", (isNarrowed ? subjects : []).Select(subject => subject.IsNotOthers(sql)).Append("true"))}} order by e.seq_id, pair.via
            """,
            row => Read(row, link));
    }
}

internal static class ChainRows
{
    public static bool Is<TEvent>(this ChainRow row) => row.Type == StoredJson.Names[typeof(TEvent)];
}
