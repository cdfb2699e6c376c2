using MarketOps.Market.Rulebook;
using MarketOps.Market.Settlement;

namespace MarketOps.Market.Audit;

/// <summary>Each entry of a day's journal is on the invoice of the round that says it billed it, and nothing else of that day is.</summary>
internal static class InvoiceAudit
{
    public static async Task CheckAsync(DayAudit audit)
    {
        var (excerpt, date) = (audit.Excerpt, audit.Excerpt.Day.Date);
        var month = Month.Of(date);
        await excerpt.LoadAsync([MonthBilled.Stream(month).Key]);
        if (excerpt.Stream(MonthBilled.Stream(month).Key) is not [var first, ..] rounds)
            return;
        await audit.TryAsync(AuditCheck.Ledger, first, $"The billing of {month}", async () =>
        {
            var entries = (await excerpt.History().ScanAsync<JournalPosted>([JournalPosted.Stream(date)])).SelectMany(version => version.Entries).ToArray();
            var invoices = (await excerpt.KeysUnderAsync(InvoiceIssued.Stream(month, "").Key)).SelectMany(excerpt.Stream)
                .Select(raw => (raw.Sequence, Invoice: (InvoiceIssued)raw.Parse())).ToLookup(stored => stored.Invoice.Number);
            var billed = 0;
            foreach (var (raw, round) in rounds.Select(raw => (raw, (MonthBilled)raw.Parse())))
            {
                var due = entries.Where(entry => entry.Version > billed && entry.Version <= round.Versions[date.Day - 1])
                    .SelectMany(entry => new[] { (Account: entry.Debit, entry.LineItem, entry.Amount), (Account: entry.Credit, entry.LineItem, Amount: -entry.Amount) })
                    .Where(side => !Pools.IsMarketAccount(side.Account) && side.Account != Pools.ClearingAccount(side.LineItem));
                var invoiced = invoices[round.Number].SelectMany(
                    stored => stored.Invoice.Lines.Where(line => line.Day == date), (stored, line) => (Account: stored.Invoice.Participant, line.LineItem, Amount: -line.Amount));
                foreach (var ((account, item), left) in due.Concat(invoiced).AggregateBy(side => (side.Account, side.LineItem), 0m, (sum, side) => sum + side.Amount).Where(line => line.Value != 0))
                {
                    var sequence = invoices[round.Number].Where(stored => stored.Invoice.Participant == account).Select(stored => stored.Sequence).FirstOrDefault(raw.Sequence);
                    audit.Report(AuditCheck.Ledger, sequence, $"Invoice {round.Number} of {month} to {account} (event {sequence}) bills {Text.Of(-left)} more for {item} on {date.Iso()} than the journal has.");
                }

                billed = round.Versions[date.Day - 1];
            }
        });
    }
}
