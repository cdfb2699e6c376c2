using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Feeds;

/// <summary>Public data under the name and columns that PJM's Data Miner 2 gives it.</summary>
/// <param name="Keys">The first columns, which say what a row is about. They are the ones that can be filtered.</param>
/// <param name="Blocks">The rows that pass the request's filters, in order.</param>
internal sealed record Feed(string Name, string Summary, FeedKey[] Keys, string[] Values, Func<FeedScope, IAsyncEnumerable<FeedBlock>> Blocks)
{
    /// <summary>In the order of a row's cells.</summary>
    public string[] Cells { get; } = [.. Keys.Select(key => key.Name), .. Values];

    /// <summary>In the order in which Data Miner has them, where that is another.</summary>
    public string[] Columns { get => field ?? Cells; init; }

    /// <summary>A feed that is small enough to be made a day at a time, and filtered after.</summary>
    public static Feed ByDay(string name, string summary, FeedKey[] keys, string[] values, Func<OperatingDay, FeedScope, Task<IEnumerable<object?[]>>> rowsOf) =>
        new(name, summary, keys, values, scope => scope.DaysAsync().Select(async (OperatingDay day, CancellationToken _) => scope.Block(await rowsOf(day, scope))));
}

/// <summary>A column that can be filtered, and how a filter of it is read.</summary>
internal sealed record FeedKey(string Name, Func<string, Func<object?, bool>?> ReadFilter, string Expected)
{
    public const string BeginningUtc = "datetime_beginning_utc", BeginningEpt = "datetime_beginning_ept";

    public static FeedKey[] Beginning { get; } = [Time(BeginningUtc), Time(BeginningEpt)];

    public static FeedKey[] Ending { get; } = [Time("datetime_ending_utc"), Time("datetime_ending_ept")];

    public bool IsTime { get; private init; }

    /// <summary>An instant as Data Miner has it: in UTC and in Eastern time, each without an offset.</summary>
    public static object?[] Times(DateTimeOffset instant) => [instant.ToUniversalTime().DateTime, EasternTime.Of(instant).DateTime];

    /// <summary>Its filter is read by the request, which knows the market's time.</summary>
    public static FeedKey Time(string name) => new(name, _ => null, TimeRange.Expected) { IsTime = true };

    public static FeedKey Number(string name) => new(name, FeedFilters.Numbers, "whole numbers with semicolons between them");

    public static FeedKey Text(string name) => new(name, FeedFilters.Names, "names with semicolons between them, in which * stands for any letters");

    public static FeedKey Flag(string name) => new(name, FeedFilters.Flag, "TRUE, FALSE or ALL");
}

/// <summary>Some rows that can be counted without being read, so that a page reads only its own.</summary>
internal sealed record FeedBlock(int Count, Func<Task<IEnumerable<object?[]>>> ReadAsync);

/// <summary>What a feed may use. All of it is read from one snapshot.</summary>
internal sealed record FeedScope(FeedRequest Request, QueryScope Query, Catalog Catalog)
{
    /// <summary>The most days that one request may span.</summary>
    public const int MostDays = 366;

    /// <summary>The operating days that the request's times touch; with no time, the last year's.</summary>
    public async IAsyncEnumerable<OperatingDay> DaysAsync()
    {
        var rulebooks = await Query.History.ReadAsync(Rulebooks.Stream);
        if (rulebooks.Opened is not { } opened)
            yield break;

        // Results exist from the first day to tomorrow. An Eastern time, or an ending, is within a day of the instant that it stands for.
        var (first, last) = (opened.FirstDay.DayNumber, Math.Min(opened.LastDay?.DayNumber ?? int.MaxValue, rulebooks.DayOf(Query.Now).Date.DayNumber + 1));
        var (from, to) = Request.Span is var (start, end) ? (DateOnly.FromDateTime(start).DayNumber - 1, DateOnly.FromDateTime(end).DayNumber + 1) : (last - MostDays + 1, last);
        for (var number = Math.Max(first, from); number <= Math.Min(last, to); number++)
        {
            if (rulebooks.Day(DateOnly.FromDayNumber(number)) is var day && Request.Touches(day))
                yield return day;
        }
    }

    public FeedBlock Block(IEnumerable<object?[]> rows)
    {
        var kept = rows.Where(row => Request.Admits(0, row)).ToArray();
        return new(kept.Length, () => Task.FromResult<IEnumerable<object?[]>>(kept));
    }

    /// <summary>A query's whole answer, as the caller may see it.</summary>
    public Task<IReadOnlyList<TRow>> AskAsync<TRow>(Query<TRow> query) => AskAsync(query, Query.Actor);

    /// <summary>Everyone's private rows, of which a feed may post only totals.</summary>
    public Task<IReadOnlyList<TRow>> AskForTotalsAsync<TRow>(Query<TRow> query) => AskAsync(query, new(Role.Auditor, Actor.Market));

    private async Task<IReadOnlyList<TRow>> AskAsync<TRow>(Query<TRow> query, Actor actor) =>
        ((Page<TRow>)await Catalog.Queries[query.GetType()].Answer(query, Query with { Actor = actor })).Items;
}
