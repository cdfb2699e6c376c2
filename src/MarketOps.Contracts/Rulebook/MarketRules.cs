namespace MarketOps.Contracts;

/// <summary>Operator: sets the rules from an operating day on. In an open market that is the day after tomorrow at the earliest.</summary>
public sealed record AdoptRulebook : ICommand
{
    public required DateOnly EffectiveDay { get; init; }

    /// <summary>The whole rulebook. A value that is left out takes its default.</summary>
    public MarketRules? Rules { get; init; }

    /// <summary>In place of the rules: the name of a preset, <c>2022</c>, <c>2015</c> or <c>2005</c>.</summary>
    public string? Preset { get; init; }
}

/// <summary>Every deadline, cap, penalty and threshold. The defaults are PJM's of 2022. Prices are in $/MWh.</summary>
public sealed partial record MarketRules
{
    /// <summary>The IANA zone of operating days and deadlines. The first rulebook fixes it.</summary>
    public string TimeZone { get; init; } = "America/New_York";

    /// <summary>When offers and bids close, on the day before the operating day.</summary>
    public TimeOnly DayAheadClose { get; init; } = new(11, 0);

    /// <summary>When day-ahead results are posted and the rebid window opens.</summary>
    public TimeOnly DayAheadPosting { get; init; } = new(13, 30);

    /// <summary>When the rebid window closes and RAC runs.</summary>
    public TimeOnly RebidClose { get; init; } = new(14, 15);

    /// <summary>When meter readings and bilaterals close and the day is settled, on the day after the operating day.</summary>
    public TimeOnly SettlementTime { get; init; } = new(12, 0);

    /// <summary>How many days ahead offers and bids may be sent.</summary>
    public int SubmissionHorizonDays { get; init; } = 7;

    /// <summary>How long before its hour ASO runs.</summary>
    public int AsoLeadMinutes { get; init; } = 60;

    /// <summary>SCED may start a unit that can be online within this time, when the running units are not enough.</summary>
    public int QuickStartMinutes { get; init; } = 10;

    /// <summary>Telemetry older than this is not used.</summary>
    public int TelemetryStaleMinutes { get; init; } = 10;

    public int MaxOfferSegments { get; init; } = 20;

    public decimal OfferCap { get; init; } = 1_000;

    public decimal DemandBidCap { get; init; } = 3_700;

    /// <summary>The highest energy component that is posted.</summary>
    public decimal EnergyPriceCap { get; init; } = 3_700;

    /// <summary>The lowest energy component that is posted, and the lowest price in an offer or a bid.</summary>
    public decimal EnergyPriceFloor { get; init; } = -2_000;

    /// <summary>The cost of a branch's worst overload in a period.</summary>
    public decimal OverloadPenalty { get; init; } = 2_000;

    /// <summary>The cost of unserved load, and of output that cannot be backed down. It must be above every other penalty.</summary>
    public decimal ImbalancePenalty { get; init; } = 10_000;

    /// <summary>The cost of reserve short of its requirement.</summary>
    public decimal ReservePenalty { get; init; } = 850;

    /// <summary>The 30-minute reserve that the day-ahead market and RAC hold, as a percentage of the hour's load forecast.</summary>
    public decimal SchedulingReservePercent { get; init; } = 5;

    /// <summary>The 10-minute reserve that ASO and SCED hold on running units. The operator sizes it to the largest contingency.</summary>
    public decimal SynchronizedReserveMw { get; init; }

    public bool MarginalLosses { get; init; } = true;

    /// <summary>A commitment run stops once its cost is proven within this fraction of the best.</summary>
    public double CommitmentGap { get; init; } = 0.003;
}

/// <summary>Public: every version of the rulebook.</summary>
public sealed record RulebooksQuery : Query<RulebookRow>;

public sealed record RulebookRow(int Version, DateOnly EffectiveDay, MarketRules Rules);

/// <summary>Operator: starts the market's calendar. It is sent once, after the network and before the first day's close.</summary>
public sealed record OpenMarket : ICommand
{
    public required DateOnly FirstDay { get; init; }

    /// <summary>The last operating day, for a market that is meant to end, as a simulated one is.</summary>
    public DateOnly? LastDay { get; init; }
}
