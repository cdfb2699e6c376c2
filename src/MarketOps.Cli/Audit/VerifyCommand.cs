using System.CommandLine;
using MarketOps.Cli.Commands;
using MarketOps.Cli.Terminal;
using MarketOps.Market.Audit;

namespace MarketOps.Cli.Audit;

internal static class VerifyCommand
{
    private const int MostFindingsShown = 20;

    public static Command Create()
    {
        var day = CommonOptions.Day("The first operating day to check. [default: the whole history]");
        var days = CommonOptions.Days("How many days to check from --day. [default: 1]");
        var bundle = CommonOptions.Path("--bundle", "FILE", "A bundle from `audit export`, to check with no database.");
        var command = new Command("verify", "Check the chain, every run and settlement, and the projections. Exits with 1 if anything is at fault.") { day, days, bundle };
        var (storeOptions, seals, trustOptions, output) = (new StoreOptions(command), new SealOption(command), new TrustOptions(command, hasFolder: true), new ReportOutput(command));
        command.SetAction(async (parsed, cancellationToken) =>
        {
            var range = parsed.GetValue(day) is { } first ? new DayRange(first, first.AddDays((parsed.GetValue(days) ?? 1) - 1))
                : parsed.GetValue(days) is null ? null
                : throw new UsageException("--days needs --day.");
            AuditReport report;
            if (parsed.GetValue(bundle) is { } path)
            {
                var trust = range is null
                    ? trustOptions.ReadForFile(parsed, () => seals.Read(parsed, storeOptions.Read(parsed)))
                    : throw new UsageException("A bundle is of one day, so --bundle takes no --day.");
                report = await Task.Run(() => BundleAudit.VerifyAsync(BundleFile.Read(path), trust), cancellationToken).WaitAsync(cancellationToken);
            }
            else
            {
                var location = storeOptions.Read(parsed);
                report = await VerifyAsync(location, trustOptions.Read(parsed, seals.Read(parsed, location)), range, cancellationToken);
            }

            output.Write(parsed, report, Lines);
            if (report.Findings is [var fault, ..])
                Messages.Error(fault.Message);
            return report.Passed ? 0 : ExitCode.Failed;
        });
        return command.WithExample("--data march-data --day 2026-03-02");
    }

    private static async Task<AuditReport> VerifyAsync(StoreLocation location, Trust trust, DayRange? range, CancellationToken cancellationToken)
    {
        await using var store = await MarketStore.OpenToAuditAsync(location, cancellationToken);
        await using var archive = await store.SnapshotAsync(cancellationToken);
        var report = await Auditor.VerifyAsync(archive, trust, range, date => Messages.Note($"Checking {date:O}"));
        return range is not null && report is { Passed: true, Days: [] }
            ? throw new UsageException($"The market has no events for {range.First:O}{(range.Last > range.First ? $" to {range.Last:O}" : "")}, so there is nothing to check.")
            : report;
    }

    private static IEnumerable<string> Lines(AuditReport report)
    {
        yield return "Day           Events   Runs  Solves  Submissions  Settlements";
        foreach (var day in report.Days)
            yield return $"{day.Day:O} {day.Events,9} {day.Runs,6} {day.Solves,7} {day.Submissions,12} {day.Settlements,12}";
        var (seals, checkpoints, events, unsealed) = report.Chain;
        yield return $"Chain: {events} events hashed again. Seals: {seals}. Matching checkpoints held: {checkpoints}. Unsealed events: {unsealed}.";
        if (report.ProjectionRows is { } rows)
            yield return $"Projections: {rows} rows built again and compared.";
        yield return "";
        yield return report.Passed ? "PASSED" : $"FAILED, with {report.Findings.Count} {(report.Findings.Count == 1 ? "finding" : "findings")}:";
        foreach (var finding in report.Findings.Take(MostFindingsShown))
            yield return $"  {finding.Check}: {finding.Message}";
        if (report.Findings.Count > MostFindingsShown)
            yield return "  The rest are in the report that --json gives.";
    }
}
