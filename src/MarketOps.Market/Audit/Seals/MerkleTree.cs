namespace MarketOps.Market.Audit;

/// <summary>The tree of RFC 6962: each level pairs the one below, and an odd hash at the end moves up as it is.</summary>
internal sealed class MerkleTree
{
    private readonly List<byte[][]> _levels;

    public MerkleTree(IEnumerable<byte[]> leaves, Hasher hasher)
    {
        _levels = [[.. leaves]];
        while (_levels[^1] is { Length: > 1 } below)
        {
            var level = new byte[(below.Length + 1) / 2][];
            for (var i = 0; i < level.Length; i++)
                level[i] = (2 * i) + 1 < below.Length ? hasher.Node(below[2 * i], below[(2 * i) + 1]) : below[2 * i];
            _levels.Add(level);
        }
    }

    /// <summary>In hex; null for a tree with no leaf.</summary>
    public string? Root => _levels[^1] is [var root] ? Convert.ToHexStringLower(root) : null;

    /// <summary>The root that some leaves and their <see cref="PathOf"/> lead to.</summary>
    /// <returns>Null if they do not fit a tree of that many leaves.</returns>
    public static string? RootFrom(IEnumerable<(int Index, byte[] Hash)> leaves, int count, IEnumerable<string> path, Hasher hasher)
    {
        SortedDictionary<int, byte[]> known = [];
        if (!leaves.All(leaf => leaf.Index >= 0 && leaf.Index < count && known.TryAdd(leaf.Index, leaf.Hash)) || known.Count == 0)
            return null;
        var given = new Queue<string>(path);
        for (; count > 1; count -= count / 2)
        {
            SortedDictionary<int, byte[]> above = [];
            foreach (var (index, hash) in known)
            {
                if (above.ContainsKey(index / 2))
                    continue;
                if ((index ^ 1) == count)
                    above[index / 2] = hash;
                else if ((known.GetValueOrDefault(index ^ 1) ?? (given.TryDequeue(out var next) ? Hasher.FromHex(next, Hasher.HashBytes) : null)) is { } beside)
                    above[index / 2] = index % 2 == 0 ? hasher.Node(hash, beside) : hasher.Node(beside, hash);
                else
                    return null;
            }

            known = above;
        }

        return given.Count == 0 ? Convert.ToHexStringLower(known[0]) : null;
    }

    /// <summary>The fewest hashes that join some leaves to the root: level by level from the leaves up, and from left to right.</summary>
    public List<string> PathOf(IEnumerable<int> indexes)
    {
        List<string> path = [];
        SortedSet<int> known = [.. indexes];
        foreach (var level in _levels)
        {
            path.AddRange(known.Select(index => index ^ 1).Where(beside => beside < level.Length && !known.Contains(beside)).Select(beside => Convert.ToHexStringLower(level[beside])));
            known = [.. known.Select(index => index / 2)];
        }

        return path;
    }
}
