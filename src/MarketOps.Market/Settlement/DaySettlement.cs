using MarketOps.Market.Forecasts;
using MarketOps.Market.Rulebook;
using Microsoft.Extensions.Logging;

namespace MarketOps.Market.Settlement;

/// <summary>The sagas that start with a day's new version, in the same transaction.</summary>
internal delegate IEnumerable<DeadlineSaga> SagasAfterSettlement(DaySettled settled, DateTimeOffset now);

/// <summary>Settles an operating day from its recorded events, as often as it is asked to. Each time is a new version.</summary>
internal static partial class DaySettlement
{
    private static readonly ILineRule[] Rules = [.. Catalog.EachOf<ILineRule>().OrderBy(rule => rule.Stage)];

    /// <summary>The cause of each event of a version.</summary>
    public static string CauseOf(DateOnly date, int version) => $"{DaySettlements.Stream(date).Key}/{version}";

    /// <summary>Asks for a settlement on the market's own behalf, once.</summary>
    public static Task RequestAsync(SettlementRequested request, Func<DaySettlements, bool> isMade, SagaContext context, CancellationToken cancellation) =>
        context.Journal.RecordOnceAsync(DaySettlements.Stream(request.Day), isMade, [DaySettlements.Stream(request.Day).Append(request)], cancellation);

    /// <summary>Meets all the requests that a day has, with one version. It does nothing if there are none.</summary>
    public static async Task MeetRequestsAsync(DateOnly date, SagaContext context, CancellationToken cancellation)
    {
        var (stream, journal) = (DaySettlements.Stream(date), context.Journal);
        await journal.RecordOnceAsync(stream, state => state.Waiting.IsEmpty, [stream.Append(new SettlementStarted(date))], cancellation);
        var (basis, events) = await journal.ReadAsync(async history => (await history.ReadAsync(stream), await SettleAsync(date, history)), cancellation);
        if (events.Length == 0)
            return;

        await journal.TransactAsync(
            async transaction =>
            {
                var state = await transaction.ReadLockedAsync(stream);
                if (state.Version != basis.Version || state.UnderWay.IsEmpty)
                    return false;
                transaction.Append(events, Actor.Market, cause: CauseOf(date, state.Version + 1));
                foreach (var saga in events[0].Event is DaySettled settled ? context.Catalog.All<SagasAfterSettlement>().SelectMany(next => next(settled, transaction.Now)) : [])
                    transaction.Start(saga);
                return true;
            },
            cancellation);
        if (events[0].Event is SettlementWithheld)
            Withheld(context.Log, date);
    }

    /// <summary>The events of the next version, or of its withholding, that one first. A pure function of the history.</summary>
    public static async Task<PendingEvent[]> SettleAsync(DateOnly date, History history)
    {
        var stream = DaySettlements.Stream(date);
        var state = await history.ReadAsync(stream);
        if (state.UnderWay.IsEmpty)
            return [];

        var day = (await history.ReadAsync(Rulebooks.Stream)).Day(date);
        day = state.CorrectedRules is { } corrected ? new(date, corrected, day.RulebookVersion) : day;
        var (version, status, isCorrected) = (state.Version + 1, state.IsFinal ? StatementStatus.Final : StatementStatus.Preliminary, state.CorrectedRules is not null);
        string[] reasons = [.. state.UnderWay.Distinct()];
        try
        {
            var statements = await StatementsAsync(await DayRecord.ReadAsync(day, history), version, status);
            return [stream.Append(new DaySettled(date, version, status, reasons, day.RulebookVersion, isCorrected, history.Read)), .. statements];
        }
        catch (Exception failure) when (failure is UnsettledException or ArithmeticException)
        {
            return [stream.Append(new SettlementWithheld(date, status, reasons, day.RulebookVersion, isCorrected, failure.Message))];
        }
    }

    private static async Task<List<PendingEvent>> StatementsAsync(DayRecord record, int version, StatementStatus status)
    {
        var (day, history, ledger) = (record.Day, record.History, new Ledger(record.Day));
        foreach (var rule in Rules)
            await rule.SettleAsync(record, ledger);
        ledger.RequireBalance();

        var sheets = ledger.Sheets.ToLookup(sheet => sheet.Account);
        var earlier = (await history.ReadAsync(JournalPosted.Stream(day.Date))).Event?.Accounts ?? [];
        string[] accounts =
            [.. sheets.Select(account => account.Key).Union(earlier).Union(record.Books.Values.Where(book => book.Positions.Any()).Select(book => book.Participant)).Order(StringComparer.Ordinal)];
        var before = await history.ReadAsync(accounts.Select(account => StatementIssued.Stream(day.Date, account)));

        List<PendingEvent> events =
            [.. accounts.SelectMany((account, i) => Statement.Issue(day, version, status, account, [.. sheets[account]], record.Books.GetValueOrDefault(account), before[i].Event))];
        JournalRow[] entries = [.. events.Select(pending => pending.Event).OfType<StatementIssued>().SelectMany(Statement.Entries)];
        events.Add(JournalPosted.Stream(day.Date).Append(new JournalPosted(day.Date, version, accounts, entries)));
        events.AddRange(ledger.CarriedForward);

        // Later days' bid limits and bus distributions are made from it, and must not move under them.
        if (version == 1)
            events.Add(LoadMeasured.Stream(day.Date).Append(LoadMeasurement.Of(day, record.Books.Values.SelectMany(book => book.Loads), record.Network)));
        return events;
    }

    [LoggerMessage(LogLevel.Error, "No statement was issued for {Day}. The settlements query has the reason.")]
    private static partial void Withheld(ILogger log, DateOnly day);
}
