using MarketOps.Market.Metering;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;
using Wolverine.Persistence.Sagas;

namespace MarketOps.Market.Reserves;

public sealed record ReserveEventTick([property: SagaIdentity] string Id, DateTimeOffset Now);

/// <summary>Measures an event's generators once their telemetry is in, and later records a shortfall for each demand resource that sent no data.</summary>
public sealed class ReserveEventSaga : DeadlineSaga
{
    public required string EventId { get; set; }

    internal override string NextStep => $"Measure the responses to the reserve event {EventId}";

    public async Task Handle(ReserveEventTick tick, SagaContext context, CancellationToken cancellation)
    {
        if (tick.Now < DueAt)
            return;
        if (await context.StepAsync(MeasureAsync, cancellation) is { } loadDataDue)
            DueAt = loadDataDue;
        else
            MarkCompleted();
    }

    /// <returns>When load data that is still missing falls due.</returns>
    private async Task<DateTimeOffset?> MeasureAsync(Transaction transaction)
    {
        await transaction.LockAsync(ReserveEventRules.Lock);
        var (history, stream) = (transaction.History, ReserveResponses.Stream(Day, EventId));
        var (rulebooks, responses) = (await history.ReadAsync(Rulebooks.Stream), await history.ReadAsync(stream));
        var (call, end) = (await history.ReadAsync(ReserveEventCalled.Stream(Day))).Find(EventId)!;
        var verification = new Verification(call.Start, end, rulebooks.Day(Day).Rules);
        var (silent, loadDataDue) = (responses.Held.Values.Where(held => held.IsLoad() && !responses.Measured.ContainsKey(held.Resource)).ToArray(), ReserveEventRules.LoadDataDue(Day, rulebooks));
        var measured = DueAt < loadDataDue
            ? await GeneratorsAsync(call, verification, responses, history)
            : silent.Select(held => verification.Judge(held.Participant, held.Resource, held, call.Percent, responseMw: null));
        if (measured.Where(response => !responses.Measured.ContainsKey(response.Resource)).OrderBy(response => response.Resource, StringComparer.Ordinal).ToArray() is [_, ..] fresh)
            transaction.Append([stream.Append(new ReserveResponsesMeasured(Day, EventId, fresh))], Actor.Market, cause: stream.Key);
        return DueAt < loadDataDue && silent.Length > 0 ? loadDataDue : null;
    }

    /// <summary>Those that held synchronized reserve, and any other in the zone that responded.</summary>
    private static async Task<IEnumerable<ReserveResponse>> GeneratorsAsync(ReserveEventCalled call, Verification verification, ReserveResponses responses, History history)
    {
        var members = await history.ReadAsync(Members.Stream);
        var (first, last, buses) = (call.Start - Verification.Margin, verification.LastNeeded(isBatchLoad: false), call.Buses?.ToHashSet());
        var reports = await history.ScanAsync<TelemetryReported>(Telemetry.Streams(first, last, members));
        var samples = reports.Where(report => report.At >= first && report.At <= last)
            .SelectMany(report => report.Resources, (report, reading) => (reading.Resource, Sample: new Sample(report.At, reading.Mw)))
            .ToLookup(entry => entry.Resource, entry => entry.Sample);

        // Of two readings for one instant the later stands, and the operator's streams are read last.
        return
            from resource in members.Resources.Values
            where resource.External is null && buses?.Contains(resource.Bus) != false
            let held = responses.Held.GetValueOrDefault(resource.Resource)
            let output = samples[resource.Resource].Reverse().DistinctBy(sample => sample.At).OrderBy(sample => sample.At).ToArray()
            let responseMw = verification.ResponseMw(output, held?.Regulating)
            where responseMw > 0 || held?.SynchronizedMw() > 0
            select verification.Judge(resource.Owner, resource.Resource, held, call.Percent, responseMw);
    }
}
