using MarketOps.Client;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Audit;

/// <summary>What the screens share. They are worked out when asked for, a day at a time, so the market's runs do nothing for them.</summary>
internal static class Screens
{
    private const int MostDays = 366;

    /// <param name="rowsOf">One day's rows, always in the same order.</param>
    public static void Screen<TQuery, TRow>(this Catalog catalog, Func<TQuery, OperatingDay, QueryScope, Task<IEnumerable<TRow>>> rowsOf)
        where TQuery : ScreenQuery<TRow> =>
        catalog.Query<TQuery, TRow>((query, scope) => PageAsync(query, scope, day => rowsOf(query, day, scope.Aside())), Role.Operator, Role.Auditor);

    public static bool Covers<TRow>(this ScreenQuery<TRow> query, string participant, string resource) =>
        (query.Participant ?? participant) == participant && (query.Resource ?? resource) == resource;

    public static bool Covers<TRow>(this ScreenQuery<TRow> query, IEnumerable<string> participants, IEnumerable<string> resources) =>
        (query.Participant is null || participants.Contains(query.Participant)) && (query.Resource is null || resources.Contains(query.Resource));

    private static async Task<Page<TRow>> PageAsync<TRow>(ScreenQuery<TRow> query, QueryScope scope, Func<OperatingDay, Task<IEnumerable<TRow>>> rowsOf)
    {
        var count = (query.LastDay ?? query.Day).DayNumber - query.Day.DayNumber + 1;
        if (count is < 1 or > MostDays)
            throw new QueryRefusedException([new(FaultCodes.OutOfRange, "lastDay", $"A range runs forward from its day, for at most {MostDays} days.", Value: Text.Of(query.LastDay))]);

        var rulebooks = await scope.History.ReadAsync(Rulebooks.Stream);
        List<TRow> rows = [];
        foreach (var date in Enumerable.Range(0, count).Select(query.Day.AddDays).Where(date => string.CompareOrdinal(date.Iso(), scope.After.Key) >= 0))
        {
            foreach (var (index, row) in (await rowsOf(rulebooks.Day(date))).Index().SkipWhile(row => date.Iso() == scope.After.Key && row.Index < scope.After.Row))
            {
                if (rows.Count == scope.Limit)
                    return new(rows, new Cursor(date.Iso(), index).ToString());
                rows.Add(row);
            }
        }

        return new(rows, null);
    }
}
