using MarketOps.Engine;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Audit;

/// <summary>Rebuilds each run's input, proves its recorded answers with the checker, and derives its results from them again.</summary>
internal static class RunAudit
{
    public static async Task<(int Runs, int Solves)> CheckAsync(DayAudit audit)
    {
        var excerpt = audit.Excerpt;
        string[] keys = [.. excerpt.OfDay.Where(raw => raw.Actor == Actor.Market && raw.Cause.StartsWith("run/", StringComparison.Ordinal)).Select(raw => raw.Cause).Distinct()];
        await excerpt.LoadAsync(keys);
        var (runs, solves) = (0, 0);

        // The checker works on one run while the next is rebuilt.
        var proving = Task.FromResult<Finding[]>([]);
        foreach (var key in keys)
        {
            if (excerpt.Stream(key) is not [var record, ..] stream || !record.Is<RunCompleted>() || record.Cause != key)
                continue;
            runs++;
            audit.Claim(key);
            await audit.TryAsync(AuditCheck.Runs, record, $"The run {key}", async () =>
            {
                var answers = stream.FirstOrDefault(raw => raw.Is<SolvesRecorded>());
                var replay = await ReplayAsync(audit, record, answers);
                CheckFallbacks(audit, stream, replay);
                solves += replay.Stages.Count;
                audit.Findings.AddRange(await proving);
                proving = Task.Run(() => Prove(replay, record));
                await audit.CompareAsync(AuditCheck.Runs, record, $"the run {key}", replay.Results, raw => raw == record || raw == answers || (raw.Stream == key && raw.Is<RunFellBack>()));
            });
        }

        audit.Findings.AddRange(await proving);
        return (runs, solves);
    }

    private static async Task<RunReplay> ReplayAsync(DayAudit audit, RawEvent record, RawEvent? solves)
    {
        var completed = (RunCompleted)record.Parse();
        var run = await RunReplay.RunOfAsync(completed, audit.Excerpt.History());
        if (run.Stream.Key != record.Stream)
            throw new ReplayException($"It describes the run {run.Stream.Key}.");

        // A run is abandoned when its time is up, so it began no earlier than this. One that follows a close began after that.
        var began = record.At - (2 * run.TimeAllowed);
        if (SubmissionAudit.CloseBefore(completed, audit.Excerpt) is { At: var closed } && closed > began)
            began = closed;

        // An approved case is made from the input of the run that solved the cases, which is judged there.
        var omissions = new Omissions(audit.Excerpt, completed.Kind == RunKind.ApprovedSced ? DateTimeOffset.MinValue : began - Omissions.CommitTime);
        try
        {
            return await RunReplay.OfAsync(completed, (SolvesRecorded?)solves?.Parse(), omissions.History());
        }
        catch (ReplayException failure) when (completed.EngineVersion != Clearing.Version)
        {
            throw new ReplayException($"{failure.Message} It ran on engine {completed.EngineVersion}, and this is {Clearing.Version}: verify it with the release that ran it.");
        }
        finally
        {
            omissions.ReportTo(audit, $"the run {record.Stream}");
        }
    }

    /// <summary>A failure cannot be proven, but it must not be hidden from the list of fallbacks.</summary>
    private static void CheckFallbacks(DayAudit audit, IReadOnlyList<RawEvent> stream, RunReplay replay)
    {
        var (record, completed) = (stream[0], (RunCompleted)stream[0].Parse());
        var listed = stream.Count(raw => raw.Is<RunFellBack>() && ((RunFellBack)raw.Parse()).Day == completed.Day);
        if (listed != replay.Fallbacks)
            audit.Report(AuditCheck.Runs, record.Sequence, $"The run {record.Stream} (event {record.Sequence}) lists {listed} fallbacks, and its record calls for {replay.Fallbacks}.");
    }

    private static Finding[] Prove(RunReplay replay, RawEvent record) =>
    [
        .. from stage in replay.Stages
           from fault in FaultsOf(stage.Solved).Take(3)
           select new Finding(AuditCheck.Runs, record.Sequence, $"The answer to the solve '{stage.Stage}' of the run {record.Stream} (event {record.Sequence}) does not hold: {fault}"),
    ];

    private static IEnumerable<string> FaultsOf(Solved solved)
    {
        try
        {
            return Clearing.Check(solved.Problem, solved.Result).Select(fault => fault.Message);
        }
        catch (Exception failure) when (Auditor.IsOfData(failure))
        {
            return [failure.Message];
        }
    }
}
