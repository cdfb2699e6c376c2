using JasperFx.Events;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

/// <summary>One version of an account's statement.</summary>
internal sealed record StatementView(string Id, DateTimeOffset IssuedAt, StatementIssued Issued) : IView
{
    // Padded, so that versions sort as numbers.
    public static string IdOf(DateOnly day, int version, string account) => ViewId.Of(day, $"{version:D4}", account);

    public IEnumerable<StatementRow> Rows() =>
        Issued.Lines.Select(line => new StatementRow(Issued.Day, Issued.Version, Issued.Status, IssuedAt, Issued.Account, line.LineItem, line.Amount, line.Adjustment));
}

/// <summary>An account's latest statement for a day.</summary>
internal sealed record LedgerView(string Id, StatementIssued Issued) : IView;

internal sealed record JournalView(string Id, JournalRow[] Rows) : IView;

internal sealed record SettlementView(string Id, SettlementRow Row) : IView
{
    public static SettlementView Of(DaySettled e, IEvent stored) =>
        Of(stored, new(e.Day, e.Version, e.Status, stored.Timestamp.ToUniversalTime(), e.Reasons, e.RulebookVersion, e.RulesCorrected, null));

    public static SettlementView Of(SettlementWithheld e, IEvent stored) =>
        Of(stored, new(e.Day, null, e.Status, stored.Timestamp.ToUniversalTime(), e.Reasons, e.RulebookVersion, e.RulesCorrected, e.Because));

    // On a simulated clock, several can have one instant.
    private static SettlementView Of(IEvent stored, SettlementRow row) => new(ViewId.Of(row.OperatingDay, stored.Timestamp, $"{row.Version:D4}"), row);
}

internal sealed record PositionsView(string Id, PositionsSettled Settled) : IView
{
    public IEnumerable<PositionRow> Rows(MarketKind market, long? pnodeId)
    {
        var (_, start, participant, positions, _) = Settled;
        return positions.Where(position => (pnodeId ?? position.PnodeId) == position.PnodeId).SelectMany(position => market == MarketKind.DayAhead
            ? position.DayAheadMw.Select((mw, hour) => new PositionRow(start + (hour * OperatingDay.Hour), participant, position.PnodeId, mw, false))
            : position.RealTimeMw.Select((mw, interval) =>
                new PositionRow(start + (interval * OperatingDay.Interval), participant, position.PnodeId, mw, Array.BinarySearch(position.Estimated, interval) >= 0)));
    }
}
