using MarketOps.Market.Regulation;
using MarketOps.Market.Reserves;

namespace MarketOps.Market.Performance;

/// <summary>What one resource had to follow in an hour.</summary>
/// <param name="HistoricScore">As it was when the resource was assigned.</param>
/// <param name="AssignedMw">For each ten seconds; null where it is not to be scored.</param>
internal sealed record Duty(string Participant, string Resource, RegulationSignal Signal, decimal HistoricScore, double?[] AssignedMw)
{
    /// <summary>The hour's duties in the order of their resources, less the null periods of Manual 12, sections 4.45.8 and 4.45.10.</summary>
    public static async Task<Duty[]> ReadAsync(DateOnly date, DateTimeOffset hour, MarketRules rules, History history)
    {
        var changes = (await history.ScanAsync<RegulationAssigned>([RegulationAssigned.Stream(date)])).Where(change => change.HourBeginning == hour).ToArray();
        if (!changes.Any(change => change.Assignments.Count > 0))
            return [];

        var regulators = await Regulators.ReadAsync(history);
        var reserveEvents = await ReserveEventsAsync(date, hour.AddMinutes(-rules.RegulationRecoveryMinutes), history);
        SortedDictionary<string, Duty> duties = new(StringComparer.Ordinal);
        for (var i = 0; i < PerformanceScore.IntervalsPerHour; i++)
        {
            var instant = hour.AddSeconds(i * PerformanceScore.IntervalSeconds);
            var underWay = Array.FindAll(reserveEvents, called => instant >= called.Start && !(instant >= called.End?.AddMinutes(rules.RegulationRecoveryMinutes)));
            foreach (var assigned in changes.LastOrDefault(change => change.From <= instant)?.Assignments.Where(assigned => assigned.Mw > 0) ?? [])
            {
                var key = $"{assigned.Resource} {assigned.Signal}";
                if (!duties.TryGetValue(key, out var duty))
                    duties[key] = duty = new(assigned.Participant, assigned.Resource, assigned.Signal, assigned.HistoricScore, new double?[PerformanceScore.IntervalsPerHour]);

                var isCalled = underWay.Any(called => called.Buses?.Contains(regulators.Find(duty.Resource)!.Bus) ?? true);
                if (!isCalled && instant >= assigned.NotifiedAt.AddMinutes(rules.RegulationNoticeMinutes))
                    duty.AssignedMw[i] = (double)assigned.Mw;
            }
        }

        return [.. duties.Values];
    }

    /// <summary>Several duties as one. Ten seconds in which one of them lacks data are a gap for all.</summary>
    public static Following?[] Together(IEnumerable<Duty> duties, RegulationTelemetry telemetry)
    {
        var (sums, gaps) = (new Following?[PerformanceScore.IntervalsPerHour], new bool[PerformanceScore.IntervalsPerHour]);
        foreach (var duty in duties)
        {
            foreach (var (i, reading) in telemetry.Readings(duty.Resource, duty.Signal).Index())
            {
                if (duty.AssignedMw[i] is not { } mw)
                    continue;

                var sum = sums[i].GetValueOrDefault();
                gaps[i] |= reading is null;
                sums[i] = gaps[i] ? null : new(sum.SignalMw + (reading!.Value.Signal * mw), sum.ResponseMw + reading.Value.ResponseMw, sum.AssignedMw + mw);
            }
        }

        return sums;
    }

    // An event of the evening before can run past midnight.
    private static async Task<(DateTimeOffset Start, DateTimeOffset? End, HashSet<long>? Buses)[]> ReserveEventsAsync(DateOnly date, DateTimeOffset endingAfter, History history)
    {
        var events = await history.ScanAsync<object>([ReserveEventCalled.Stream(date.AddDays(-1)), ReserveEventCalled.Stream(date)]);
        var ends = events.OfType<ReserveEventEnded>().ToLookup(ended => (ended.Day, ended.Event), ended => (DateTimeOffset?)ended.End);
        return
        [
            .. from called in events.OfType<ReserveEventCalled>()
               let end = ends[(called.Day, called.Event)].LastOrDefault()
               where !(end <= endingAfter)
               select (called.Start, end, called.Buses?.ToHashSet()),
        ];
    }
}
