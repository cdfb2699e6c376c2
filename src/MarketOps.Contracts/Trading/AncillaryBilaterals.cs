namespace MarketOps.Contracts;

/// <summary>
/// Participant: as the buyer, reports a purchase of regulation or reserve. Once the seller confirms it, that much of the
/// buyer's obligation is the seller's (Manual 11, sections 3.2.3 and 4.2.5).
/// </summary>
public sealed record ReportAncillaryBilateral : ICommand
{
    /// <summary>The day on which it starts.</summary>
    public required DateOnly OperatingDay { get; init; }

    /// <summary>The buyer's own name for it, new for the day, of the same form as a participant's id.</summary>
    public required string Bilateral { get; init; }

    public required AncillaryService Service { get; init; }

    public required string Seller { get; init; }

    /// <summary>The beginning of its first hour.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>The end of its last hour, on the same day or a later one.</summary>
    public required DateTimeOffset End { get; init; }

    /// <summary>The MW in each hour.</summary>
    public decimal? Mw { get; init; }

    /// <summary>For reserve, in place of MW: a percentage of the buyer's obligation.</summary>
    public decimal? Percent { get; init; }

    /// <summary>Required for real-time reserve: <c>RTO</c>, which is the whole market, or a sub-zone.</summary>
    public string? ReserveZone { get; init; }
}

public enum AncillaryService
{
    Regulation,
    SynchronizedReserve,
    NonSynchronizedReserve,
    SchedulingReserve,
}

/// <summary>The regulation and reserve bilaterals that touch a day. Both sides see each.</summary>
public sealed record AncillaryBilateralsQuery : Query<AncillaryBilateralRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

/// <param name="Buyer">Who reported it.</param>
/// <param name="Status">Its status now.</param>
/// <param name="ConfirmBy">When it expires, unless it is confirmed.</param>
/// <param name="EndedAt">The first hour that no longer counts, if it was ended early.</param>
/// <param name="Terms">As reported.</param>
public sealed record AncillaryBilateralRow(string Buyer, BilateralStatus Status, DateTimeOffset ConfirmBy, DateTimeOffset? EndedAt, ReportAncillaryBilateral Terms);

/// <summary>The obligation that confirmed bilaterals move in each hour of a day: a row for each side.</summary>
public sealed record ObligationTransfersQuery : Query<ObligationTransferRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

/// <param name="HourBeginning">The hour.</param>
/// <param name="Participant">Whose obligation changes.</param>
/// <param name="Counterparty">The other side.</param>
/// <param name="Bilateral">The buyer's name for it.</param>
/// <param name="Service">Which obligation.</param>
/// <param name="ReserveZone">For reserve, where.</param>
/// <param name="Mw">What is added to the obligation: positive for the seller, negative for the buyer.</param>
/// <param name="Percent">The same, for one that is a percentage of the buyer's obligation.</param>
public sealed record ObligationTransferRow(
    DateTimeOffset HourBeginning, string Participant, string Counterparty, string Bilateral, AncillaryService Service, string? ReserveZone, decimal? Mw, decimal? Percent);

public sealed partial record MarketRules
{
    /// <summary>When a regulation or reserve bilateral must have been reported and confirmed, on the day after it starts.</summary>
    public TimeOnly AncillaryBilateralClose { get; init; } = new(16, 0);

    /// <summary>The longest regulation or reserve bilateral.</summary>
    public int MaxAncillaryBilateralDays { get; init; } = 366;
}

public static partial class FaultCodes
{
    /// <summary>
    /// A regulation bilateral is in MW. A reserve bilateral is in MW or a percentage, not both, and for real-time reserve names its zone (Manual 11, sections 3.2.3 and 4.2.5).
    /// </summary>
    public const string BadBilateralTerms = "bad-bilateral-terms";
}
