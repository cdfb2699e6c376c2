namespace MarketOps.Contracts;

/// <summary>Operator: admits a participant.</summary>
public sealed record RegisterParticipant : ICommand
{
    /// <summary>Its id and account: up to 64 letters, digits, hyphens and underscores, beginning with a letter or digit.</summary>
    public required string Participant { get; init; }

    public required string Name { get; init; }

    /// <summary>The zones in which it serves load, and so may bid demand.</summary>
    public IReadOnlyList<string> LoadZones { get; init; } = [];

    /// <summary>Aggregates at which it serves load, in zones where it may not bid elsewhere.</summary>
    public IReadOnlyList<long> LoadAggregates { get; init; } = [];

    /// <summary>The zones whose distribution company it is. A zone has at most one.</summary>
    public IReadOnlyList<string> DistributionZones { get; init; } = [];
}

/// <summary>Operator: connects a participant's resource at a bus.</summary>
public sealed record RegisterResource : ICommand
{
    /// <summary>Its id, of the same form as a participant's.</summary>
    public required string Resource { get; init; }

    public required string Owner { get; init; }

    public required long Bus { get; init; }

    public required Technology Technology { get; init; }

    /// <summary>For reports only.</summary>
    public string? Fuel { get; init; }

    /// <summary>No offered limit may be above this.</summary>
    public required decimal CapacityMw { get; init; }

    /// <summary>Whether it has a capacity commitment, so that it must offer every day and keep to parameter limits.</summary>
    public bool IsCapacityResource { get; init; }

    /// <summary>For a capacity resource: the part that is installed capacity, if not all. Exports from the rest are not recalled in an emergency.</summary>
    public decimal? InstalledCapacityMw { get; init; }

    /// <summary>Whether it is price-based from the start.</summary>
    public bool PriceBased { get; init; }

    /// <summary>For storage or pumped storage: whether it is in the energy storage model from the start.</summary>
    public bool UsesStorageModel { get; init; }

    /// <summary>The physical units at its bus that it stands for, which cannot be offered alone.</summary>
    public IReadOnlyList<string> AggregatedUnits { get; init; } = [];

    /// <summary>For a turbine: the owner's combined-cycle resource of which it can be a part.</summary>
    public string? CombinedCycle { get; init; }

    /// <summary>For a turbine: the owner's name for the place whose temperatures it uses. The operator's forecast is the default.</summary>
    public string? WeatherPoint { get; init; }

    /// <summary>For a resource outside the market's area, whose bus is where it delivers.</summary>
    public ExternalTerms? External { get; init; }

    /// <summary>Its state until it is first dispatched; off and cold when absent.</summary>
    public InitialStatus? InitialStatus { get; init; }
}

public enum Technology
{
    Steam,
    Nuclear,
    CombinedCycle,
    CombustionTurbine,
    Hydro,
    Wind,
    Solar,
    Storage,
    PumpedStorage,
    Other,
}

/// <param name="WholeOutputAvailable">Whether the market may dispatch all of it, which lets it offer start-up and no-load costs.</param>
public sealed record ExternalTerms(bool WholeOutputAvailable);

/// <summary>Whether a resource is running, since when, and at what output.</summary>
public sealed record InitialStatus(bool Online, DateTimeOffset Since, decimal Mw = 0);

/// <summary>The registered resources.</summary>
public sealed record ResourcesQuery : Query<ResourceRow>
{
    public string? Participant { get; init; }
}

public sealed record ResourceRow(string Resource, string Owner, long Bus, Technology Technology, string? Fuel, decimal CapacityMw);

/// <summary>Public: the participants, by id.</summary>
public sealed record ParticipantsQuery : Query<ParticipantRow>;

public sealed record ParticipantRow(string Participant, string Name);
