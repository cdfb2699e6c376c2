namespace MarketOps.Contracts;

/// <summary>Operator and settlement: all the financial transmission rights that a participant holds in a month. A settled day that it changes is settled again.</summary>
public sealed record RecordFtrHoldings : ICommand
{
    /// <summary>Its first day.</summary>
    public required DateOnly Month { get; init; }

    public required string Participant { get; init; }

    /// <summary>Above the last one accepted for the participant and month, whose holdings these replace.</summary>
    public required long Revision { get; init; }

    public required IReadOnlyList<FtrHolding> Holdings { get; init; }
}

/// <summary>A right to the day-ahead congestion price at a sink less that at a source, in every hour.</summary>
public sealed record FtrHolding
{
    /// <summary>Its id among the participant's. A statement's amounts have it as their resource.</summary>
    public required string Ftr { get; init; }

    public required long SourcePnodeId { get; init; }

    public required long SinkPnodeId { get; init; }

    public required decimal Mw { get; init; }

    /// <summary>An option is worth nothing in an hour in which an obligation would have to pay.</summary>
    public bool IsOption { get; init; }

    /// <summary>The month's first when left out.</summary>
    public DateOnly? FirstDay { get; init; }

    /// <summary>The month's last when left out.</summary>
    public DateOnly? LastDay { get; init; }
}

/// <summary>The financial transmission rights that are held in a month.</summary>
public sealed record FtrHoldingsQuery : Query<FtrHoldingRow>
{
    /// <summary>Any day of it.</summary>
    public required DateOnly Month { get; init; }

    public string? Participant { get; init; }
}

public sealed record FtrHoldingRow(
    string Participant, long Revision, string Ftr, long SourcePnodeId, long SinkPnodeId, decimal Mw, bool IsOption, DateOnly FirstDay, DateOnly LastDay);

/// <param name="Amount">In dollars and whole cents.</param>
public sealed record ParticipantAmount(string Participant, decimal Amount);

/// <summary>Operator and settlement: how far each holder's auction revenue rights went unpaid in a calendar year.</summary>
public sealed record RecordArrDeficiencies : ICommand
{
    public required int Year { get; init; }

    /// <summary>Above the last one accepted for the year, whose amounts these replace.</summary>
    public required long Revision { get; init; }

    public required IReadOnlyList<ParticipantAmount> Amounts { get; init; }
}

/// <summary>Operator and settlement: what each customer was charged in a calendar year for network and firm point-to-point transmission service.</summary>
public sealed record RecordDemandCharges : ICommand
{
    public required int Year { get; init; }

    /// <summary>Above the last one accepted for the year, whose amounts these replace.</summary>
    public required long Revision { get; init; }

    public required IReadOnlyList<ParticipantAmount> Amounts { get; init; }
}

/// <summary>A year's deficiencies of auction revenue rights.</summary>
public sealed record ArrDeficienciesQuery : Query<YearAmountRow>
{
    public required int Year { get; init; }

    public string? Participant { get; init; }
}

/// <summary>A year's transmission demand charges.</summary>
public sealed record DemandChargesQuery : Query<YearAmountRow>
{
    public required int Year { get; init; }

    public string? Participant { get; init; }
}

public sealed record YearAmountRow(int Year, long Revision, string Participant, decimal Amount);

/// <summary>Public: where a month's excess congestion charges went. It has one row, once the month's last day is settled.</summary>
public sealed record CongestionExcessQuery : Query<CongestionExcessRow>
{
    /// <summary>Any day of it.</summary>
    public required DateOnly Month { get; init; }
}

/// <param name="Month">Its first day.</param>
/// <param name="CarriedIn">From the month before.</param>
/// <param name="Excess">What the month's hours left over, less what any of them was short with no FTR paid at all.</param>
/// <param name="ToMonthDeficiencies">Stage one.</param>
/// <param name="ToEarlierDeficiencies">Stage two.</param>
/// <param name="ToArrDeficiencies">Stage four.</param>
/// <param name="ToTransmissionCustomers">Stage five.</param>
/// <param name="CarriedForward">Stage three: what the market's account holds after the month.</param>
/// <param name="DeficiencyLeft">How far the year's target allocations are still unpaid.</param>
public sealed record CongestionExcessRow(
    DateOnly Month,
    decimal CarriedIn,
    decimal Excess,
    decimal ToMonthDeficiencies,
    decimal ToEarlierDeficiencies,
    decimal ToArrDeficiencies,
    decimal ToTransmissionCustomers,
    decimal CarriedForward,
    decimal DeficiencyLeft);
