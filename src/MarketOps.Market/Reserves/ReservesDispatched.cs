namespace MarketOps.Market.Reserves;

/// <summary>One interval's reserve: each zone's prices, and what each resource holds. Settlement needs nothing else of the run.</summary>
[StoredAs("reserves_dispatched_v1")]
internal sealed record ReservesDispatched(DateOnly Day, DateTimeOffset Start, ReservePriceRow[] Zones, HeldReserve[] Resources)
{
    /// <summary>Its state is the last interval. Scan it for them all.</summary>
    public static StreamId<Latest<ReservesDispatched>> Stream(DateOnly day) => new($"reserves-dispatched/{day.Iso()}");

    /// <summary>The interval that stands now. Just after midnight that is still the day before's last.</summary>
    public static async Task<ReservesDispatched?> LastAsync(DateOnly today, History history) =>
        (await history.ReadAsync(Stream(today))).Event ?? (await history.ReadAsync(Stream(today.AddDays(-1)))).Event;

    public static async Task<HeldReserve[]> StandingAsync(DateOnly today, History history) => (await LastAsync(today, history))?.Resources ?? [];
}

/// <inheritdoc cref="ResourceReserveRow"/>
internal sealed record HeldReserve(string Participant, string Resource, string Zone, decimal Tier1Mw, bool Tier1Obligation, Tier2Assignment? Tier2, decimal NonSynchronizedMw)
{
    /// <summary>Set while the unit regulates, which changes how its response to an event is measured.</summary>
    public RegulatingBand? Regulating { get; init; }

    public decimal SynchronizedMw() => Tier1Mw + (Tier2?.Mw ?? 0);

    public decimal ObligationMw() => (Tier1Obligation ? Tier1Mw : 0) + (Tier2?.Mw ?? 0);

    public bool IsLoad() => Tier2?.Source is Tier2Source.DemandResource or Tier2Source.BatchLoad;
}

/// <param name="Mw">Its assigned regulation, which is half of its band.</param>
/// <param name="HighMw">The lower of its economic maximum and its regulation high limit.</param>
internal sealed record RegulatingBand(decimal Mw, decimal HighMw);
