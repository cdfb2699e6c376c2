using MarketOps.Market.Metering;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;
using Marten;

namespace MarketOps.Market.Constraints;

/// <summary>Works a day's log out from its events whenever it is asked for, so that late telemetry has nothing to correct.</summary>
internal sealed class ConstraintLog(ConstraintLogQuery query, Rulebooks rulebooks, QueryScope scope)
{
    // As long as any clock, so that an overload across midnight has the same deadline on both days.
    private static readonly TimeSpan Margin = OperatingDay.Hour;

    private readonly OperatingDay _day = rulebooks.Day(query.Day);

    private DateTimeOffset From => _day.Start - Margin;

    private DateTimeOffset Until => _day.End + Margin;

    public async Task<Page<ConstraintLogRow>> PageAsync()
    {
        var models = await ModelsAsync();
        ConstraintLogRow[] entries = [.. await FromDispatchAsync(new(models[^1].Model, _day.Rules)), .. await WarningsAsync(), .. await FromTelemetryAsync(models)];
        return scope.Page(entries
            .Where(row => row.Start < _day.End && (row.Start >= _day.Start || !(row.End <= _day.Start)))
            .Where(row => (query.Kind ?? row.Kind) == row.Kind && (query.Facility ?? row.Facility) == row.Facility)
            .OrderBy(row => (row.Start, row.Kind, row.Bus)).ThenBy(row => row.Facility, StringComparer.Ordinal).ThenBy(row => row.Contingency, StringComparer.Ordinal));
    }

    /// <summary>The model that stood as the span began, and each that was loaded in it. A reading is held against the ratings of its own time.</summary>
    private async Task<(DateTimeOffset Since, NetworkModel Model)[]> ModelsAsync()
    {
        var (key, from, until) = (Network.Stream.Key, From, Until);
        var loads = scope.Session.Events.QueryAllRawEvents().Where(stored => stored.StreamKey == key);
        var before = await loads.Where(stored => stored.Timestamp <= from).OrderByDescending(stored => stored.Version).Take(1).ToListAsync(scope.Cancellation);
        var during = await loads.Where(stored => stored.Timestamp > from && stored.Timestamp < until).OrderBy(stored => stored.Version).ToListAsync(scope.Cancellation);
        return [(DateTimeOffset.MinValue, Network.Empty.Model), .. before.Concat(during).Select(stored => (stored.Timestamp, ((NetworkLoaded)stored.Data).Network))];
    }

    private async Task<IEnumerable<ConstraintLogRow>> FromDispatchAsync(LimitBook book)
    {
        List<PeriodView> periods = [];
        foreach (var date in Enumerable.Range(-1, 3).Select(_day.Date.AddDays))
            periods.AddRange(await scope.Of<PeriodView>(date, MarketKind.RealTime).ToListAsync(scope.Cancellation));
        periods.RemoveAll(period => period.Totals.Start < From || period.Totals.Start >= Until);

        // Dispatch stops with the market's last day, and what bound then has ended.
        var last = periods.Max(period => (DateTimeOffset?)period.Totals.Start);
        var goesOn = last is { } start && (scope.Now < start + OperatingDay.Interval || rulebooks.Operates(rulebooks.DayOf(start + OperatingDay.Interval).Date));
        return DispatchLog.Entries([.. periods.SelectMany(period => period.Constraints)], goesOn ? last : null).Select(row => row with { Zones = book.ZonesOf(row.Facility) });
    }

    private async Task<IEnumerable<ConstraintLogRow>> WarningsAsync() =>
        from row in await LoadReliefWarnings.StandingInAsync(_day, scope.History)
        select new ConstraintLogRow(ConstraintKind.LoadReliefWarning, row.Facility, row.Start, row.End <= scope.Now ? row.End : null)
        {
            Bus = row.Terms.Voltage?.Bus,
            Contingency = row.Terms.Contingency,
            Zones = row.Zones,
            Worst = row.Terms.Voltage?.Kv ?? Math.Abs(row.Terms.Flow!.Mw),
            Limit = row.Limit,
        };

    private async Task<IEnumerable<ConstraintLogRow>> FromTelemetryAsync((DateTimeOffset Since, NetworkModel Model)[] models)
    {
        var (members, ownership) = (await scope.History.ReadAsync(Members.Stream), Array.ConvertAll(models, known => new LimitBook(known.Model, _day.Rules)));
        if (query.Kind is ConstraintKind.OffCost or ConstraintKind.PostContingencyOverload or ConstraintKind.LoadReliefWarning || !KeepsAny(models, members))
            return [];

        Dictionary<(int Model, int Rulebook), LimitBook> books = [];
        Dictionary<Point, (Limits Limits, List<Reading> Readings)> points = [];
        for (var hour = From.Floor(OperatingDay.Hour); hour < Until; hour += OperatingDay.Hour)
        {
            // An hour at a time, as the reports also hold every unit's output.
            foreach (var report in (await scope.History.ScanAsync<TelemetryReported>([Telemetry.Stream(hour, null)])).Where(e => e.At >= From && e.At < Until).OrderBy(e => e.At))
            {
                var (model, day) = (ModelAt(report.At), rulebooks.DayOf(report.At));
                if (!books.TryGetValue((model, day.RulebookVersion), out var book))
                    books[(model, day.RulebookVersion)] = book = new(models[model].Model, day.Rules);
                foreach (var reading in book.Readings(report).Where(reading => IsWanted(reading.Limits)))
                    Watch(reading.Limits).Add(reading);
            }
        }

        // Most facilities have no meter, so one that was silent all day is listed only when it is asked for.
        var latest = ownership[^1];
        var asked = query.Facility is { } name ? models[^1].Model.Buses.Where(bus => bus.Name == name).Select(bus => latest.OfBus(bus.PnodeId)).Append(latest.OfBranch(name)) : [];
        foreach (var limits in asked.OfType<Limits>().Where(limits => IsWanted(limits)))
            Watch(limits);
        return
            from point in points.Values
            from row in new TelemetryLog(point.Limits, _day.Rules, _day.Start, scope.Now < Until ? scope.Now : Until).Entries(point.Readings)
            where MaySee(point.Limits, ownership[ModelAt(row.Start)], members)
            select row;

        int ModelAt(DateTimeOffset at) => Array.FindLastIndex(models, known => known.Since <= at);

        // A branch that changes hands keeps all its readings, so that an entry is the same whoever sees it.
        bool IsWanted(Limits limits) => (query.Facility ?? limits.Point.Facility) == limits.Point.Facility && Array.Exists(ownership, book => MaySee(limits, book, members));

        List<Reading> Watch(Limits limits) => (points.TryGetValue(limits.Point, out var known) ? known : points[limits.Point] = (limits, [])).Readings;
    }

    private bool KeepsAny((DateTimeOffset Since, NetworkModel Model)[] models, Members members) =>
        scope.Actor.Role != Role.Participant
        || members.Participants.GetValueOrDefault(scope.Actor.Name)?.DistributionZones.Count > 0
        || models.SelectMany(known => known.Model.Branches).Any(branch => branch.Owner == scope.Actor.Name);

    private bool MaySee(Limits limits, LimitBook book, Members members) =>
        scope.Actor.Role != Role.Participant || LimitAlarms.KeeperOf(limits, book, members) == scope.Actor.Name;
}
