using MarketOps.Client;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

/// <summary>One worked-out value in a stored worksheet.</summary>
internal readonly record struct Cell(Layout Layout, Worksheet Sheet, int Column, int Row)
{
    public Column Heading => Layout.Columns[Column];

    public decimal Value => Sheet.Values[Column][Row];

    public int Interval => Sheet.Intervals[Row];

    public string? Note => Sheet.Notes?[Row];

    /// <summary>A filter that is not given lets all pass.</summary>
    public bool IsOf(string? resource, long? pnodeId) => (resource ?? Sheet.Resource) == Sheet.Resource && (pnodeId ?? Sheet.PnodeId) == Sheet.PnodeId;

    /// <summary>The formula's determinants. One that is itself worked out is followed by its own.</summary>
    public IEnumerable<(Column Heading, decimal Value, long[] Events)> Determinants(OperatingDay day)
    {
        var (self, until) = (this, Until(day));
        return Inputs(Column).Distinct().Select(column => (self.Layout.Columns[column], self.Sheet.Values[column][self.Row], self.EventsOf(column, until)));
    }

    /// <summary>The events behind every determinant of its row.</summary>
    public IEnumerable<long> RowEvents(OperatingDay day)
    {
        var (self, until) = (this, Until(day));
        return Enumerable.Range(0, Sheet.Events.Length).SelectMany(column => self.EventsOf(column, until));
    }

    /// <summary>The first interval after its period.</summary>
    public int Until(OperatingDay day) => Layout.Cadence switch
    {
        Cadence.Interval => Interval + 1,
        Cadence.Hour => Interval + OperatingDay.IntervalsPerHour,
        _ => day.IntervalCount,
    };

    private IEnumerable<int> Inputs(int column)
    {
        var self = this;
        return (Layout.Columns[column].Inputs ?? []).Select(name => Array.FindIndex(self.Layout.Columns, other => other.Name == name)).SelectMany(input => self.Inputs(input).Prepend(input));
    }

    private long[] EventsOf(int column, int until)
    {
        if (column >= Sheet.Events.Length)
            return [];
        var (from, own) = (Interval, Sheet.Events[..(column + 1)].Last(events => events is not []));
        return [.. Sheet.Citations[column].Where(cited => cited.From < until && cited.Until > from).Select(cited => cited.Event).Append(own?[Row] ?? 0).Where(sequence => sequence > 0).Distinct().Order()];
    }
}

/// <summary>Answers "why?" from the worksheets that a statement was issued with.</summary>
internal static class Explainer
{
    public static async Task<Page<ExplanationRow>> ExplainAsync(ExplanationsQuery query, QueryScope scope)
    {
        var (account, day) = (AccountOf(query.Account, query.LineItem, scope), (await scope.History.ReadAsync(Rulebooks.Stream)).Day(query.Day));
        var version = query.Version ?? (await scope.History.ReadAsync(DaySettlements.Stream(query.Day))).Version;
        var cells = scope.Page(
            from cell in await CellsAsync(query.Day, account, version, query.LineItem, scope)
            where (cell.Heading.IsAmount || query.Workings == true) && (query.Part ?? cell.Heading.Name) == cell.Heading.Name && cell.IsOf(query.Resource, query.PnodeId)
            where query.At is not { } at || (StartOf(cell.Interval, day) <= at && at < StartOf(cell.Until(day), day))
            select cell);

        var determinants = cells.Items.Select(cell => cell.Determinants(day).ToArray()).ToArray();
        var sources = await SourceEvents.ReadAsync(determinants.SelectMany(row => row).SelectMany(determinant => determinant.Events), scope);
        return new(
            [
                .. cells.Items.Zip(determinants, (cell, given) => new ExplanationRow(
                    query.Day, version, account, cell.Heading.LineItem!, cell.Heading.Name, cell.Sheet.Resource, cell.Sheet.PnodeId,
                    StartOf(cell.Interval, day), StartOf(cell.Until(day), day), cell.Heading.IsAmount, cell.Value, cell.Heading.Formula!,
                    [.. given.Select(one => new Determinant(one.Heading.Name, MeaningOf(one.Heading), one.Value, sources.Of(one.Events)))],
                    cell.Note)),
            ],
            cells.Next);
    }

