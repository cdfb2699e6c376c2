using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

/// <summary>
/// A participant's net injection at a node: by hour day-ahead, and by interval in real time. Each of its resources has a position of its own,
/// and all else that it does at the node shares one.
/// </summary>
internal sealed class Position(long pnodeId, string? resource, OperatingDay day)
{
    public long PnodeId => pnodeId;

    public string? Resource => resource;

    public decimal[] DayAheadMw { get; } = new decimal[day.HourCount];

    public decimal[] RealTimeMw { get; } = new decimal[day.IntervalCount];

    /// <summary>By interval: whether a meter reading was missing.</summary>
    public bool[] Estimated { get; } = new bool[day.IntervalCount];

    public List<Citation> DayAheadFrom { get; } = [];

    public List<Citation> RealTimeFrom { get; } = [];

    public void AddRealTime(int interval, Fact mw, bool estimated = false)
    {
        RealTimeMw[interval] += mw.Value;
        Estimated[interval] |= estimated;
        RealTimeFrom.Extend(mw.Event, interval);
    }

    public void AddRealTimeHour(int hour, Fact mw)
    {
        for (var i = 0; i < OperatingDay.IntervalsPerHour; i++)
            AddRealTime((hour * OperatingDay.IntervalsPerHour) + i, mw);
    }
}

internal static class Citations
{
    /// <summary>Cites an event for one more interval, in one span where it was the last to be cited.</summary>
    public static void Extend(this List<Citation> cited, long sequence, int interval)
    {
        if (cited is [.., var last] && last.Event == sequence && last.Until == interval)
            cited[^1] = last with { Until = interval + 1 };
        else if (sequence > 0)
            cited.Add(new(sequence, interval, interval + 1));
    }
}
