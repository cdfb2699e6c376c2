namespace MarketOps.Contracts;

/// <summary>
/// Participant: bids an import, an export or a wheel into the day-ahead market. It is financial: only a tag makes power flow.
/// A revision with no hours withdraws it.
/// </summary>
public sealed record SubmitExternalTransaction : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    /// <summary>The sender's own id for it, within the day.</summary>
    public required string Transaction { get; init; }

    /// <summary>The sender's own count, from 1, for this day and transaction.</summary>
    public required long Revision { get; init; }

    public required ExternalPricing Pricing { get; init; }

    /// <summary>Where it injects: a neighbour's interface for an import or a wheel. An export that leaves it out buys at its sink.</summary>
    public long? SourcePnodeId { get; init; }

    /// <summary>Where it withdraws: a neighbour's interface for an export or a wheel. An import that leaves it out sells at its source.</summary>
    public long? SinkPnodeId { get; init; }

    /// <summary>The sender's transmission reservation. Only an import may leave it out, and is then on spot service.</summary>
    public string? TransmissionReservation { get; init; }

    public required IReadOnlyList<ExternalHour> Hours { get; init; }
}

public enum ExternalPricing
{
    /// <summary>It clears at any price.</summary>
    Fixed,

    /// <summary>An import sells at or above its price, and an export buys at or below it. It names its interface and no other node.</summary>
    Dispatchable,

    /// <summary>It clears when the sink's LMP less the source's is at or below its price.</summary>
    UpTo,
}

/// <param name="Price">In $/MWh. A fixed transaction has none.</param>
public sealed record ExternalHour(DateTimeOffset HourBeginning, decimal Mw, decimal? Price = null);

/// <summary>The day-ahead imports, exports and wheels that stand for a day. What cleared is in the awards.</summary>
public sealed record ExternalTransactionsQuery : Query<ExternalTransactionRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

/// <param name="Kind">Import, export or wheel.</param>
public sealed record ExternalTransactionRow(string Participant, AwardKind Kind, SubmitExternalTransaction Bid);

public static partial class FaultCodes
{
    /// <summary>A day-ahead external transaction's reservation must be willing to pay congestion (Manual 11 of 2005, section 7).</summary>
    public const string UnwillingToPayCongestion = "unwilling-to-pay-congestion";
}
