namespace MarketOps.Contracts;

/// <summary>
/// Participant: offers a generator's or a load response resource's synchronized reserve, by 18:00 on the day before. The offer is carried
/// over to each later day that has none. A generator with no offer is taken to offer what it can at $0 (Manual 11, section 4.2.1).
/// </summary>
public sealed record SubmitReserveOffer : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public required string Resource { get; init; }

    /// <summary>The sender's own count, from 1, for this day and resource.</summary>
    public required long Revision { get; init; }

    public ReserveOfferStatus Status { get; init; } = ReserveOfferStatus.Available;

    /// <summary>Tier 2: the rise in output, or the fall in load, that it can give in ten minutes. Zero, or at least 0.1.</summary>
    public required decimal OfferMw { get; init; }

    /// <summary>Tier 2, in $/MWh: at most the resource's approved operating cost plus $7.50.</summary>
    public decimal Price { get; init; }

    /// <summary>False opts out of Tier 1 obligations, and of their pay.</summary>
    public bool Tier1Available { get; init; } = true;

    /// <summary>The most output in an event; the economic maximum when left out. A lower one counts only with an exception.</summary>
    public decimal? SpinMaxMw { get; init; }

    /// <summary>The rates in an event, for Tier 1; the energy ramp when left out. A lower rate than that does not count.</summary>
    public IReadOnlyList<RampSegment> RampSegments { get; init; } = [];

    /// <summary>For a turbine or a hydro unit that can spin as a condenser while it is not generating.</summary>
    public CondenserTerms? Condenser { get; init; }

    /// <summary>For load response: the dollars that it costs to reduce in an event.</summary>
    public decimal ShutdownCost { get; init; }
}

public enum ReserveOfferStatus
{
    /// <summary>The market decides whether it holds Tier 2.</summary>
    Available,

    /// <summary>It holds what it can at any price, and is not made whole.</summary>
    SelfScheduled,

    Unavailable,
}

/// <summary>What it takes to condense. Costs are in dollars.</summary>
public sealed record CondenserTerms
{
    /// <summary>What it draws while it condenses.</summary>
    public decimal EnergyUseMw { get; init; }

    public decimal StartupCost { get; init; }

    /// <summary>For each hour, without the energy.</summary>
    public decimal HourlyCost { get; init; }

    /// <summary>For the change from condensing to generating; at most the start-up cost.</summary>
    public decimal ToGenerateCost { get; init; }

    public decimal NotificationHours { get; init; }
}

/// <summary>Participant: changes a resource's reserve in hours that have not ended. Each hour replaces its earlier update, and is not carried over.</summary>
public sealed record UpdateReserveOffer : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public required string Resource { get; init; }

    /// <summary>It goes on from the revisions of the day's reserve offers.</summary>
    public required long Revision { get; init; }

    public required IReadOnlyList<ReserveOfferHour> Hours { get; init; }
}

/// <summary>What differs in one hour. A value that is left out is the day's.</summary>
public sealed record ReserveOfferHour
{
    public required DateTimeOffset HourBeginning { get; init; }

    public ReserveOfferStatus? Status { get; init; }

    public decimal? OfferMw { get; init; }

    public decimal? SpinMaxMw { get; init; }

    public bool? Tier1Available { get; init; }
}

/// <summary>The reserve offers that stand for a day. Those carried over show once offers have closed.</summary>
public sealed record ReserveOffersQuery : Query<ReserveOfferRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

/// <param name="Offer">As it was sent, so one that is carried over names an earlier day. Null if there are only updates.</param>
public sealed record ReserveOfferRow(string Participant, string Resource, SubmitReserveOffer? Offer, IReadOnlyList<ReserveOfferHour> Updates);

/// <summary>Operator: sets all that is approved for a generator or a load response resource, for the offers and runs that follow.</summary>
public sealed record ApproveReserveTerms : ICommand
{
    public required string Resource { get; init; }

    /// <summary>Its operating and maintenance cost of holding reserve, in $/MWh, on which its offer cap rests.</summary>
    public decimal OperatingCost { get; init; }

    /// <summary>Whether its Tier 1 is estimated: true for an exception, false if it is not reliable. Left out, its technology decides.</summary>
    public bool? ProvidesTier1 { get; init; }

    /// <summary>Whether a physical limit lets its spin maximum be below its economic maximum.</summary>
    public bool SpinMaxException { get; init; }

    /// <summary>For load response: whether its load comes in cycles.</summary>
    public bool BatchLoad { get; init; }

    /// <summary>Whether it is barred from Tier 2, as for missing load data or during a load management event.</summary>
    public bool Suspended { get; init; }

    public required string Reason { get; init; }
}

/// <summary>The terms that stand.</summary>
public sealed record ReserveTermsQuery : Query<ReserveTermsRow>
{
    public string? Participant { get; init; }
}

public sealed record ReserveTermsRow(string Participant, ApproveReserveTerms Terms);

/// <summary>The capacity resources that offered too little Tier 2 when offers closed.</summary>
public sealed record ReserveMustOfferBreachesQuery : Query<ReserveMustOfferBreachRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

/// <param name="OfferMw">Null if it had no offer.</param>
public sealed record ReserveMustOfferBreachRow(string Participant, string Resource, decimal? OfferMw, decimal RequiredMw);

/// <summary>Capacity resources of the participant's offered too little Tier 2 reserve.</summary>
public sealed record ReserveMustOfferNotice(DateOnly OperatingDay, IReadOnlyList<ReserveMustOfferBreachRow> Breaches) : INotice;
