namespace MarketOps.Contracts;

/// <summary>Participant: reports a sale of energy between two participants, as either side. It settles once the other side confirms it.</summary>
public sealed record ReportBilateral : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    /// <summary>The reporter's own name for it, new for the day, of the same form as a participant's id.</summary>
    public required string Bilateral { get; init; }

    public required string Seller { get; init; }

    public required string Buyer { get; init; }

    /// <summary>The market whose prices it settles at.</summary>
    public required MarketKind Market { get; init; }

    /// <summary>Where the energy changes hands. The buyer bears congestion and losses from here to the sink.</summary>
    public required long SourcePnodeId { get; init; }

    public required long SinkPnodeId { get; init; }

    public required IReadOnlyList<HourlyMw> Hours { get; init; }
}

/// <summary>A command about a bilateral of any kind that has been reported.</summary>
public interface IBilateralStep
{
    /// <summary>The day on which the bilateral starts.</summary>
    DateOnly OperatingDay { get; }

    string ReportedBy { get; }

    string Bilateral { get; }
}

/// <summary>Participant: agrees to a bilateral that the other side reported.</summary>
public sealed record ConfirmBilateral : ICommand, IBilateralStep
{
    public required DateOnly OperatingDay { get; init; }

    public required string ReportedBy { get; init; }

    public required string Bilateral { get; init; }
}

/// <summary>Participant: turns down a bilateral that the other side reported.</summary>
public sealed record RejectBilateral : ICommand, IBilateralStep
{
    public required DateOnly OperatingDay { get; init; }

    public required string ReportedBy { get; init; }

    public required string Bilateral { get; init; }

    public string? Reason { get; init; }
}

/// <summary>Participant: takes back a bilateral that it reported, before the other side answers.</summary>
public sealed record WithdrawBilateral : ICommand, IBilateralStep
{
    public required DateOnly OperatingDay { get; init; }

    public required string ReportedBy { get; init; }

    public required string Bilateral { get; init; }
}

/// <summary>Participant: as either side, ends a confirmed bilateral at the beginning of the current hour.</summary>
public sealed record EndBilateral : ICommand, IBilateralStep
{
    public required DateOnly OperatingDay { get; init; }

    public required string ReportedBy { get; init; }

    public required string Bilateral { get; init; }
}

public enum MarketKind
{
    DayAhead,
    RealTime,
}

public sealed record HourlyMw(DateTimeOffset HourBeginning, decimal Mw);

public enum BilateralStatus
{
    Reported,
    Confirmed,
    Rejected,
    Withdrawn,

    /// <summary>It was not confirmed in time.</summary>
    Expired,

    /// <summary>It was confirmed, and counts only for the hours before it was ended.</summary>
    Ended,
}

/// <summary>A day's energy bilaterals. Both sides see each.</summary>
public sealed record BilateralsQuery : Query<BilateralRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

/// <param name="ReportedBy">Who reported it.</param>
/// <param name="Status">Its status now.</param>
/// <param name="Terms">As reported.</param>
/// <param name="EndedAt">The first hour that no longer counts, if it was ended early.</param>
public sealed record BilateralRow(string ReportedBy, BilateralStatus Status, ReportBilateral Terms, DateTimeOffset? EndedAt);
