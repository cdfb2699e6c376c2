namespace MarketOps.Contracts;

/// <summary>A screen of conduct over some days, for operators and auditors. A row is a lead to follow, and not a finding of fault.</summary>
public abstract record ScreenQuery<TRow> : Query<TRow>
{
    /// <summary>The operating day, or the first of a range.</summary>
    public required DateOnly Day { get; init; }

    /// <summary>The last day of a range, which has at most 366.</summary>
    public DateOnly? LastDay { get; init; }

    public string? Participant { get; init; }

    public string? Resource { get; init; }
}

/// <summary>Operator and auditor: the hours in which a resource kept capacity from a market, or priced it out.</summary>
public sealed record WithholdingScreenQuery : ScreenQuery<WithholdingRow>
{
    /// <summary>Both when left out.</summary>
    public MarketKind? Market { get; init; }

    public WithholdingKind? Kind { get; init; }
}

public enum WithholdingKind
{
    /// <summary>Capacity that was neither offered nor on an outage ticket.</summary>
    Physical,

    /// <summary>The output gap: MW that its cost-based offer would have run at the LMP, and its price-based offer did not.</summary>
    Economic,
}

/// <summary>In real time, each figure is the mean of the hour's intervals that were dispatched.</summary>
/// <param name="ExpectedMw">Its capacity less its tickets, or what its cost-based offer would have run.</param>
/// <param name="WithheldMw">How much of that it did not offer, or did not run.</param>
/// <param name="Lmp">At its bus, for economic withholding.</param>
public sealed record WithholdingRow(
    DateOnly OperatingDay,
    MarketKind Market,
    DateTimeOffset HourBeginning,
    string Participant,
    string Resource,
    bool IsCapacityResource,
    WithholdingKind Kind,
    decimal ExpectedMw,
    decimal WithheldMw,
    decimal? Lmp);

/// <summary>Operator and auditor: the capacity resources that missed the duty to offer energy or Tier 2 reserve.</summary>
public sealed record MustOfferScreenQuery : ScreenQuery<MustOfferScreenRow>;

public enum ScreenedProduct
{
    Energy,
    Regulation,
    Reserve,
}

/// <param name="OfferMw">Null if it had no offer.</param>
/// <param name="RequiredMw">Null for energy, where any offer meets the duty.</param>
public sealed record MustOfferScreenRow(DateOnly OperatingDay, string Participant, string Resource, ScreenedProduct Product, decimal? OfferMw, decimal? RequiredMw);

/// <summary>Operator and auditor: the suppliers that failed a three pivotal supplier test, by day, run and constraint.</summary>
public sealed record PivotalScreenQuery : ScreenQuery<PivotalScreenRow>;

/// <param name="Facility">Null for regulation.</param>
/// <param name="Tests">How often the supplier was tested. IT SCED tests a period in each run that looks at it.</param>
/// <param name="LowestIndex">Its lowest residual supply index. At 1 or less it fails.</param>
/// <param name="Resources">Its resources that could have given relief, or were offered for regulation, when it failed.</param>
public sealed record PivotalScreenRow(
    DateOnly OperatingDay, string Participant, ScreenedProduct Product, RunKind Run, string? Facility, string? Contingency, int Tests, int Failures, decimal LowestIndex, IReadOnlyList<string> Resources);

/// <summary>Operator and auditor: how long each resource's energy offer was capped in a day.</summary>
public sealed record CappedHoursScreenQuery : ScreenQuery<CappedHoursRow>;

/// <param name="Hours">Time under two caps counts once. A cap that is in force counts to its end.</param>
/// <param name="DayAheadHours">Of those, the ones that the day-ahead market capped.</param>
/// <param name="OnCostHours">Of those, the ones in which a cost-based schedule was the cheapest.</param>
public sealed record CappedHoursRow(DateOnly OperatingDay, string Participant, string Resource, decimal Hours, decimal DayAheadHours, decimal OnCostHours);

/// <summary>Operator and auditor: the generators that did not follow dispatch on a settled day, as its latest settlement judged them.</summary>
public sealed record OffDispatchScreenQuery : ScreenQuery<OffDispatchRow>;

/// <summary>A generator's periods of one day that one rule judged.</summary>
/// <param name="First">The beginning of the first of them.</param>
/// <param name="Minutes">Their length, without those that were exempt. The figures that follow leave those out too.</param>
/// <param name="OverMwh">Its output above the desired MW.</param>
/// <param name="WorstPercent">The furthest that it was off dispatch.</param>
public sealed record OffDispatchRow(
    DateOnly OperatingDay, string Participant, string Resource, DeviationRule Rule, DateTimeOffset First, int ExemptMinutes, int Minutes, decimal OverMwh, decimal UnderMwh, decimal WorstPercent);

/// <summary>Operator and auditor: what staff decided by hand, by the operating day that it bears on and then by time.</summary>
public sealed record InterventionsQuery : ScreenQuery<InterventionRow>
{
    public InterventionKind? Kind { get; init; }

    /// <summary>Such as <c>operator/desk</c>.</summary>
    public string? Actor { get; init; }
}

public enum InterventionKind
{
    Commitment,
    Cancellation,
    RacRun,
    Directive,
    CaseApproval,
    PriceCorrection,
    GateExtension,
    Alert,
    EmergencyAction,
    ReserveEvent,

    /// <summary>A change of a reserve or regulation requirement.</summary>
    Requirement,

    /// <summary>A reassignment, suspension, retest or qualification by hand.</summary>
    Regulation,

    /// <summary>A decision on an offer's verification, a declined schedule, a parameter exception, reserve terms, a dispute or an outage ticket.</summary>
    Review,

    /// <summary>A ramp limit, a curtailment, a recall or a reload.</summary>
    Interchange,

    /// <summary>A demand bid allowance, or a limit on the number of bids.</summary>
    BiddingLimit,

    Resettlement,

    /// <summary>A time correction, a payback of inadvertent interchange, or shared reserve.</summary>
    AreaOrder,

    /// <summary>A designation, revenue, test, extension, substitution or termination of a black start unit.</summary>
    BlackStart,
}

/// <param name="OperatingDay">The day that it bears on or, where it names none, the day on which it was made.</param>
/// <param name="CommandId">With the actor, it finds the events in the audit trail.</param>
/// <param name="Action">What was done, for a person to read.</param>
/// <param name="Reason">Null where the command asks for none, or none was given.</param>
/// <param name="Participants">Those that it names, and the owners of its resources. Empty where it is of the whole market.</param>
public sealed record InterventionRow(
    DateOnly OperatingDay, DateTimeOffset At, string Actor, string CommandId, InterventionKind Kind, string Action, string? Reason, IReadOnlyList<string> Participants, IReadOnlyList<string> Resources);

public sealed partial record MarketRules
{
    /// <summary>The withholding screen lists an hour from this many MW, if they are also the percentage of the resource's capacity.</summary>
    public decimal WithholdingScreenMw { get; init; } = 5;

    public decimal WithholdingScreenPercent { get; init; } = 5;

    /// <summary>A MW is in the output gap only if the LMP is above its cost-based offer by more than this, in $/MWh.</summary>
    public decimal OutputGapMargin { get; init; } = 5;
}
