namespace MarketOps.Market.Platform;

/// <summary>
/// The locks and streams that a decision needs, learnt by running it. A lock that is not held is only noted, and a stream that is not
/// loaded is noted and guessed from the cache. All that was noted is then taken in one round trip, and the decision is run again:
/// only a run that guessed nothing counts. So a batch costs the round trips of a single command, and everyone locks in the
/// order of the keys, which rules out deadlock.
/// </summary>
internal sealed class Needs
{
    /// <summary>Advisory locks live in a table of fixed size, which the whole server shares.</summary>
    public const int MostLocks = 1_000;

    /// <summary>Whether each key is locked exclusively.</summary>
    public SortedDictionary<string, bool> Locks { get; } = new(StringComparer.Ordinal);

    public HashSet<StreamId> Streams { get; } = [];

    /// <summary>Whether the transaction holds all of <see cref="Locks"/>.</summary>
    public bool AreLocked { get; set; }

    public bool WereGuessed { get; set; }

    public bool AreMet => AreLocked && !WereGuessed;

    public bool HasTooManyLocks { get; private set; }

    public void Lock(string key, bool exclusive)
    {
        var isKnown = Locks.TryGetValue(key, out var isExclusive);

        // One more is allowed for the sender's own lock.
        if (!isKnown && Locks.Count > MostLocks)
            HasTooManyLocks = true;
        else if (!isKnown || (exclusive && !isExclusive))
            (Locks[key], AreLocked) = (exclusive, false);
    }

    /// <summary>Adds another decision's needs to these, unless a lock of theirs excludes one of these.</summary>
    public bool TryJoin(Needs other)
    {
        if (other.Locks.Any(wanted => Locks.TryGetValue(wanted.Key, out var isExclusive) && (isExclusive || wanted.Value)))
            return false;
        foreach (var (key, exclusive) in other.Locks)
            Locks[key] = exclusive;
        Streams.UnionWith(other.Streams);
        return true;
    }

    public void Guess(StreamId stream)
    {
        Streams.Add(stream);
        WereGuessed = true;
    }
}
