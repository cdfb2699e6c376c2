using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

/// <summary>A participant's net injection at a node: by hour day-ahead, and by interval in real time.</summary>
/// <param name="Estimated">The intervals in which a meter reading was missing.</param>
internal sealed record NodePosition(long PnodeId, decimal[] DayAheadMw, decimal[] RealTimeMw, int[] Estimated);

internal sealed record StatementLine(string LineItem, decimal Amount);

[StoredAs("statement_issued_v1")]
internal sealed record StatementIssued(DateOnly Day, DateTimeOffset Start, string Account, IReadOnlyList<StatementLine> Lines, IReadOnlyList<NodePosition> Positions)
{
    public static StreamId<Latest<StatementIssued>> Stream(DateOnly day, string account) => new($"statement/{day.Iso()}/{account}");
}

/// <param name="Read">The sequence of the last event of each stream that the statements were made from.</param>
[StoredAs("day_settled_v1")]
internal sealed record DaySettled(DateOnly Day, int RulebookVersion, long[] Read)
{
    public static StreamId<Latest<DaySettled>> Stream(DateOnly day) => new($"settlement/{day.Iso()}");
}

internal sealed record LedgerView(string Id, IReadOnlyList<LedgerRow> Rows) : IView;

internal sealed record PositionsView(string Id, DateTimeOffset Start, string Participant, IReadOnlyList<NodePosition> Positions) : IView
{
    public IEnumerable<PositionRow> Rows(MarketKind market) => Positions.SelectMany(position => market == MarketKind.DayAhead
        ? position.DayAheadMw.Select((mw, hour) => new PositionRow(Start + (hour * OperatingDay.Hour), Participant, position.PnodeId, mw, false))
        : position.RealTimeMw.Select((mw, interval) =>
            new PositionRow(Start + (interval * OperatingDay.Interval), Participant, position.PnodeId, mw, Array.BinarySearch(position.Estimated, interval) >= 0)));
}
