using MarketOps.Market.Settlement;

namespace MarketOps.Market.Audit;

/// <summary>Settles each version of a day again from what it read, and adds up the stored statements and journal apart from that.</summary>
internal static class LedgerAudit
{
    /// <returns>How many versions were checked.</returns>
    public static async Task<int> CheckAsync(DayAudit audit)
    {
        var (excerpt, versions) = (audit.Excerpt, 0);
        var date = excerpt.Day.Date;
        var began = DateTimeOffset.MinValue;
        Dictionary<string, decimal> balances = [];
        foreach (var raw in excerpt.Stream(DaySettlements.Stream(date).Key))
        {
            if (raw.Is<SettlementStarted>())
                began = raw.At - Omissions.CommitTime;
            if (!raw.Is<DaySettled>())
                continue;
            var subject = $"version {++versions} of the settlement of {date.Iso()}";
            audit.Claim(raw.Cause);
            await audit.TryAsync(AuditCheck.Ledger, raw, $"The books of {subject}", () => AddUpAsync(audit, raw, subject, balances));
            await audit.TryAsync(AuditCheck.Ledger, raw, $"The working of {subject}", async () =>
            {
                var omissions = new Omissions(excerpt, began);
                var replayed = await DaySettlement.SettleAsync(date, await omissions.History().AsOfAsync(((DaySettled)raw.Parse()).Read));
                omissions.ReportTo(audit, subject);
                if (replayed is [{ Event: SettlementWithheld withheld }])
                    throw new ReplayException(withheld.Because);
                await audit.CompareAsync(AuditCheck.Ledger, raw, subject, replayed, stored => stored.Is<SettlementWithheld>());
            });
        }

        return versions;
    }

    /// <param name="balances">Each account's entries in the journal, over the versions before.</param>
    private static Task AddUpAsync(DayAudit audit, RawEvent settled, string subject, Dictionary<string, decimal> balances)
    {
        var results = audit.Excerpt.OfDay.Where(raw => raw.Cause == settled.Cause && raw.Actor == Actor.Market).ToArray();
        foreach (var entry in results.Where(raw => raw.Is<JournalPosted>()).SelectMany(raw => ((JournalPosted)raw.Parse()).Entries))
        {
            balances[entry.Debit] = balances.GetValueOrDefault(entry.Debit) + entry.Amount;
            balances[entry.Credit] = balances.GetValueOrDefault(entry.Credit) - entry.Amount;
        }

        var sum = 0m;
        foreach (var raw in results.Where(raw => raw.Is<StatementIssued>()))
        {
            var statement = (StatementIssued)raw.Parse();
            var (total, posted) = (statement.Lines.Sum(line => line.Amount), balances.GetValueOrDefault(statement.Account));
            sum += total;
            if (total != posted)
                audit.Report(AuditCheck.Ledger, raw.Sequence, $"The statement of {statement.Account} in event {raw.Sequence} comes to {Text.Of(total)}, and its journal entries to {Text.Of(posted)}.");
        }

        if (sum != 0)
            audit.Report(AuditCheck.Ledger, settled.Sequence, $"The statements of {subject} sum to {Text.Of(sum)}, not to zero.");
        return Task.CompletedTask;
    }
}
