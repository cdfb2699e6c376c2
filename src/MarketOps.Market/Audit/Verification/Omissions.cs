namespace MarketOps.Market.Audit;

/// <summary>
/// Watches a replay's reads for what the step left out: an event that was stored well before the step began, in a stream that it asked
/// for or would have found, and that lies past the place to which it says that it read.
/// </summary>
/// <param name="before">Whatever was decided before this time had been committed when the step read its input.</param>
internal sealed class Omissions(Excerpt excerpt, DateTimeOffset before) : IEventSource
{
    /// <summary>Far longer than a command takes from its decision to its commit.</summary>
    public static readonly TimeSpan CommitTime = TimeSpan.FromMinutes(1);

    private Dictionary<string, long> _pins = [];

    /// <summary>The first that was left out of each stream.</summary>
    public HashSet<RawEvent> Found { get; } = [];

    public History History() => new(this, excerpt.Cache);

    public async Task<ILookup<string, StoredEvent>?> ReadAsync(StreamRange[] ranges, LockRequest? locks)
    {
        var events = await excerpt.ReadAsync(ranges, locks);
        foreach (var range in ranges)
        {
            if (excerpt.Stream(range.Stream) is var stream && range.UpTo < stream.Count && stream[(int)range.UpTo] is var next && next.At < before)
                Found.Add(next);
        }

        return events;
    }

    public async Task NoteSearchAsync<TState>(Func<IQueryable<TState>, IQueryable<TState>> filter)
        where TState : class, IStreamState<TState>, IFindable
    {
        // One that changed around the time of the step may rightly have been passed over, so only those that were at rest are judged.
        string[] unread = [.. (await excerpt.KeysUnderAsync(TState.KeyPrefix)).Where(key => !_pins.ContainsKey(key) && excerpt.Stream(key) is [.., var last] && last.At < before)];
        if (unread.Length == 0)
            return;
        Found.UnionWith((await excerpt.History().PassingAsync(unread, filter)).Select(state => excerpt.Stream(state.Id)[0]));
    }

    public async Task<Dictionary<string, long>> VersionsAtAsync(long[] sequences) => _pins = await excerpt.VersionsAtAsync(sequences);

    public Task<IEnumerable<string>> FindAsync<TState>(Func<IQueryable<TState>, IQueryable<TState>> filter)
        where TState : class, IStreamState<TState>, IFindable => excerpt.FindAsync(filter);

    public Task<TView?> ViewAsync<TView>(string id)
        where TView : class, IView => excerpt.ViewAsync<TView>(id);

    public void ReportTo(DayAudit audit, string subject)
    {
        foreach (var raw in Found)
            audit.Report(AuditCheck.Submissions, raw.Sequence, $"Event {raw.Sequence} of {raw.Stream} was stored at {raw.At.Iso()}, in time for {subject}, which left it out.");
    }
}
