namespace MarketOps.Market.Platform;

/// <summary>The events of a batch's earlier commands. They may never be stored, so nothing that is folded from them reaches the cache.</summary>
internal sealed class Supposition
{
    private readonly Dictionary<string, List<object>> _events = [];
    private readonly Dictionary<StreamId, (object State, int Events)> _folded = [];

    public HashSet<StreamId> Streams { get; } = [];

    public void Add(IEnumerable<PendingEvent> events)
    {
        foreach (var (stream, @event) in events)
        {
            if (Streams.Add(stream))
                _events.TryAdd(stream.Key, []);
            _events[stream.Key].Add(@event);
        }
    }

    public IEnumerable<object> EventsOf(string key) => _events.GetValueOrDefault(key) ?? [];

    public object Fold(StreamId stream, object stored)
    {
        if (!_events.TryGetValue(stream.Key, out var events))
            return stored;
        var (state, count) = _folded.GetValueOrDefault(stream, (stored, 0));
        while (count < events.Count)
            state = stream.Evolve(state, events[count++]);
        _folded[stream] = (state, count);
        return state;
    }
}
