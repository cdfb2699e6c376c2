namespace MarketOps.Market.Platform;

/// <summary>An event as it was read from a stream.</summary>
internal readonly record struct StoredEvent(string Stream, long Version, long Sequence, object Data);

/// <summary>The events of a stream whose versions are above <paramref name="After"/>, and no higher than <paramref name="UpTo"/>.</summary>
internal readonly record struct StreamRange(string Stream, long After, long UpTo);

/// <param name="Wanted">In the order of taking, each with whether it is exclusive.</param>
internal sealed record LockRequest(SortedDictionary<string, bool> Wanted, bool Wait);

/// <summary>A state whose streams can be found by what is in them. Its id is its stream's key.</summary>
internal interface IFindable : IView
{
    /// <summary>How the key of each of its streams begins.</summary>
    static abstract string KeyPrefix { get; }

    new string Id { get; set; }
}

/// <summary>Where a <see cref="History"/> gets its events: the live store, or an auditor's copy of a part of it.</summary>
internal interface IEventSource
{
    /// <param name="locks">Taken first, in the same round trip.</param>
    /// <returns>Each stream's events in order; null if a lock was not free and was not to be waited for.</returns>
    Task<ILookup<string, StoredEvent>?> ReadAsync(StreamRange[] ranges, LockRequest? locks);

    /// <summary>The streams of some events, each with the highest version among them.</summary>
    Task<Dictionary<string, long>> VersionsAtAsync(long[] sequences);

    /// <summary>The keys of the streams whose present states pass a filter.</summary>
    Task<IEnumerable<string>> FindAsync<TState>(Func<IQueryable<TState>, IQueryable<TState>> filter)
        where TState : class, IStreamState<TState>, IFindable;

    /// <summary>A replay has searched only the streams that its decision read. An audit may ask which others would have passed.</summary>
    Task NoteSearchAsync<TState>(Func<IQueryable<TState>, IQueryable<TState>> filter)
        where TState : class, IStreamState<TState>, IFindable => Task.CompletedTask;

    Task<TView?> ViewAsync<TView>(string id)
        where TView : class, IView;
}
