namespace MarketOps.Contracts;

/// <summary>Operator: sets the regulation requirement of hours that have not ended, in place of the rulebook's.</summary>
public sealed record SetRegulationRequirement : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public required IReadOnlyList<RegulationRequirementHour> Hours { get; init; }

    public required string Reason { get; init; }
}

/// <summary>One hour's requirement.</summary>
/// <param name="HourBeginning">The hour.</param>
/// <param name="Mw">Whole effective MW. Left out, the rulebook's requirement holds again.</param>
public sealed record RegulationRequirementHour(DateTimeOffset HourBeginning, decimal? Mw = null);

/// <summary>Operator: fixes a resource's regulation for an hour that has cleared, from its next dispatch on. The market adjusts the others around it.</summary>
public sealed record ReassignRegulation : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    public required DateTimeOffset HourBeginning { get; init; }

    public required string Resource { get; init; }

    /// <summary>No more than it offers. Zero takes it off regulation. Left out, the market decides again.</summary>
    public decimal? Mw { get; init; }

    public required string Reason { get; init; }
}

/// <summary>Operator: keeps a participant's resources off regulation for a time, as in a load management event or while its data link is down.</summary>
public sealed record SuspendRegulation : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    /// <summary>The operator's name for it, of the same form as a participant's id. Sent again, it replaces the one before.</summary>
    public required string Suspension { get; init; }

    public required string Participant { get; init; }

    /// <summary>All of the participant's when empty.</summary>
    public IReadOnlyList<string> Resources { get; init; } = [];

    public required DateTimeOffset Start { get; init; }

    /// <summary>By the end of the day.</summary>
    public required DateTimeOffset End { get; init; }

    public required string Reason { get; init; }
}

/// <summary>The operator's reassignments and suspensions that stand for a day.</summary>
public sealed record RegulationOrdersQuery : Query<RegulationOrderRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

/// <param name="Resource">Null for all of the participant's.</param>
/// <param name="Mw">Zero for a suspension.</param>
public sealed record RegulationOrderRow(DateTimeOffset Start, DateTimeOffset End, string Participant, string? Resource, decimal Mw, string Reason);

/// <summary>Public: each hour's regulation requirement as it stands.</summary>
public sealed record RegulationRequirementsQuery : Query<RegulationRequirementRow>
{
    public required DateOnly Day { get; init; }
}

/// <param name="Mw">Effective MW.</param>
/// <param name="Reason">Why the operator set it; null for the rulebook's.</param>
public sealed record RegulationRequirementRow(DateTimeOffset HourBeginning, decimal Mw, string? Reason);
