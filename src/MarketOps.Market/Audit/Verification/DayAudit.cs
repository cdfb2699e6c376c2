using MarketOps.Market.Rulebook;
using MarketOps.Market.Settlement;

namespace MarketOps.Market.Audit;

/// <summary>One day's audit so far: its findings, and which stored results a replay has accounted for.</summary>
internal sealed class DayAudit(Excerpt excerpt)
{
    private readonly ILookup<string, RawEvent> _byCause = excerpt.OfDay.Where(raw => raw.Actor == Actor.Market).ToLookup(raw => raw.Cause);
    private readonly HashSet<string> _replayed = [];

    public Excerpt Excerpt => excerpt;

    public List<Finding> Findings { get; } = [];

    public void Report(AuditCheck check, long? sequence, string message) => Findings.Add(new(check, sequence, message));

    /// <summary>Runs a check of one event, of which any failure is a finding.</summary>
    public async Task TryAsync(AuditCheck check, RawEvent raw, string subject, Func<Task> attempt)
    {
        try
        {
            await attempt();
        }
        catch (Exception failure) when (Auditor.IsOfData(failure))
        {
            Report(check, (failure as BadHistoryException)?.Sequence ?? raw.Sequence, $"{subject} (event {raw.Sequence}) cannot be repeated. {failure.Message}");
        }
    }

    /// <summary>Notes that the results of a cause are being checked.</summary>
    public void Claim(string cause) => _replayed.Add(cause);

    /// <summary>Compares what a step should have stored with what is stored under its cause.</summary>
    /// <param name="isRecord">The step's own record, which is not a result.</param>
    public async Task CompareAsync(AuditCheck check, RawEvent step, string subject, IReadOnlyList<PendingEvent> replayed, Func<RawEvent, bool> isRecord)
    {
        var expected = replayed.ToLookup(pending => pending.Stream.Key, pending => pending.Event);
        string[] elsewhere = [.. expected.Select(stream => stream.Key).Where(key => !excerpt.IsOfDay(key))];
        await excerpt.LoadAsync(elsewhere);
        var stored = _byCause[step.Cause].Concat(elsewhere.SelectMany(excerpt.Stream).Where(raw => raw.Cause == step.Cause && raw.Actor == Actor.Market))
            .Where(raw => !isRecord(raw)).ToLookup(raw => raw.Stream);
        foreach (var key in expected.Select(stream => stream.Key).Union(stored.Select(stream => stream.Key)))
        {
            foreach (var (raw, @event) in stored[key].Zip(expected[key]))
            {
                var type = StoredJson.Names[@event.GetType()];
                if ((raw.Type == type ? JsonComparison.Difference(raw.Json, StoredJson.Write(@event)) : $"it is a {raw.Type}, not a {type}") is { } difference)
                    Report(check, raw.Sequence, $"Event {raw.Sequence} of {key} is not what {subject} gives: {difference}.");
            }

            foreach (var raw in stored[key].Skip(expected[key].Count()))
                Report(check, raw.Sequence, $"Event {raw.Sequence} of {key} is stored as a result of {subject}, which gives no such event.");
            foreach (var @event in expected[key].Skip(stored[key].Count()))
                Report(check, step.Sequence, $"{key} lacks the {StoredJson.Names[@event.GetType()]} that {subject} gives.");
        }
    }

    public async Task ReportStrayResultsAsync()
    {
        // What the month's last day leaves to the next is a result too, though it is filed under no day.
        var month = Month.Of(excerpt.Day.Date);
        string[] left = excerpt.Day.Date == month.Last ? [ExcessDistributed.Stream(month).Key] : [];
        await excerpt.LoadAsync(left);
        foreach (var raw in excerpt.OfDay.Concat(left.SelectMany(excerpt.Stream)))
        {
            if (!StoredJson.Types.ContainsKey(raw.Type))
                Report(AuditCheck.Chain, raw.Sequence, $"Event {raw.Sequence} of {raw.Stream} is of the unknown type '{raw.Type}'.");
            else if (Results.NeedsStep(raw) && !(raw.Actor == Actor.Market && _replayed.Contains(raw.Cause)))
                Findings.Add(Results.Unaccounted(raw));
        }
    }
}
