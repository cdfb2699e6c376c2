using System.Runtime.InteropServices;

namespace MarketOps.Engine.Solver;

/// <summary>Sparse rows or columns: vector i holds the entries from <c>Starts[i]</c> up to the next start.</summary>
internal sealed class SparseVectors
{
    public List<int> Starts { get; } = [];

    public List<int> Indices { get; } = [];

    public List<double> Values { get; } = [];

    /// <summary>Sorts loose entries into so many vectors.</summary>
    public static SparseVectors Gather(int count, List<(int Vector, int Index, double Value)> entries)
    {
        var (vectors, next) = (new SparseVectors(), new int[count + 1]);
        foreach (var entry in entries)
            next[entry.Vector + 1]++;
        for (var vector = 0; vector < count; vector++)
            next[vector + 1] += next[vector];
        vectors.Starts.AddRange(next.AsSpan(0, count));
        CollectionsMarshal.SetCount(vectors.Indices, entries.Count);
        CollectionsMarshal.SetCount(vectors.Values, entries.Count);
        foreach (var (vector, index, value) in entries)
            (vectors.Indices[next[vector]], vectors.Values[next[vector]++]) = (index, value);
        return vectors;
    }

    /// <summary>Adds an entry to the last vector.</summary>
    public void Add(int index, double value)
    {
        Indices.Add(index);
        Values.Add(value);
    }

    public void Clear()
    {
        Starts.Clear();
        Indices.Clear();
        Values.Clear();
    }
}
