using System.Data.Common;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Audit;

/// <summary>Checks a history without trusting the operator, the projections or the solver. It writes nothing.</summary>
internal static class Auditor
{
    /// <param name="days">Null for the whole history.</param>
    public static async Task<AuditReport> VerifyAsync(DatabaseArchive archive, Trust trust, DayRange? days, Action<DateOnly>? begun = null)
    {
        List<Finding> findings = [];
        List<DayCounts> counts = [];
        var scope = days is null ? null : new ChainScope([], days);
        var rulebooks = Rulebooks.Empty;
        try
        {
            rulebooks = (await archive.StreamsAsync([Rulebooks.Stream.Key])).Aggregate(rulebooks, (state, raw) => state.Evolve(raw.Parse()));
            var filings = await FilingsAsync(archive, rulebooks);
            findings.AddRange(await UnfiledAudit.CheckAsync(archive, filings, days));
            foreach (var date in filings.Values.Distinct().Order().Where(date => days?.Holds(date) ?? true))
            {
                begun?.Invoke(date);
                if (await TryReadAsync(date, archive, findings) is not { } excerpt)
                    continue;
                var (day, found) = await VerifyDayAsync(excerpt);
                counts.Add(day);
                findings.AddRange(found);
                scope?.Sequences.UnionWith(excerpt.All.Select(raw => raw.Sequence));
            }
        }
        catch (BadHistoryException bad)
        {
            findings.Add(new(AuditCheck.Chain, bad.Sequence, bad.Message));
        }

        var (chain, broken) = await ChainCheck.RunAsync(archive, trust, scope);
        var (differences, rows) = await ProjectionAudit.CheckAsync(archive, new Catalog(), days is null ? null : new(days, rulebooks));
        return new(chain, counts, rows, InOrder([.. broken, .. findings, .. differences]));
    }

    /// <summary>Replays a day's runs and settlements, and checks its submissions and its ledger. The excerpt then holds all that this took.</summary>
    public static async Task<(DayCounts Counts, List<Finding> Findings)> VerifyDayAsync(Excerpt excerpt)
    {
        var audit = new DayAudit(excerpt);
        var (runs, solves) = await RunAudit.CheckAsync(audit);
        var submissions = await SubmissionAudit.CheckAsync(audit);
        var settlements = await LedgerAudit.CheckAsync(audit);
        await InvoiceAudit.CheckAsync(audit);
        await audit.ReportStrayResultsAsync();
        return (new(excerpt.Day.Date, excerpt.OfDay.Count, runs, solves, submissions, settlements), audit.Findings);
    }

    /// <summary>A day's events; null, with a finding, if they cannot be read.</summary>
    public static async Task<Excerpt?> TryReadAsync(DateOnly date, IArchive archive, List<Finding> findings)
    {
        try
        {
            return await Excerpt.OfAsync(date, archive);
        }
        catch (Exception failure) when (IsOfData(failure))
        {
            findings.Add(new(AuditCheck.Chain, (failure as BadHistoryException)?.Sequence, $"{date.Iso()} cannot be replayed. {failure.Message}"));
            return null;
        }
    }

    /// <summary>A broken chain explains the rest, so it comes first.</summary>
    public static Finding[] InOrder(IEnumerable<Finding> findings) =>
        [.. findings.Distinct().OrderBy(finding => finding.Check != AuditCheck.Chain).ThenBy(finding => finding.Sequence ?? long.MaxValue)];

    /// <summary>Altered events can break the rules' code in any way. That is a finding, and only a lost database or a cancellation is not.</summary>
    public static bool IsOfData(Exception failure) => failure is not (DbException or OperationCanceledException or OutOfMemoryException);

    private static async Task<Dictionary<string, DateOnly>> FilingsAsync(DatabaseArchive archive, Rulebooks rulebooks) => (await archive.FilingsAsync())
        .Select(filing => (Filing: filing, Day: Filing.DayOf(filing, rulebooks))).Where(filed => filed.Day is not null).ToDictionary(filed => filed.Filing, filed => filed.Day!.Value);
}
