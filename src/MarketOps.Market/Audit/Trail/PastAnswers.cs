using MarketOps.Market.Calendar;
using MarketOps.Market.DayAhead;
using MarketOps.Market.Offers;
using MarketOps.Market.Outages;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;
using MarketOps.Market.Settlement;
using Marten;

namespace MarketOps.Market.Audit;

/// <summary>
/// Queries as of a past time or position. One that reads only streams keeps its own handler. One that reads a projection
/// gets the same documents, made again from the events before the cut.
/// </summary>
internal static class PastAnswers
{
    public static void Register(Catalog catalog)
    {
        FromStreams<OfferHoursQuery>();
        FromStreams<CommitmentsQuery>();
        Remade<OffersQuery, OfferRow>((query, scope, _) => OffersAsync(query, scope));
        Remade<GeneratorOutagesQuery, GeneratorOutageRow>((query, scope, _) => TicketsAsync(query.Day, scope.Owner(query.Participant), scope, OutagesFeature.GeneratorRows));
        Remade<TransmissionOutagesQuery, TransmissionOutageRow>((query, scope, _) => TicketsAsync(query.Day, null, scope, OutagesFeature.TransmissionRows));
        Remade<AwardsQuery, AwardRow>((query, scope, _) => AwardsAsync(query, scope));
        Remade<PricesQuery, PriceRow>((query, scope, events) => scope.OncePostedAsync(query.Day, () => PricesAsync(query, scope, events)));
        Remade<StatementsQuery, StatementRow>(async (query, scope, _) => scope.Page(
            from view in await StatementsAsync(query.Day, query.LastDay, query.Account, query.LineItem, scope)
            from row in view.Rows()
            where (query.Version ?? row.Version) == row.Version && (query.LineItem ?? row.LineItem) == row.LineItem
            select row));
        Remade<LedgerQuery, LedgerRow>(async (query, scope, _) => scope.Page(
            from view in await StatementsAsync(query.Day, query.LastDay, query.Account, query.LineItem, scope)
            group view.Issued by ViewId.Of(view.Issued.Day, view.Issued.Account) into versions
            from line in versions.Last().Lines
            where (query.LineItem ?? line.LineItem) == line.LineItem
            select new LedgerRow(versions.Last().Day, versions.Last().Account, line.LineItem, line.Amount)));

        void FromStreams<TQuery>()
            where TQuery : IAsOfQuery => Wrap(typeof(TQuery), (live, query, scope, _) => live(query, scope));

        void Remade<TQuery, TRow>(Func<TQuery, QueryScope, PastEvents, Task<Page<TRow>>> answer)
            where TQuery : AsOfQuery<TRow> => Wrap(typeof(TQuery), async (_, query, scope, events) => await answer((TQuery)query, scope, events));

        void Wrap(Type type, Func<Func<Query, QueryScope, Task<object>>, Query, QueryScope, PastEvents, Task<object>> answer) =>
            catalog.Add(new QueryWrapper(type, live => async (query, scope) =>
            {
                if (query is IAsOfQuery { AsOf: null, AsOfSequence: null })
                    return await live(query, scope);
                var (events, past) = await PastEvents.OpenAsync((IAsOfQuery)query, scope);
                return await answer(live, query, past, events);
            }));
    }

    private static IEnumerable<TView> InOrder<TView>(IEnumerable<TView> views)
        where TView : IView => views.OrderBy(view => view.Id, StringComparer.Ordinal);

    private static async Task<Page<OfferRow>> OffersAsync(OffersQuery query, QueryScope scope)
    {
        var owner = scope.Owner(query.Participant);
        var resources = (await scope.History.ReadAsync(Members.Stream)).Resources.Values.Where(one => (owner ?? one.Owner) == one.Owner && (query.Resource ?? one.Resource) == one.Resource);
        var offers = await scope.History.ScanStoredAsync<OfferSubmitted>(resources.Select(one => StandingOffer.Stream(query.Day, one.Resource)));
        var last = offers.GroupBy(offer => offer.Event.Resource, (_, versions) => versions.Last()).ToArray();
        var times = await TimesAsync(last, scope);
        return scope.Page(InOrder(last.Zip(times, (offer, at) => OfferView.Of(offer.Event, at))).Select(view => view.Row));
    }

    private static async Task<Page<TRow>> TicketsAsync<TRow>(DateOnly date, string? holder, QueryScope scope, Func<OutageTicket, QueryScope, TRow[]> rowsOf)
    {
        var day = (await scope.History.ReadAsync(Rulebooks.Stream)).Day(date);
        var tickets = await OutageTicket.EndingAfterAsync(day.Start, scope.History);
        return scope.Page(tickets.Where(ticket => (holder ?? ticket.Participant) == ticket.Participant && ticket.Touches(day)).SelectMany(ticket => rowsOf(ticket, scope)));
    }

