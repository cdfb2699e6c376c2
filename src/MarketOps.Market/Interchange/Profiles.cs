using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Interchange;

/// <summary>Arithmetic on energy profiles: blocks in order that do not overlap, with no MW between them.</summary>
internal static class Profiles
{
    public static readonly TimeSpan Quarter = TimeSpan.FromMinutes(15);

    public static EnergyBlock? At(this IReadOnlyList<EnergyBlock> profile, DateTimeOffset instant)
    {
        for (var (low, high) = (0, profile.Count - 1); low <= high;)
        {
            var middle = (low + high) / 2;
            if (instant < profile[middle].Start)
                high = middle - 1;
            else if (instant >= profile[middle].End)
                low = middle + 1;
            else
                return profile[middle];
        }

        return null;
    }

    public static decimal MwAt(this IReadOnlyList<EnergyBlock> profile, DateTimeOffset instant) => profile.At(instant)?.Mw ?? 0;

    /// <summary>The profile with other blocks laid over it, in its shortest form.</summary>
    public static EnergyBlock[] Overlaid(this IReadOnlyList<EnergyBlock> profile, IReadOnlyList<EnergyBlock> over) =>
        Of(profile.Concat(over), at => over.At(at) ?? profile.At(at));

    /// <summary>The profile with other MW, which change only at the edges of its blocks and of some others. Times with none are left out.</summary>
    public static EnergyBlock[] With(this IReadOnlyList<EnergyBlock> profile, IEnumerable<EnergyBlock> edges, Func<DateTimeOffset, decimal> mwAt) =>
        Of(profile.Concat(edges), at => profile.At(at) is { } block && mwAt(at) is > 0 and var mw ? block with { Mw = mw } : null);

    /// <summary>The shortest profile that has, from each edge of some blocks to the next, the MW and price of the block given for that edge.</summary>
    public static EnergyBlock[] Of(IEnumerable<EnergyBlock> edges, Func<DateTimeOffset, EnergyBlock?> blockAt)
    {
        DateTimeOffset[] times = [.. edges.SelectMany(block => new[] { block.Start.ToUniversalTime(), block.End.ToUniversalTime() }).Distinct().Order()];
        List<EnergyBlock> blocks = [];
        foreach (var (start, end) in times.Zip(times.Skip(1)))
        {
            if (blockAt(start) is not { } block)
                continue;
            if (blocks is [.., var last] && (last.End, last.Mw, last.Price) == (start, block.Mw, block.Price))
                blocks[^1] = last with { End = end };
            else
                blocks.Add(block with { Start = start, End = end });
        }

        return [.. blocks];
    }

    public static IEnumerable<DateTimeOffset> Steps(DateTimeOffset from, DateTimeOffset until, TimeSpan step)
    {
        for (var at = from; at < until; at += step)
            yield return at;
    }

    /// <summary>The first five-minute interval that begins after an instant. Nothing changes one that has begun.</summary>
    public static DateTimeOffset NextInterval(DateTimeOffset now) => now.Floor(OperatingDay.Interval) + OperatingDay.Interval;
}
