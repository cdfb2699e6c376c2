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
        var rounds = excerpt.Stream(MonthBilled.Stream(month).Key);
        RawEvent[] issued = [.. (await excerpt.KeysUnderAsync(InvoiceIssued.Stream(month, "").Key)).SelectMany(excerpt.Stream)];
        if (rounds.Concat(issued).FirstOrDefault() is not { } first)
            return;
        await audit.TryAsync(AuditCheck.Ledger, first, $"The billing of {month}", async () =>
        {
            var entries = (await excerpt.History().ScanAsync<JournalPosted>([JournalPosted.Stream(date)])).SelectMany(version => version.Entries).ToArray();
            var all = Array.ConvertAll(issued, raw => (raw.Sequence, Invoice: (InvoiceIssued)raw.Parse()));
            CheckSeries(audit, month, all, rounds.Count);
            var invoices = all.ToLookup(stored => stored.Invoice.Number);
            var billed = 0;
            foreach (var (raw, round) in rounds.Select(raw => (raw, (MonthBilled)raw.Parse())))
            {
                if (round.Number != raw.Version || round.Versions[date.Day - 1] < billed)
                    audit.Report(AuditCheck.Ledger, raw.Sequence, $"Round {round.Number} of {month} (event {raw.Sequence}) does not follow the one before, so {date.Iso()} could be billed twice.");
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

    /// <summary>An account has at most one invoice in each round and none outside them, and each carries forward the sum of those before.</summary>
    private static void CheckSeries(DayAudit audit, Month month, (long Sequence, InvoiceIssued Invoice)[] invoices, int rounds)
    {
        foreach (var account in invoices.GroupBy(stored => stored.Invoice.Participant))
        {
            var (number, billed) = (0, 0m);
            foreach (var (sequence, invoice) in account)
            {
                var name = $"Invoice {invoice.Number} of {month} to {account.Key} (event {sequence})";
                if (invoice.Number <= number || invoice.Number > rounds)
                    audit.Report(AuditCheck.Ledger, sequence, $"{name} is not one that a round of billing issued.");
                else if (invoice.BilledBefore != billed)
                    audit.Report(AuditCheck.Ledger, sequence, $"{name} has {Text.Of(invoice.BilledBefore)} as billed before, and the earlier ones come to {Text.Of(billed)}.");
                (number, billed) = (invoice.Number, billed + invoice.Lines.Sum(line => line.Amount));
            }
        }
    }
}
