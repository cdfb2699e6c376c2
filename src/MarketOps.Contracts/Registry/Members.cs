namespace MarketOps.Contracts;

/// <summary>Operator: admits a participant.</summary>
public sealed record RegisterParticipant : ICommand
{
    /// <summary>Its id and account: up to 64 letters, digits, hyphens and underscores, beginning with a letter or digit.</summary>
    public required string Participant { get; init; }

    public required string Name { get; init; }

    /// <summary>The zones in which it serves load, and so may bid demand.</summary>
    public IReadOnlyList<string> LoadZones { get; init; } = [];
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
    Other,
}

/// <summary>Whether a resource is running, since when, and at what output.</summary>
public sealed record InitialStatus(bool Online, DateTimeOffset Since, decimal Mw = 0);

/// <summary>The registered resources.</summary>
public sealed record ResourcesQuery : Query<ResourceRow>
{
    public string? Participant { get; init; }
}

public sealed record ResourceRow(string Resource, string Owner, long Bus, Technology Technology, string? Fuel, decimal CapacityMw);
