using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;

namespace MarketOps.Market.Platform;

/// <summary>Keeps what was used lately, in two generations: when the young one is full the old one is dropped. So a hit needs no bookkeeping.</summary>
internal sealed class RecentTable<TKey, TValue>(int generationSize)
    where TKey : notnull
{
    private ConcurrentDictionary<TKey, TValue> _young = [], _old = [];
    private int _added;

    public bool TryGet(TKey key, [MaybeNullWhen(false)] out TValue value)
    {
        if (_young.TryGetValue(key, out value))
            return true;
        if (!_old.TryGetValue(key, out value))
            return false;
        Put(key, value);
        return true;
    }

    public void Put(TKey key, TValue value)
    {
        if (!_young.TryAdd(key, value))
            _young[key] = value;
        else if (Interlocked.Increment(ref _added) % generationSize == 0)
            (_old, _young) = (_young, []);
    }
}
