using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;
using MarketOps.Market.Settlement;

namespace MarketOps.Market.Audit;

/// <summary>Looks where no day's audit does. A projection takes an event from any stream, so a false result could be put in one that is of no day.</summary>
internal static class UnfiledAudit
{
    /// <param name="filings">Each date and hour that has events, with its operating day.</param>
    /// <param name="days">Null for the whole history. Otherwise the invoices of other months are not read.</param>
    public static async Task<List<Finding>> CheckAsync(DatabaseArchive archive, IReadOnlyDictionary<string, DateOnly> filings, DayRange? days)
    {
        HashSet<DateOnly> known = [.. filings.Values];
        string[] otherInvoices =
        [
            .. known.Select(Month.Of).Distinct().Where(month => days is not null && (month.First < Month.Of(days.First).First || month.First > days.Last))
                .Select(month => InvoiceIssued.Stream(month, "").Key + "%"),
        ];
        string[] harmless = [.. StoredJson.Types.Keys.Except([.. Results.OfDays, .. Results.OfMonths, StoredJson.Names[typeof(UnitsCommitted)]])];
        List<Finding> findings = [];
        await foreach (var raw in archive.WhereAsync(
            $"type <> all($1) and ({Filing.Sql} = any($2) or (type = $3 and stream_id like any($4))) is not true",
            harmless, filings.Keys.ToArray(), StoredJson.Names[typeof(InvoiceIssued)], otherInvoices))
        {
            try
            {
                if (!IsInPlace(raw, known))
                    findings.Add(Results.Unaccounted(raw));
            }
            catch (Exception failure) when (Auditor.IsOfData(failure))
            {
                findings.Add(new(AuditCheck.Chain, raw.Sequence, failure is BadHistoryException ? failure.Message : $"Event {raw.Sequence} of {raw.Stream} cannot be read: {failure.Message}"));
            }
        }

        return findings;
    }

    /// <summary>Whether it is a month's event that the audits of that month's days will meet.</summary>
    private static bool IsInPlace(RawEvent raw, HashSet<DateOnly> known) => raw.Parse() switch
    {
        MonthBilled e => raw.Stream == MonthBilled.Stream(Month.Of(e.Month)).Key && Month.Of(e.Month).Days.Any(known.Contains),
        InvoiceIssued e => raw.Stream == InvoiceIssued.Stream(Month.Of(e.Month), e.Participant).Key && Month.Of(e.Month).Days.Any(known.Contains)
            && e.Lines.All(line => known.Contains(line.Day) && Month.Of(line.Day).First == e.Month),
        ExcessDistributed => known.Any(day => day == Month.Of(day).Last && raw.Stream == ExcessDistributed.Stream(Month.Of(day)).Key),
        _ => false,
    };
}
