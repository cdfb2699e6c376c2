namespace MarketOps.Contracts;

/// <summary>Dispatch instructions, by interval and then resource.</summary>
public sealed record InstructionsQuery : Query<InstructionRow>
{
    public required DateOnly Day { get; init; }

    /// <summary>Only the interval that begins then.</summary>
    public DateTimeOffset? Start { get; init; }

    public string? Participant { get; init; }

    public string? Resource { get; init; }
}

/// <summary>Why a base point is what it is.</summary>
public enum InstructionBasis
{
    /// <summary>The market committed it, and dispatches it by its offer.</summary>
    Pool,

    /// <summary>It runs by its owner's choice, and the market dispatches it between its limits.</summary>
    SelfScheduled,

    /// <summary>It is on its way up to its minimum, or down to zero.</summary>
    Ramping,

    /// <summary>The operator set it.</summary>
    Manual,

    Off,
}

/// <summary>What a resource is to do in the five minutes from <paramref name="Start"/>: be at its base point by their end.</summary>
/// <param name="RegulationMw">How far to each side of the base point it follows the regulation signal.</param>
/// <param name="AcknowledgedAt">When its owner first acknowledged it.</param>
public sealed record InstructionRow(
    DateTimeOffset Start,
    string Participant,
    string Resource,
    bool Online,
    decimal BasePointMw,
    decimal ReserveMw,
    decimal RegulationMw = 0,
    InstructionBasis Basis = InstructionBasis.Pool,
    DateTimeOffset? AcknowledgedAt = null);

/// <summary>Participant: confirms that it has an interval's instructions, by the end of the next operating day.</summary>
public sealed record AcknowledgeInstructions : ICommand
{
    /// <summary>The beginning of the interval.</summary>
    public required DateTimeOffset Start { get; init; }

    public required IReadOnlyList<string> Resources { get; init; }
}

/// <summary>The base points of each interval, summed by fuel. A participant gets the sums of its own resources.</summary>
public sealed record DispatchByFuelQuery : Query<DispatchByFuelRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

/// <param name="Fuel">As registered, or else the resource's technology.</param>
/// <param name="Mw">Negative while storage takes more than it gives.</param>
public sealed record DispatchByFuelRow(DateTimeOffset Start, string Fuel, decimal Mw);