    private static async Task<Page<AwardRow>> AwardsAsync(AwardsQuery query, QueryScope scope)
    {
        var owner = scope.Owner(query.Participant);
        var participants = (await scope.History.ReadAsync(Members.Stream)).Participants.Keys.Where(id => (owner ?? id) == id);
        return await scope.OncePostedAsync(query.Day, async () =>
        {
            var awards = await scope.History.ScanAsync<DayAheadAwarded>(participants.Select(id => DayAheadAwarded.Stream(query.Day, id)));
            return scope.Page(InOrder(awards.Select(e => new AwardsView(ViewId.Of(e.Day, e.Participant), e))).SelectMany(view => view.Rows(query.Resource)));
        });
    }

    /// <summary>A day's prices are too many to hold, so the versions are listed first, and only those of the page are read.</summary>
    private static async Task<Page<PriceRow>> PricesAsync(PricesQuery query, QueryScope scope, PastEvents events)
    {
        var (day, length) = ((await scope.History.ReadAsync(Rulebooks.Stream)).Day(query.Day), CurrentPrices.PeriodOf(query.Market));
        var corrections = Enumerable.Range(0, (int)((day.End - day.Start) / length)).Select(period => PricesCorrected.Stream(query.Day, query.Market, day.Start + (period * length)).Key);
        var posted = await events.ListAsync(
            $"stream_id, version, coalesce(data ->> 'start', data #>> '{{correction,start}}')::timestamptz, case when starts_with(stream_id, 'prices/') then {PricesView.FirstVersion} else (data #>> '{{correction,version}}')::int end",
            [PeriodPriced.Stream(query.Day, query.Market).Key, .. corrections],
            row => (Range: new StreamRange(row.GetString(0), row.GetInt64(1) - 1, row.GetInt64(1)), Start: row.GetFieldValue<DateTimeOffset>(2), Version: row.GetInt32(3)));
        var wanted =
            from period in posted.GroupBy(one => one.Start)
            where (query.Start ?? period.Key) == period.Key
            from one in period.GroupBy(one => one.Version, (_, same) => same.Last())
            let isCurrent = one.Version == period.Max(other => other.Version)
            where query.Version is null ? isCurrent || query.AllVersions == true : one.Version == query.Version
            select (Id: PricesView.IdOf(query.Day, query.Market, one.Start, one.Version), one.Range, IsCurrent: isCurrent);

        List<PriceRow> rows = [];
        foreach (var (id, range, isCurrent) in wanted.Where(one => string.CompareOrdinal(one.Id, scope.After.Key) >= 0).OrderBy(one => one.Id, StringComparer.Ordinal))
        {
            var stored = await events.ReadKnownAsync(range);
            var view = stored is PricesCorrected corrected ? PricesView.Of(corrected) : PricesView.Of((PeriodPriced)stored);
            foreach (var (index, row) in view.Rows(query.PnodeId, isCurrent).Index().Where(row => id != scope.After.Key || row.Index >= scope.After.Row))
            {
                if (rows.Count == scope.Limit)
                    return new(rows, new Cursor(id, index).ToString());
                rows.Add(row);
            }
        }

        return new(rows, null);
    }

    private static async Task<IEnumerable<StatementView>> StatementsAsync(DateOnly first, DateOnly? lastDay, string? account, string? lineItem, QueryScope scope)
    {
        StatementQueries.RequireLineItem(lineItem);
        var owner = scope.Owner(account, "account");

        // The present tells which days to look at, so that a range of centuries costs nothing.
        var days = await scope.InDays<SettlementView>(first, lastDay).ToListAsync(scope.Cancellation);
        var journals = await scope.History.ReadAsync(days.Select(view => view.Row.OperatingDay).Distinct().Select(JournalPosted.Stream));
        var issued = await scope.History.ScanStoredAsync<StatementIssued>(
            from journal in journals
            from id in journal.Event?.Accounts ?? []
            where (owner ?? id) == id
            select StatementIssued.Stream(journal.Event!.Day, id));
        return InOrder(issued.Zip(await TimesAsync(issued, scope), (one, at) => new StatementView(StatementView.IdOf(one.Event.Day, one.Event.Version, one.Event.Account), at, one.Event)));
    }

    private static async Task<IEnumerable<DateTimeOffset>> TimesAsync<TEvent>(Stored<TEvent>[] events, QueryScope scope)
    {
        var sequences = Array.ConvertAll(events, stored => stored.Sequence);
        return (await SourceEvents.ReadAsync(sequences, scope)).Of(sequences).Select(source => source.At);
    }
}
