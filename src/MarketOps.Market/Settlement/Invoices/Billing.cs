using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

/// <summary>One round of a month's invoices.</summary>
/// <param name="Versions">By day of the month, the last version that has now been billed; zero for none.</param>
[StoredAs("month_billed_v1")]
internal sealed record MonthBilled(DateOnly Month, int Number, InvoiceKind Kind, int[] Versions)
{
    public static StreamId<Latest<MonthBilled>> Stream(Month month) => new($"billing/{month}");
}

internal sealed record InvoiceLine(DateOnly Day, int Version, string LineItem, decimal Amount);

[StoredAs("invoice_issued_v1")]
internal sealed record InvoiceIssued(DateOnly Month, int Number, InvoiceKind Kind, string Participant, decimal BilledBefore, InvoiceLine[] Lines)
{
    public static StreamId<Latest<InvoiceIssued>> Stream(Month month, string participant) => new($"invoice/{month}/{participant}");

    public InvoiceRow Row(DateTimeOffset issuedAt)
    {
        var due = Lines.Sum(line => line.Amount);
        return new(Month, Number, Kind, issuedAt.ToUniversalTime(), Participant, BilledBefore + due, BilledBefore, due);
    }
}

/// <summary>Bills each entry of a month's journal exactly once, on the first invoice after it.</summary>
internal static class Billing
{
    /// <summary>Issues a round of invoices, unless it has been issued or has nothing to bill.</summary>
    public static Task IssueAsync(Month month, InvoiceKind kind, Journal journal, CancellationToken cancellation) => journal.TransactAsync(
        async transaction =>
        {
            var stream = MonthBilled.Stream(month);
            var before = (await transaction.ReadLockedAsync(stream)).Event;
            var events = Decide(month, kind, before, await transaction.History.ScanAsync<JournalPosted>(month.Days.Select(JournalPosted.Stream)));
            transaction.Append(events, Actor.Market, cause: stream.Key);
            return events.Length;
        },
        cancellation);

    /// <param name="before">The month's last round.</param>
    /// <param name="posted">Every version of each of the month's days, in order.</param>
    public static PendingEvent[] Decide(Month month, InvoiceKind kind, MonthBilled? before, IReadOnlyList<JournalPosted> posted)
    {
        if (kind != InvoiceKind.Adjustment && before?.Kind >= kind)
            return [];

        var number = (before?.Number ?? 0) + 1;
        var lines = posted.SelectMany(version => version.Entries).SelectMany(Sides)
            .ToLookup(side => (side.Account, IsBilled: side.Line.Version <= before?.Versions[side.Line.Day.Day - 1]), side => side.Line);
        PendingEvent[] invoices =
        [
            .. from account in posted.SelectMany(version => version.Accounts).Distinct().Order(StringComparer.Ordinal)
            where !Pools.IsMarketAccount(account) && (kind != InvoiceKind.Adjustment || lines.Contains((account, false)))
            select InvoiceIssued.Stream(month, account).Append(
                new InvoiceIssued(month.First, number, kind, account, lines[(account, true)].Sum(line => line.Amount), [.. lines[(account, false)]])),
        ];
        int[] versions = [.. month.Days.Select(day => posted.LastOrDefault(version => version.Day == day)?.Version ?? 0)];
        return kind == InvoiceKind.Adjustment && invoices.Length == 0 ? [] : [MonthBilled.Stream(month).Append(new MonthBilled(month.First, number, kind, versions)), .. invoices];
    }

    private static (string Account, InvoiceLine Line)[] Sides(JournalRow entry) =>
        [(entry.Debit, new(entry.OperatingDay, entry.Version, entry.LineItem, entry.Amount)), (entry.Credit, new(entry.OperatingDay, entry.Version, entry.LineItem, -entry.Amount))];
}
