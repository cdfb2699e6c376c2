using MarketOps.Client;
using Marten.Linq.MatchesSql;

namespace MarketOps.Market.Settlement;

/// <summary>What the settlement team and participants ask of the books.</summary>
internal static class StatementQueries
{
    /// <summary>Lists a query whose pages say how far the books have caught up.</summary>
    public static void BooksQuery<TQuery, TRow>(this Catalog catalog, Func<TQuery, QueryScope, Task<Page<TRow>>> answer, params Role[] roles)
        where TQuery : Query<TRow> =>
        catalog.Query<TQuery, TRow>(
            async (query, scope) =>
            {
                // Read first, so that the rows are at least as new as it says.
                var mark = await MarkAsync(scope);
                return await answer(query, scope) with { CaughtUpTo = mark };
            },
            roles);

    public static Task<Page<LedgerRow>> AnswerAsync(LedgerQuery query, QueryScope scope)
    {
        RequireLineItem(query.LineItem);
        return scope.PageAsync(Latest(query.Day, query.LastDay, query.Account, scope), view =>
            from line in view.Issued.Lines
            where (query.LineItem ?? line.LineItem) == line.LineItem
            select new LedgerRow(view.Issued.Day, view.Issued.Account, line.LineItem, line.Amount));
    }

    public static Task<Page<StatementRow>> AnswerAsync(StatementsQuery query, QueryScope scope)
    {
        RequireLineItem(query.LineItem);
        return scope.PageAsync(Versions(query.Day, query.LastDay, query.Version, query.Account, scope), view => view.Rows().Where(row => (query.LineItem ?? row.LineItem) == row.LineItem));
    }

    public static Task<Page<AmountRow>> AnswerAsync(AmountsQuery query, QueryScope scope)
    {
        RequireLineItem(query.LineItem);
        return query.Version is null
            ? scope.PageAsync(Latest(query.Day, query.LastDay, query.Account, scope), view => Rows(view.Issued))
            : scope.PageAsync(Versions(query.Day, query.LastDay, query.Version, query.Account, scope), view => Rows(view.Issued));

        IEnumerable<AmountRow> Rows(StatementIssued statement) =>
            from part in statement.Parts
            where (query.LineItem ?? part.LineItem) == part.LineItem && (query.Part ?? part.Part) == part.Part
            where (query.Resource ?? part.Resource) == part.Resource && (query.PnodeId ?? part.PnodeId) == part.PnodeId
            select new AmountRow(statement.Day, statement.Version, statement.Account, part.LineItem, part.Part, part.Resource, part.PnodeId, part.Amount);
    }

    public static Task<Page<SettlementRow>> AnswerAsync(SettlementsQuery query, QueryScope scope) => scope.PageAsync(
        scope.InDays<SettlementView>(query.Day, query.LastDay),
        view => view.Row switch
        {
            var row when (query.Version ?? row.Version) != row.Version => [],
            { WithheldBecause: not null } row when scope.Actor.Role == Role.Participant => [row with { WithheldBecause = "The books could not be closed." }],
            var row => new[] { row },
        });

    public static Task<Page<JournalRow>> AnswerAsync(JournalQuery query, QueryScope scope)
    {
        RequireLineItem(query.LineItem);
        return scope.PageAsync(scope.InDays<JournalView>(query.Day, query.LastDay).WithPart(2, query.Version is null ? null : $"{query.Version:D4}"), view =>
            view.Rows.Where(row => (query.LineItem ?? row.LineItem) == row.LineItem && (query.Account is null || query.Account == row.Debit || query.Account == row.Credit)));
    }

    public static Task<Page<PositionRow>> AnswerAsync(PositionsQuery query, QueryScope scope) =>
        scope.PageAsync(Positions(query.Day, query.LastDay, query.Version, query.Participant, scope), view => view.Rows(query.Market, query.PnodeId));

    public static Task<Page<MeterFlagRow>> AnswerAsync(MeterFlagsQuery query, QueryScope scope) =>
        scope.PageAsync(Positions(query.Day, query.LastDay, query.Version, query.Participant, scope), view =>
            view.Settled.Flags.Where(row => (query.Resource ?? row.Resource) == row.Resource && (query.PnodeId ?? row.PnodeId) == row.PnodeId));

    /// <summary>The documents of a day, or of a range of days.</summary>
    public static IQueryable<TView> InDays<TView>(this QueryScope scope, DateOnly day, DateOnly? lastDay)
        where TView : IView
    {
        if (lastDay < day)
            throw new QueryRefusedException([new(FaultCodes.LimitsOutOfOrder, "lastDay", "It cannot be before the day.", day.Iso(), Text.Of(lastDay))]);
        var (first, end) = (ViewId.Of(day), (lastDay ?? day).Iso() + (char)('/' + 1));
        return scope.Session.Query<TView>().Where(view => view.MatchesSql("d.id >= ? and d.id < ?", first, end));
    }

    /// <summary>A misspelt line would otherwise look like one with no amounts.</summary>
    public static void RequireLineItem(string? lineItem)
    {
        if (lineItem is not null && !Pools.ByLineItem.ContainsKey(lineItem))
            throw new QueryRefusedException([new(FaultCodes.NotFound, "lineItem", "There is no such line item.", string.Join(", ", Pools.ByLineItem.Keys), Text.Of(lineItem))]);
    }

    private static IQueryable<LedgerView> Latest(DateOnly day, DateOnly? lastDay, string? account, QueryScope scope) =>
        lastDay is null ? scope.Of<LedgerView>(day, scope.Owner(account, "account")) : scope.InDays<LedgerView>(day, lastDay).WithPart(2, scope.Owner(account, "account"));

    private static IQueryable<StatementView> Versions(DateOnly day, DateOnly? lastDay, int? version, string? account, QueryScope scope) =>
        scope.InDays<StatementView>(day, lastDay).WithPart(2, version is null ? null : $"{version:D4}").WithPart(3, scope.Owner(account, "account"));

    private static IQueryable<PositionsView> Positions(DateOnly day, DateOnly? lastDay, int? version, string? participant, QueryScope scope)
    {
        var isWanted = version is null ? ViewId.IsLatest(typeof(PositionsView)) : ViewId.IsLatest(typeof(PositionsView), Math.Clamp(version.Value, 0, 9_999));
        return scope.InDays<PositionsView>(day, lastDay).WithPart(2, scope.Owner(participant)).Where(view => view.MatchesSql(isWanted));
    }

    /// <summary>Filters by one part of the id, counted from 1, so that no other document is opened.</summary>
    public static IQueryable<TView> WithPart<TView>(this IQueryable<TView> views, int place, string? value)
        where TView : IView => views.WhereGiven(value, view => view.MatchesSql("split_part(d.id, '/', ?) = ?", place, value!));

    /// <summary>The projections are written in the transaction of their events, so the last of those is how far they have come.</summary>
    private static async Task<Watermark?> MarkAsync(QueryScope scope) =>
        await scope.Session.LoadAsync<BooksMarkView>(BooksMarkView.Key, scope.Cancellation) is { } mark ? new(mark.At, mark.Step) : null;
}

/// <summary>The last step of settlement that the projections hold. Everyone sees it, so it follows nothing that is one participant's own, such as a dispute.</summary>
internal sealed record BooksMarkView(string Id, DateTimeOffset At, string Step) : IView
{
    public const string Key = "books";

    public static BooksMarkView Of(JasperFx.Events.IEvent stored, string step) => new(Key, stored.Timestamp.ToUniversalTime(), $"{stored.StreamKey}, {step}");
}
