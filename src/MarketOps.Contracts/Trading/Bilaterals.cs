namespace MarketOps.Contracts;

/// <summary>Participant: reports a sale between two participants, as either side. It settles once the other side confirms it.</summary>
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

/// <summary>Participant: agrees to a bilateral that the other side reported.</summary>
public sealed record ConfirmBilateral : ICommand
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
}

/// <summary>A day's bilaterals. Both sides see each.</summary>
public sealed record BilateralsQuery : Query<BilateralRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

public sealed record BilateralRow(string ReportedBy, BilateralStatus Status, ReportBilateral Terms);