    public static async Task<Page<StatementChangeRow>> CompareAsync(StatementChangesQuery query, QueryScope scope)
    {
        var (account, day) = (AccountOf(query.Account, query.LineItem, scope), (await scope.History.ReadAsync(Rulebooks.Stream)).Day(query.Day));
        var versions = (await scope.History.ReadAsync(DaySettlements.Stream(query.Day))).Versions;
        var to = query.Version ?? versions.Count;
        var from = query.FromVersion ?? to - 1;
        var faults = new Faults();
        faults.Require(query.Version is null || (to >= 1 && to <= versions.Count), FaultCodes.NotFound, "version", "The day has no such version.", versions.Count, to);
        faults.Require(query.FromVersion is null || (from >= 1 && from < to), FaultCodes.OutOfRange, "fromVersion", "It must be a version before the other.", to - 1, from);
        if (faults.Any)
            throw new QueryRefusedException(faults.All);
        if (from < 1)
            return new([], null);

        var (before, after) = (await AmountsAsync(from), await AmountsAsync(to));
        var changed = scope.Page(
            after.Keys.Union(before.Keys).Select(key => (Before: Find(before, key), After: Find(after, key))).Where(pair => (pair.Before?.Value ?? 0) != (pair.After?.Value ?? 0)));
        var changes = changed.Items.Select(pair => Changes(pair.Before, pair.After, day).ToArray()).ToArray();
        var sources = await SourceEvents.ReadAsync(changes.SelectMany(row => row).SelectMany(change => change.Events), scope);
        string[] reasons = [.. versions.Take(from..to).SelectMany(version => version).Distinct()];
        return new([.. changed.Items.Zip(changes, (pair, moved) => Row(pair.Before?.Value ?? 0, pair.After?.Value ?? 0, (pair.After ?? pair.Before)!.Value, moved))], changed.Next);

        StatementChangeRow Row(decimal was, decimal now, Cell cell, (string Name, decimal? Before, decimal? After, long[] Events)[] moved) => new(
            cell.Heading.LineItem!, cell.Heading.Name, cell.Sheet.Resource, cell.Sheet.PnodeId, StartOf(cell.Interval, day), was, now, now - was,
            [.. moved.Select(change => new DeterminantChange(change.Name, change.Before, change.After, sources.Of(change.Events)))], reasons);

        // A sheet may have several rows for one period, as for several zones. They are paired in order.
        async Task<OrderedDictionary<object, Cell>> AmountsAsync(int version) => new(
            (await CellsAsync(query.Day, account, version, query.LineItem, scope)).Where(cell => cell.Heading.IsAmount && cell.IsOf(query.Resource, query.PnodeId))
            .GroupBy(cell => (cell.Layout.Name, cell.Heading.Name, cell.Sheet.Resource, cell.Sheet.PnodeId, cell.Interval))
            .SelectMany(period => period.Select((cell, place) => KeyValuePair.Create((object)(period.Key, place), cell))));

        static Cell? Find(OrderedDictionary<object, Cell> cells, object key) => cells.TryGetValue(key, out var cell) ? cell : null;
    }

    /// <summary>The worksheets of one version of an account's statement; none if it has no such statement.</summary>
    public static async Task<WorksheetsRecorded[]> WorksheetsAsync(DateOnly day, string account, int version, QueryScope scope) =>
        await scope.Session.LoadAsync<StatementView>(StatementView.IdOf(day, version, account), scope.Cancellation) is { } statement
            ? await scope.History.ScanAsync<WorksheetsRecorded>([WorksheetsRecorded.Stream(day, account, statement.Issued.WorksheetVersion)])
            : [];

    private static IEnumerable<(string Name, decimal? Before, decimal? After, long[] Events)> Changes(Cell? before, Cell? after, OperatingDay day)
    {
        var (was, now) = (ByName(before), ByName(after));
        return
            from name in now.Keys.Union(was.Keys)
            let change = (name, Before: was.GetValueOrDefault(name).Value, After: now.GetValueOrDefault(name).Value, now.GetValueOrDefault(name).Events ?? [])
            where change.Before != change.After
            select change;

        Dictionary<string, (decimal? Value, long[]? Events)> ByName(Cell? cell) =>
            (cell?.Determinants(day) ?? []).ToDictionary(one => one.Heading.Name, one => ((decimal?)one.Value, (long[]?)one.Events));
    }

    private static string MeaningOf(Column heading) => heading.Formula is null ? heading.Meaning : $"{heading.Meaning} = {heading.Formula}";

    private static DateTimeOffset StartOf(int interval, OperatingDay day) => day.Start + (interval * OperatingDay.Interval);

    private static string AccountOf(string? asked, string? lineItem, QueryScope scope)
    {
        StatementQueries.RequireLineItem(lineItem);
        return scope.Owner(asked, "account") ?? throw new QueryRefusedException([new(FaultCodes.MissingField, "account", "Say whose amounts.")]);
    }

    private static async Task<IEnumerable<Cell>> CellsAsync(DateOnly day, string account, int version, string? lineItem, QueryScope scope)
    {
        var recorded = await WorksheetsAsync(day, account, version, scope);
        return
            from worksheets in recorded
            from sheet in worksheets.Sheets
            let layout = Array.Find(worksheets.Layouts, layout => layout.Name == sheet.Form)!
            let columns = layout.Columns.Index().Where(column => column.Item.Formula is not null && (lineItem ?? column.Item.LineItem) == column.Item.LineItem).ToArray()
            from row in Enumerable.Range(0, columns.Length == 0 ? 0 : sheet.Intervals.Length)
            from column in columns
            select new Cell(layout, sheet, column.Index, row);
    }
}
