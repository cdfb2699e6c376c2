namespace MarketOps.Contracts;

/// <summary>Operator: calls on the synchronized reserve of a zone, from now (Manual 12, section 4.1.2).</summary>
public sealed record CallReserveEvent : ICommand
{
    /// <summary>Its id, new for the day, of the same form as a participant's.</summary>
    public required string Event { get; init; }

    public string ReserveZone { get; init; } = DefineReserveZone.Rto;

    /// <summary>How much of its reserve each resource is to load: 25, 50, 75 or 100.</summary>
    public int Percent { get; init; } = 100;

    public required string Reason { get; init; }
}

/// <summary>Operator: ends a reserve event now.</summary>
public sealed record EndReserveEvent : ICommand
{
    /// <summary>The day on which it was called.</summary>
    public required DateOnly OperatingDay { get; init; }

    public required string Event { get; init; }
}

/// <summary>
/// Participant: gives a load response resource's load around an event that has ended, within two business days. Its response is measured at
/// once, and only once (Manual 11, section 4.2.8).
/// </summary>
public sealed record SubmitReserveLoadData : ICommand
{
    /// <summary>The day on which the event was called.</summary>
    public required DateOnly OperatingDay { get; init; }

    public required string Event { get; init; }

    public required string Resource { get; init; }

    /// <summary>The time of the first reading: a minute before the event, or earlier.</summary>
    public required DateTimeOffset Start { get; init; }

    /// <summary>A reading for each minute, until a minute after the event's end, or ten for batch load.</summary>
    public required IReadOnlyList<decimal> LoadMw { get; init; }
}

/// <summary>Public: the reserve events that were called on a day.</summary>
public sealed record ReserveEventsQuery : Query<ReserveEventRow>
{
    public required DateOnly Day { get; init; }
}

/// <param name="End">Null while it lasts.</param>
public sealed record ReserveEventRow(string Event, string ReserveZone, int Percent, DateTimeOffset Start, DateTimeOffset? End, string Reason);

/// <summary>The operator called or ended a reserve event.</summary>
[PublishedOn(Topics.Alerts)]
public sealed record ReserveEventNotice(DateOnly OperatingDay, ReserveEventRow Event) : INotice;

/// <summary>How resources responded to a day's events. Generators are measured 35 minutes after the call.</summary>
public sealed record ReserveResponsesQuery : Query<ReserveResponseRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

/// <param name="Tier1EstimateMw">Its Tier 1 estimate at the call.</param>
/// <param name="ObligationMw">The share that was called of its Tier 2 and of any Tier 1 obligation.</param>
/// <param name="ResponseMw">What it gave; null if readings were missing, which counts as nothing.</param>
/// <param name="ShortfallMw">What it owed and did not give. An event of under ten minutes has none.</param>
/// <param name="NetShortfallMw">The shortfall, less its share of what the owner's other obliged resources gave beyond their own.</param>
public sealed record ReserveResponseRow(
    string Event, string Participant, string Resource, decimal Tier1EstimateMw, decimal ObligationMw, decimal? ResponseMw, decimal ShortfallMw, decimal NetShortfallMw);
