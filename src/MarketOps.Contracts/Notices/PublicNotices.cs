namespace MarketOps.Contracts;

/// <summary>Every node's price in one period, in $/MWh: each hour when the day-ahead market is posted, and each real-time interval.</summary>
/// <param name="OperatingDay">The day that the period is in.</param>
/// <param name="Market">Which market.</param>
/// <param name="Start">The beginning of the period.</param>
/// <param name="PnodeIds">The nodes, in the order of the four lists of prices.</param>
/// <param name="Lmp">The sum of the three components.</param>
/// <param name="Energy">The energy component.</param>
/// <param name="Congestion">The congestion component.</param>
/// <param name="Loss">The loss component.</param>
/// <param name="Constraints">The transmission limits that bound.</param>
[PublishedOn(Topics.DayAheadPrices, Topics.RealTimePrices)]
public sealed record PriceNotice(
    DateOnly OperatingDay,
    MarketKind Market,
    DateTimeOffset Start,
    IReadOnlyList<long> PnodeIds,
    IReadOnlyList<decimal> Lmp,
    IReadOnlyList<decimal> Energy,
    IReadOnlyList<decimal> Congestion,
    IReadOnlyList<decimal> Loss,
    IReadOnlyList<ConstraintRow> Constraints) : INotice;

/// <summary>A step of an operating day has happened.</summary>
[PublishedOn(Topics.Timeline)]
public sealed record TimelineNotice(DateOnly OperatingDay, TimelineRow Entry) : INotice;

/// <summary>A real-time interval is short of energy or reserve, or has generation that cannot back down.</summary>
[PublishedOn(Topics.Alerts)]
public sealed record ImbalanceNotice(DateOnly OperatingDay, DateTimeOffset Start, decimal UnservedMw, decimal SurplusMw, decimal ReserveShortMw) : INotice;

/// <summary>The operator declared an alert or an emergency, or lifted it if it has no hours.</summary>
[PublishedOn(Topics.Alerts)]
public sealed record AlertNotice(DateOnly OperatingDay, AlertRow Alert) : INotice;

/// <summary>The operator moved a window's close later.</summary>
[PublishedOn(Topics.Alerts)]
public sealed record GateExtensionNotice(DateOnly OperatingDay, Window Window, DateTimeOffset Until, string Reason) : INotice;
