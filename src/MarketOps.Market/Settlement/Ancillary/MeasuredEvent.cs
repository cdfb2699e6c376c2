using MarketOps.Market.Reserves;

namespace MarketOps.Market.Settlement;

/// <summary>A synchronized reserve event, with the responses that have been measured so far.</summary>
/// <param name="Sequence">That of its call.</param>
/// <param name="Held">What each resource held at the call.</param>
/// <param name="Responses">Each with the event that measured it.</param>
internal sealed record MeasuredEvent(long Sequence, ReserveEventCalled Call, DateTimeOffset? End, IReadOnlyDictionary<string, HeldReserve> Held, Stored<ReserveResponseRow>[] Responses)
{
    public IEnumerable<Stored<ReserveResponseRow>> Shortfalls => Responses.Where(response => response.Event.ShortfallMw > 0);

    /// <summary>The events that were called on a day.</summary>
    public static async Task<MeasuredEvent[]> ReadAsync(DateOnly date, History history)
    {
        var steps = await history.ScanStoredAsync<object>([ReserveEventCalled.Stream(date)]);
        List<MeasuredEvent> events = [];
        foreach (var (call, end) in steps.Aggregate(ReserveEvents.Empty, (known, step) => known.Evolve(step.Event)).All)
        {
            var recorded = await history.ScanStoredAsync<object>([ReserveResponses.Stream(date, call.Event)]);
            var responses = recorded.Aggregate(ReserveResponses.Empty, (known, step) => known.Evolve(step.Event));
            var measuredBy = recorded.SelectMany(step => (step.Event as ReserveResponsesMeasured)?.Responses ?? [], (step, response) => (response.Resource, step.Sequence)).ToDictionary();
            events.Add(new(
                steps.First(step => call.Equals(step.Event)).Sequence, call, end, responses.Held,
                [.. responses.Rows(call.Event).Select(row => new Stored<ReserveResponseRow>(measuredBy[row.Resource], row))]));
        }

        return [.. events];
    }
}
