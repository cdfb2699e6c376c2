namespace MarketOps.Sandbox;

/// <summary>Random numbers that depend only on the seed, a key and an instant, and so not on what was drawn before.</summary>
internal sealed class Draws(int seed)
{
    /// <summary>Evenly spread from 0 up to, but not including, 1.</summary>
    public double Uniform(string key, DateTimeOffset at)
    {
        // FNV-1a, since string.GetHashCode differs between processes.
        var hash = 0xCBF29CE484222325;
        foreach (var character in key)
            hash = (hash ^ character) * 0x100000001B3;
        return (Mix(Mix(hash ^ Mix((ulong)seed)) + (ulong)at.UtcTicks) >> 11) / (double)(1UL << 53);
    }

    /// <summary>Evenly spread from −1 to 1.</summary>
    public double Signed(string key, DateTimeOffset at) => (2 * Uniform(key, at)) - 1;

    /// <summary>Wanders between −1 and 1 without jumps, as weather does, passing through a new draw once in each period.</summary>
    public double Drift(string key, DateTimeOffset at, TimeSpan period)
    {
        var sinceKnot = TimeSpan.FromTicks(at.UtcTicks % period.Ticks);
        return double.Lerp(Signed(key, at - sinceKnot), Signed(key, at - sinceKnot + period), sinceKnot / period);
    }

    /// <summary>The finalizer of SplitMix64.</summary>
    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
