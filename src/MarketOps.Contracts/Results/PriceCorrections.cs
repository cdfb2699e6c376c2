namespace MarketOps.Contracts;

/// <summary>Operator: posts a new version of one period's prices. The versions before it stay visible.</summary>
public sealed record CorrectPrices : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public required MarketKind Market { get; init; }

    /// <summary>The beginning of a day-ahead hour that is posted, or of a real-time interval that is over.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>The version that it makes: 2 for a period's first correction, and then one more each time. Version 1 is the market's own.</summary>
    public required int Version { get; init; }

    /// <summary>The nodes that change; every bus if the period has no prices. A zone, hub or aggregate that is left out follows its buses.</summary>
    public IReadOnlyList<NodePrice> Nodes { get; init; } = [];

    /// <summary>For a day-ahead hour: the price of the scheduling reserve, if that changes.</summary>
    public decimal? SchedulingReservePrice { get; init; }

    /// <summary>For a real-time interval: the reserve zones whose prices change. A sub-zone that is left out moves with its parent.</summary>
    public IReadOnlyList<ZoneReservePrices> ReservePrices { get; init; } = [];

    /// <summary>For a real-time interval: the prices of regulation, if they change.</summary>
    public RegulationClearingPrices? RegulationPrices { get; init; }

    public required string Reason { get; init; }
}

/// <summary>A reserve zone's two prices in an interval, in $/MWh.</summary>
public sealed record ZoneReservePrices(string ReserveZone, decimal SynchronizedPrice, decimal NonSynchronizedPrice);

/// <summary>The two parts of an interval's regulation clearing price, in dollars for each MW held for an hour.</summary>
public sealed record RegulationClearingPrices(decimal CapabilityPrice, decimal PerformancePrice);

/// <summary>The three components of a node's price, in $/MWh. They are kept to six decimals.</summary>
public sealed record NodePrice(long PnodeId, decimal Energy, decimal Congestion = 0, decimal Loss = 0);

/// <summary>Public: the corrections of a day's prices, by period and then version.</summary>
public sealed record PriceCorrectionsQuery : Query<PriceCorrectionRow>
{
    public required DateOnly Day { get; init; }

    public required MarketKind Market { get; init; }
}

/// <param name="Start">The beginning of the period.</param>
/// <param name="Version">The version that the correction made.</param>
/// <param name="At">When it was made.</param>
/// <param name="Reason">The operator's reason.</param>
/// <param name="NodesChanged">How many nodes have another price than in the version before.</param>
/// <param name="SchedulingReservePrice">The reserve price from this version on, if this correction or an earlier one changed it.</param>
/// <param name="ReplacedSchedulingReservePrice">The reserve price before, if this correction changed it.</param>
public sealed record PriceCorrectionRow(
    DateTimeOffset Start, int Version, DateTimeOffset At, string Reason, int NodesChanged, decimal? SchedulingReservePrice, decimal? ReplacedSchedulingReservePrice)
{
    /// <summary>Every zone's real-time reserve prices from this version on, if this correction or an earlier one changed any.</summary>
    public IReadOnlyList<ZoneReservePrices>? ReservePrices { get; init; }

    /// <summary>Those before, if this correction changed any.</summary>
    public IReadOnlyList<ZoneReservePrices>? ReplacedReservePrices { get; init; }

    /// <summary>The regulation prices from this version on, if this correction or an earlier one changed them.</summary>
    public RegulationClearingPrices? RegulationPrices { get; init; }

    /// <summary>Those before, if this correction changed them.</summary>
    public RegulationClearingPrices? ReplacedRegulationPrices { get; init; }
}

/// <summary>The operator corrected a period's prices. It has the nodes that changed.</summary>
[PublishedOn(Topics.DayAheadPrices, Topics.RealTimePrices)]
public sealed record PriceCorrectionNotice(DateOnly OperatingDay, MarketKind Market, PriceCorrectionRow Correction, IReadOnlyList<PriceRow> Prices) : INotice;
