namespace MarketOps.Contracts;

/// <summary>Public: each zone's reserve prices and totals in each five-minute interval.</summary>
public sealed record ReservePricesQuery : Query<ReservePriceRow>
{
    public required DateOnly Day { get; init; }

    /// <summary>Only the interval that begins then.</summary>
    public DateTimeOffset? Start { get; init; }

    public string? ReserveZone { get; init; }
}

/// <param name="SynchronizedPrice">In $/MWh; never below the non-synchronized price.</param>
/// <param name="Shortage">Whether a penalty factor is in the prices, for a shortage or an action, here or in a zone above.</param>
public sealed record ReservePriceRow(DateTimeOffset Start, string ReserveZone, decimal SynchronizedPrice, decimal NonSynchronizedPrice, bool Shortage, ReserveTotals Totals);

/// <summary>The reserve of a zone, with that of its sub-zones. Requirements include any extension.</summary>
/// <param name="Tier2Mw">All of it, whether self-scheduled, inflexible or neither.</param>
/// <param name="InflexibleMw">The Tier 2 that the pool committed for the hour.</param>
/// <param name="AvailableSynchronizedMw">The most that the resources could have held at their base points.</param>
public sealed record ReserveTotals(
    decimal SynchronizedRequiredMw,
    decimal PrimaryRequiredMw,
    decimal Tier1Mw,
    decimal Tier2Mw,
    decimal SelfScheduledMw,
    decimal InflexibleMw,
    decimal NonSynchronizedMw,
    decimal AvailableSynchronizedMw,
    decimal AvailableNonSynchronizedMw,
    decimal SynchronizedShortMw,
    decimal PrimaryShortMw);

/// <summary>Public: each zone's hourly reserve prices, which are the means of the intervals priced so far.</summary>
public sealed record HourlyReservePricesQuery : Query<HourlyReservePriceRow>
{
    public required DateOnly Day { get; init; }
}

/// <param name="Intervals">How many were priced; twelve once the hour is over.</param>
public sealed record HourlyReservePriceRow(DateTimeOffset HourBeginning, string ReserveZone, decimal SynchronizedPrice, decimal NonSynchronizedPrice, int Intervals);

/// <summary>Public: what ASO expects of each hour, posted 30 minutes before it (Manual 11, section 4.2.6).</summary>
public sealed record ReservePostingsQuery : Query<ReservePostingRow>
{
    public required DateOnly Day { get; init; }
}

public sealed record ReservePostingRow(DateTimeOffset HourBeginning, string ReserveZone, ReserveTotals Totals);

/// <summary>The reserve that each resource holds in each five-minute interval. One that holds none has no row.</summary>
public sealed record ResourceReservesQuery : Query<ResourceReserveRow>
{
    public required DateOnly Day { get; init; }

    /// <summary>Only the interval that begins then.</summary>
    public DateTimeOffset? Start { get; init; }

    public string? Participant { get; init; }

    public string? Resource { get; init; }
}

/// <param name="ReserveZone">The smallest zone that holds it, whose prices it earns.</param>
/// <param name="Tier1Mw">The estimate.</param>
/// <param name="Tier1Obligation">Whether the estimate binds, as it does while the non-synchronized price is above zero unless the owner opted out.</param>
public sealed record ResourceReserveRow(
    DateTimeOffset Start, string Participant, string Resource, string ReserveZone, decimal Tier1Mw, bool Tier1Obligation, Tier2Assignment? Tier2, decimal NonSynchronizedMw);

public enum Tier2Source
{
    /// <summary>A running unit, which may be assigned another amount in each interval.</summary>
    Generator,

    Condenser,
    DemandResource,
    BatchLoad,
}

/// <summary>Tier 2 that a resource holds, and what that costs it.</summary>
/// <param name="OfferPrice">In $/MWh.</param>
public sealed record Tier2Assignment(decimal Mw, Tier2Source Source, bool SelfScheduled, decimal OfferPrice)
{
    /// <summary>The margin on energy that it forgoes at the interval's LMP, in $/h.</summary>
    public decimal OpportunityCost { get; init; }

    /// <summary>What a condenser draws.</summary>
    public decimal EnergyUseMw { get; init; }

    /// <summary>A condenser's running cost, in $/h.</summary>
    public decimal HourlyCost { get; init; }

    /// <summary>A condenser's start, in dollars, given only where it begins to condense.</summary>
    public decimal StartupCost { get; init; }
}
